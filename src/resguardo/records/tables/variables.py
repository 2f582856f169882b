"""What the values of a home-made table are, from its words, its unit and the spacing of its dates."""

import re
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from resguardo.findings import N_, Finding, InputError, error, info, refuse_if_errors, unsafe
from resguardo.records.building import ACCUMULATING_WORDS, TRACE_WORDS, Layout, build_series, rain_flags
from resguardo.records.files.sheet import Table
from resguardo.records.series import VARIABLES, Cadence, ReadOptions, Series, Variable
from resguardo.records.tables import meanings
from resguardo.records.tables.dates import timestamps
from resguardo.records.tables.headers import Quantity, without_unit
from resguardo.records.tables.meanings import says
from resguardo.records.tables.numbers import cells_among, decimal_mark, read_numbers
from resguardo.records.tables.wording import CADENCES
from resguardo.units import factor, fold, is_unit

FLOW_WORDS = "flow flows q discharge streamflow caudal caudales gasto gastos descarga qmax qp"
LEVEL_WORDS = "level stage elevation elev elevacion cota nivel z wsel"
RAIN_WORDS = "rain rainfall precipitation precip prcp prec p pp pmax ppt lluvia lluvias precipitacion precipitaciones"
QUANTITIES = {
    "flow": Quantity("flow", "m3/s", f"{FLOW_WORDS} inflow qmed qi qc qci", "flow_m3s"),
    "rain": Quantity("rain", "mm", RAIN_WORDS, "rain_mm"),
    "level": Quantity("level", "m", LEVEL_WORDS, "level_m"),
    "wind": Quantity("wind", "m/s", "wind winds viento vientos speed velocidad vel vmax wspd awnd", "wind_ms"),
}
_MEANINGS = {
    "peak_flow": meanings.PEAK_FLOW,
    "daily_flow": meanings.DAILY_FLOW,
    "flow": meanings.RIVER_FLOW,
    "max_rain": meanings.LARGEST_RAIN,
    "daily_rain": meanings.DAILY_RAIN,
    "rain": meanings.ANY_RAIN,
    "level": meanings.ANY_LEVEL,
}
# A title names places too, so only these words in it say that the flows are releases.
_TITLE_OF_RELEASES = (
    r"(reservoir|dam|daily|monthly|annual|peak|max[a-z]*|mean) (outflows?|releases?)|outflows|defluentes?|"
    r"(outflow|releases?)(?= (from|at|of) | ?[(,:]|$)|salidas del? (la presa|embalse)|^sal?idas?$|"
    r"(caudal(es)?|gastos?|vazao|vazoes)( \w+){0,3} (de sa[l]?ida|vertid[oa]s?|efluentes?|desembalsados?|evacuados?)"
)
_IN_PORTUGUESE = {"flow": "vazao|vazoes", "rain": "chuvas?|precipitacao|precipitacoes"}
_MAXIMA = re.compile(r"max|peak|pico|punta")
_NOT_MAXIMA = re.compile(
    meanings.whole(rf"{meanings.MEAN}|total(es|s)?|sum|suma|min(im[a-z]+)?|qc|modulo|low flows?|estiajes?|estiagem")
)
_TITLE_OF_NO_MAXIMA = re.compile(
    r"(caudal(es)?|gastos?|descargas?|vazao|vazoes) (medi[oa]|minim[oa]|promedio)s?(?! diari)(?![a-z])|"
    r"(mean|average|minimum|low) (annual )?(flow|inflow|discharge|streamflow)"
)


@dataclass(frozen=True)
class Values:
    """The cells of a home-made table that hold its values, one for each row of `dates`, and what is said of them."""

    cells: pd.Series
    dates: pd.DataFrame
    name: str
    quantity: str
    unit: str | None
    station: str = ""
    year_start: int | None = None
    flags: dict[str, np.ndarray] | None = None


def sought(quantity: str, variable: str | None) -> Quantity:
    """The quantity, with the words that mark the right column for this variable."""
    return replace(QUANTITIES[quantity], meaning=_MEANINGS.get(variable or quantity, meanings.Meaning()))


