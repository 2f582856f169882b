"""Compares a record with its neighbours, by the double-mass curve of their yearly values."""

from collections.abc import Mapping

import pandas as pd

from resguardo.findings import N_, InputError, error, neutral, unsafe
from resguardo.methods.frequency.sample.screening import FEWEST_VALUES
from resguardo.methods.storms.network import DAYS_OF_A_YEAR, double_mass_break, mean_of_others_mm
from resguardo.names import record_key
from resguardo.store.artefacts import Artefact
from resguardo.tasks.frequency.study import counted, values_of
from resguardo.tasks.job import Inputs, Job, Output


def job(records: Mapping[str, Artefact]) -> Job[list[str]]:
    """`records` are the one to check, then its neighbours."""
    tables = ("values", "sample", "annual_maxima", "summary")
    inputs = {f"{table}.{name}": (record, table) for name, record in records.items() for table in tables}
    return Job("validate", _compute, list(records), inputs, key=record_key(next(iter(records)), "neighbours"))


def _compute(names: list[str], inputs: Inputs) -> Output:
    summaries = [inputs.rows(f"summary.{name}")[0] for name in names]
    if (
        len({(one["unit"], one["year_start"], one["year_start"] > 1 and one["named_by_start"]) for one in summaries})
        > 1
    ):
        text = N_("These records differ in what they measure, or in how their years run. Give them one `year_start`.")
        raise InputError(error("record.unlike_neighbours", text))
    of_means = all(one["cadence"] in ("daily", "instantaneous") for one in summaries)
    yearly = pd.DataFrame({name: _yearly(name, of_means, inputs) for name in names}).sort_index()
    years = pd.DataFrame({"own": yearly[names[0]], "others": mean_of_others_mm(yearly.to_numpy(), 0)})
    years = years[(years > 0).all(axis=1)]
    if len(years) < FEWEST_VALUES:
        text = N_("The record shares only {years} years with its neighbours, and a double-mass curve needs {fewest}.")
        return Output({}, [neutral("record.few_shared_years", text, years=len(years), fewest=FEWEST_VALUES)])
    found = double_mass_break(*years.to_numpy().T)
    year = int(years.index[found.years_before])
    test = {"of_means": of_means, "years": len(years), "break_year": year, "slope_ratio": found.slope_ratio}
    tables = {
        "test": pd.DataFrame([test | {"p_value": found.p_value, "flagged": found.counts}]),
        "curve": (years / years.mean()).cumsum().reset_index(names="year"),
    }
    text = N_(
        "From {year} on, the record gives {ratio:.2f} times what it did before, against its neighbours (double mass, "
        "p = {p:.2g}). If the gauge was moved or changed then, `adjust` the earlier years by that factor."
    )
    finding = unsafe("record.double_mass", text, year=year, ratio=found.slope_ratio, p=found.p_value)
    return Output(tables, [finding] * found.counts)


def _yearly(name: str, of_means: bool, inputs: Inputs) -> pd.Series:
    sample, maxima = inputs[f"sample.{name}"], inputs[f"annual_maxima.{name}"]
    if not of_means:
        measured = sample[~sample["year"].isin(maxima.loc[maxima["flag"] == "converted", "year"])]
        return measured.set_index("year").iloc[:, 0]
    values = counted(values_of(inputs[f"values.{name}"], sample))
    return values.groupby("year")["value"].mean()[maxima.loc[maxima["days"] >= DAYS_OF_A_YEAR, "year"]]
