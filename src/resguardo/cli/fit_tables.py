"""The result of `fit`, in the terminal."""

from itertools import groupby

from rich.text import Text

from resguardo.cli.terminal import Result, list_findings, say, table
from resguardo.report import words


def print_fits(result: Result) -> None:
    unit, first = words.unit(result["unit"]), result["fits"][0]
    more = result["years_of_information"] - result["years"]
    say(
        Text(f"{first['distribution']} by {first['estimator']}", "bold"),
        f" on {result['years']} years{f' and {more:,} more' if more else ''}: {words.parameters(first['parameters'])}",
    )
    say(f"Limits: {100 * result['limits']['confidence']:g} %, two-sided, by {result['limits']['method']}\n")
    _quantiles(first["quantiles"], unit, result["service_life_yr"])
    if len(result["fits"]) > 1:
        _laws(result["fits"], unit)
    if result["region"]:
        _region(result["region"], unit)
    if "volumes" in result:
        _volumes(result["volumes"])
    if "months" in result:
        _months(result["months"], unit)
    list_findings(result["findings"])


def _quantiles(quantiles: list[Result], unit: str, service_life_yr: float) -> None:
    envelopes = {"francou_rodier_k": "Francou-Rodier K", "creager_c": "Creager C"}
    envelopes = {name: title for name, title in envelopes.items() if name in quantiles[-1]}
    rows = (
        [
            words.years(row["return_period_yr"]),
            *(words.number(row[name]) for name in ("value", "lower", "upper")),
            words.number(100 * row["risk"], 3),
            *(words.number(row.get(name), 3) for name in envelopes),
        ]
        for row in quantiles
    )
    headers = ("Return period, years", f"Quantile, {unit}", "Lower", "Upper", f"Risk in {service_life_yr:g} years, %")
    table((*headers, *envelopes.values()), rows, numbers=range(7))


def _laws(laws: list[Result], unit: str) -> None:
    say()
    rarest = words.years(laws[0]["quantiles"][-1]["return_period_yr"])
    has_z = any(law["z"] is not None for law in laws)
    rows = (
        [
            law["distribution"],
            law["estimator"],
            *map(words.number, (law["standard_error"], law["quantiles"][-1]["value"])),
            *([words.level(law["z"])] if has_z else []),
        ]
        for law in laws
    )
    table(("Law", "Estimator", f"Standard error, {unit}", f"{rarest} years", *["Z"] * has_z), rows, numbers=[2, 3, 4])


def _region(region: Result, unit: str) -> None:
    say(f"\nHeterogeneity: H1 {region['h1']:.2f}, H2 {region['h2']:.2f}, H3 {region['h3']:.2f}")
    rows = (
        [
            site["site"],
            str(site["years"]),
            words.number(site["mean"]),
            *(f"{site[name]:.3f}" for name in ("l_cv", "l_skew", "l_kurtosis")),
            words.level(site["discordancy"]),
        ]
        for site in region["sites"]
    )
    table(("Site", "Years", f"Mean, {unit}", "L-CV", "L-skew", "L-kurtosis", "Discordancy"), rows, numbers=range(1, 7))


def _volumes(volumes: list[Result]) -> None:
    say(f"\nVolumes: {volumes[0]['distribution']} by {volumes[0]['estimator']}; limits by parametric bootstrap")
    rows = (
        [
            str(row["days"]),
            words.years(row["return_period_yr"]),
            *(words.number(row[name] and row[name] / 1e6) for name in ("volume_m3", "lower_m3", "upper_m3")),
        ]
        for row in volumes
    )
    table(("Days", "Return period, years", "Volume, hm³", "Lower", "Upper"), rows, numbers=range(5))


def _months(months: list[Result], unit: str) -> None:
    say(f"\nBy month, in {unit}: {months[0]['distribution']} by {months[0]['estimator']}")
    by_month = {month: list(own) for month, own in groupby(months, key=lambda row: row["month"])}
    rows = (
        [words.MONTHS[month - 1] if month else "Year", *(words.number(row["value"]) for row in own)]
        for month, own in by_month.items()
    )
    headers = [f"{words.years(row['return_period_yr'])} yr" for row in by_month[0]]
    table(("Month", *headers), rows, numbers=range(1, len(headers) + 1))