def typed_series(
    format_name: str, table: Table, values: Values, options: ReadOptions, findings: list[Finding]
) -> Series:
    cells, dates, is_rain = without_unit(values.cells, values.unit), values.dates, values.quantity == "rain"
    decimal = decimal_mark([cells], table.sheet, options.decimal)
    numbers, unreadable = read_numbers(
        cells, values.name, decimal, TRACE_WORDS | ACCUMULATING_WORDS if is_rain else None, has_gaps=True
    )
    findings = [*findings, *unreadable]
    refuse_if_errors(findings)

    # One or two new days are too few to show their spacing.
    are_days = options.variable and VARIABLES[options.variable].cadence != "annual" and dates["day"].all()
    spacing = None if are_days and len(dates) < 3 else _cadence(dates)
    stated = options.variable
    if not stated and (values.quantity, spacing) == ("flow", "annual") and _says_daily_means(values.name, table.title):
        stated = "daily_flow"
        text = N_("The variable is taken to be {variable}, from the header and the spacing of the dates.")
        findings.append(info("record.variable_assumed", text, variable=stated))
    variable, cadence = _variable(values.quantity, spacing, stated, findings)
    doubts = _said_otherwise(values.name, table.title, variable, cadence)
    findings += [doubt.at(line=table.header_line) for doubt in doubts]
    findings += _maxima_findings(f"{values.name}\n{table.title}", values.name, variable, cadence, options)
    unit = values.unit
    if unit is None and (unit := unit_in_title(table.title, values.quantity)):
        findings.append(info("table.unit_from_title", "The unit, {unit}, is taken from the title.", unit=unit))
    year_start = values.year_start
    if cadence == "annual" and not options.year_start and _follows_the_calendar(dates, variable):
        year_start = 1
        findings.append(
            info("record.calendar_years", "The file has one maximum per calendar year, and is read by calendar years.")
        )
    flags = (
        rain_flags(cells_among(cells, TRACE_WORDS), cells_among(cells, ACCUMULATING_WORDS), dates) if is_rain else {}
    )
    layout = Layout(
        format_name, variable.name, values.name, unit, values.station, cadence, year_start, table.header_line
    )
    return build_series(layout, dates, numbers, options, findings, flags | (values.flags or {}))


def quantity_of_unit(unit: str | None) -> str | None:
    if unit and is_unit(unit, like="m3/s"):
        return "flow"
    if unit and is_unit(unit, like="m/s"):
        return "wind"
    return "rain" if unit and is_unit(unit, like="mm") and factor(unit, "mm") < 26 else None


def quantity_in_title(title: str) -> str | None:
    words = {word for word in re.findall("[a-z]+", fold(title)) if len(word) > 3}
    named = [name for name in ("flow", "rain") if words & set(QUANTITIES[name].words.split())]
    named = named or [name for name in ("flow", "rain") if says(title, _IN_PORTUGUESE[name])]
    return named[0] if len(named) == 1 else None


def unit_in_title(title: str, quantity: str | None) -> str | None:
    """The one unit of this quantity that a title gives: in brackets, or after a colon, a comma, 'in' or 'en'."""
    text = fold(title)
    if re.search(r"tenths|decimas|thousand|miles de|0[.,]1", text):
        return None
    text = re.sub(r"\bml\b", "ML", text) if "ML" in title else text
    found = re.findall(r"[(\[]([^()\[\]]{2,12})[)\]]|(?:[:,]|\b[ie]n) +(\S{2,12}?)[.)]?(?=\s|$)", text)
    units = {bracketed or worded for bracketed, worded in found if worded != "in" and not bracketed[:1].isdigit()}
    fitting = [unit for unit in units if (its := quantity_of_unit(unit)) and quantity in (None, its)]
    return str(fitting[0]) if len(fitting) == 1 else None


def unknown_variable() -> InputError:
    text = N_("The file does not show what its values are. Set `variable` (--variable) to one of: {names}.")
    return InputError(error("record.unknown_variable", text, names=", ".join(VARIABLES)))


def _cadence(dates: pd.DataFrame) -> Cadence | None:
    """How often the rows come; None when it is none of the cadences that a record can have."""
    steps_s = np.diff(np.sort(timestamps(dates)[0]).astype(np.int64))
    if (dates["month"] == 0).all() or not steps_s.any():
        return "annual"
    step_days = np.median(steps_s[steps_s > 0]) / 86400
    if step_days < 3:
        return "instantaneous" if step_days < 0.9 else "daily"
    if step_days > 150 or (step_days > 45 and len(dates) <= np.ptp(dates["year"]) + 1):
        return "annual"
    months = dates["year"] * 12 + dates["month"]
    return "monthly" if step_days < 45 and months.nunique() > 0.95 * ((steps_s > 0).sum() + 1) else None


def _variable(
    quantity: str, cadence: Cadence | None, stated: str | None, findings: list[Finding]
) -> tuple[Variable, Cadence]:
    like = (
        "annual" if cadence == "monthly" else "instantaneous" if (quantity, cadence) == ("wind", "daily") else cadence
    )
    fitting = [
        variable
        for variable in VARIABLES.values()
        if variable.quantity == quantity and (variable.cadence == like or quantity == "level")
    ]
    if stated is None:
        if not fitting:
            raise unknown_variable()
        text = N_("The variable is taken to be {variable}, from the header and the spacing of the dates.")
        findings.append(info("record.variable_assumed", text, variable=fitting[0].name))
    variable = VARIABLES[stated] if stated else fitting[0]
    holds_largest_daily_means = (variable.name, cadence) == ("daily_flow", "annual")
    if variable not in fitting and not holds_largest_daily_means and (cadence or variable.cadence == "annual"):
        if not fitting:
            text = N_("The variable is {variable}, but the rows come at no regular step. Give daily or yearly values.")
            raise InputError(*findings, error("record.wrong_variable", text, variable=stated))
        text = N_("The variable is {variable}, but the rows are {cadence}. Set `variable` (--variable) to {other}.")
        values = {"variable": stated, "cadence": CADENCES[str(cadence)], "other": fitting[0].name}
        raise InputError(*findings, error("record.wrong_variable", text, **values))
    return variable, cadence or variable.cadence


def _says_daily_means(name: str, title: str) -> bool:
    """Whether flows are said to be means of a day or more. The column's own name comes before the title."""
    of_days = f"{meanings.DAILY}|{meanings.SEVERAL_DAYS}"
    for text in (name, title):
        if says(text, meanings.INSTANT) or (says(text, "peaks?|picos?|puntas?") and not says(text, of_days)):
            return False
        if says(text, of_days):
            return True
    return False


def _said_otherwise(name: str, title: str, variable: Variable, cadence: Cadence) -> list[Finding]:
    """Warn where the header, or else the title, says that the values are not what the variable needs."""
    findings = []
    if variable.quantity == "flow":
        # A line of its own that names the basin does not make the outflow that of the basin.
        lines = [line for line in title.splitlines() if says(line, _TITLE_OF_RELEASES)]
        is_titled = any(not says(f"{name} {line}", meanings.OF_A_BASIN) for line in lines)
        is_titled = is_titled and not says(f"{name} {title}", meanings.INFLOW)
        if is_titled or meanings.RIVER_FLOW.is_wrong(name):
            text = N_(
                "The file says that '{name}' is what leaves a reservoir, which is lower than the flood that enters it. "
                "Use the inflow. If there is a column of it, name it with `series` (--series)."
            )
            findings.append(unsafe("record.regulated", text, name=name))
    if variable.name == "peak_flow" and _says_daily_means(name, title):
        text = N_(
            "The file says that '{name}' holds daily means, which are lower than the peaks, yet they are read as "
            "peaks. Give the largest of each year, with `variable: daily_flow` and a `peak_factor`."
        )
        findings.append(unsafe("record.daily_means", text, name=name))
    if variable.name in ("max_rain", "daily_rain") and (words := _other_duration(name, title, cadence)):
        text = N_(
            "The file says '{words}' of the rain in '{name}', yet it is read as the rain of one day. Give the daily "
            "rain. If there is a column of it, name it with `series` (--series)."
        )
        findings.append(unsafe("record.not_daily_rain", text, words=words, name=name))
    return findings


def _other_duration(name: str, title: str, cadence: Cadence) -> str | None:
    """The words that give the rain another duration than a day."""
    others = [meanings.UNDER_A_DAY, meanings.OVER_A_DAY, "intensi[a-z]+"]
    has_maximum = says(f"{name} {title}", meanings.MAXIMUM)
    if cadence == "annual" or (cadence == "monthly" and not has_maximum):
        others.append(meanings.MONTHLY)
    if cadence == "annual" and not has_maximum:
        others.append("annual|anual|yearly")
    # In a daily record, "8 h" is the hour of the reading unless it is a maximum.
    if cadence == "daily" and not says(name, meanings.MAXIMUM):
        others[0] = "hourly|horari[oa]s?"
    rain = "|".join([*RAIN_WORDS.split(), _IN_PORTUGUESE["rain"], meanings.MAXIMUM])
    for text in (name, "\n".join(line for line in title.splitlines() if says(line, rain))):
        if says(text, meanings.DAILY):
            return None
        if found := re.search(meanings.whole("|".join(others)), meanings.spaced(text)):
            return found[0]
    return None


def _maxima_findings(said: str, name: str, variable: Variable, cadence: Cadence, options: ReadOptions) -> list[Finding]:
    """Warn where the values may not be maxima, because a table of means or totals looks the same."""
    are_largest_days = variable.name == "daily_flow" and cadence == "annual"
    if variable.cadence != "annual" and not (are_largest_days and not _MAXIMA.search(fold(said))):
        return []
    says_other = _NOT_MAXIMA.search(meanings.spaced(said if cadence == "monthly" else name))
    if not (says_other or _MAXIMA.search(fold(said))):
        says_other = _TITLE_OF_NO_MAXIMA.search(fold(said))
    if cadence == "monthly" and options.variable is None and (says_other or not _MAXIMA.search(fold(said))):
        # Monthly totals taken for daily rains err on the safe side; monthly mean flows taken for peaks do not.
        if says_other or variable.quantity != "rain":
            text = N_(
                "The file has one value a month, and does not say that it is the month's maximum. If it is, set "
                "`variable` (--variable) to {variable}; monthly means and totals cannot give floods."
            )
            return [error("record.not_maxima", text, variable=variable.name)]
        text = N_(
            "Each value is read as the month's largest daily rain, but a table of monthly totals looks the same. "
            "Check which this is, and confirm it by setting `variable` (--variable) to max_rain."
        )
        return [unsafe("record.not_maxima", text)]
    if says_other:
        text = N_("'{word}' suggests means, totals or minima, yet the values are read as maxima. Check what they are.")
        return [unsafe("record.not_maxima", text, word=says_other[0])]
    return []


def _follows_the_calendar(dates: pd.DataFrame, variable: Variable) -> bool:
    """Return whether there is one row per calendar year, where a water year would merge two and lose one."""
    usual = dates["year"] + (dates["month"] >= variable.year_start)
    return bool(variable.year_start > 1 and not dates["named_year"].any() and dates["year"].is_unique > usual.is_unique)
