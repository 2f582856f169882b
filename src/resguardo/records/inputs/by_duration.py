"""Reader of rain by duration: an IDF table, or the annual maxima of a recording gauge."""

import re
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
import pandas as pd

from resguardo.findings import N_, Finding, InputError, error, info, neutral, refuse_if_errors, unsafe
from resguardo.methods.storms.depth import world_record_mm
from resguardo.records.agencies.atlas14 import as_plain_table
from resguardo.records.files.sheet import Sheets, Table, worded_rows
from resguardo.records.inputs.search import find_table, read_sheets
from resguardo.records.tables.date_spellings import year_of
from resguardo.records.tables.headers import listed, parse_header, without_unit
from resguardo.records.tables.numbers import Decimal, decimal_mark, read_numbers
from resguardo.records.tables.variables import RAIN_WORDS
from resguardo.units import factor, fold, is_unit

Label = Literal["return_period_yr", "year"]

_WORDS = {
    "duration_h": {"duration", "duracion", "d", "dur", "time", "tiempo", "min", "minutes", "minutos", "hours", "horas"},
    "return_period_yr": {"return", "period", "periodo", "retorno", "t", "tr", "ari"},
    "year": {"year", "years", "ano", "anos", "anio"},
    "value": {*RAIN_WORDS.split(), "depth", "altura", "intensity", "intensidad", "i"},
}
_NUMBER = re.compile(r"((?:^-|(?<![\w.,])[.,])?\d+(?:[.,]\d+)*)[\s_-]*([a-z%]*)")
_CLEAR_NUMBER = re.compile(r"(?![1-9]\d{0,2}[.,]\d{3}$)(\d*[.,])?\d+")
_NOT_YEARS = re.compile(r"%|(?<![a-z])(aep|prob|probabili\w+|months?|mes|meses|k|mil)(?![a-z])")
_RAIN_UNIT = re.compile(
    r"(?<![a-z])(mm|cm|inch(?:es)?|pulg(?:adas)?|(?<=[(\[_])in|in(?= ?/))"
    r"(?:( ?[/_·]? ?| p[eo]r )(h|hrs?|hours?|horas?|min|d|day|dia))?(?![a-z]| ?/)"
)
_FRACTION_OF_UNIT = re.compile(r"tenths|decimas|hundredths|centesimas|(0[.,]0?1|1/100?) ?(mm|cm|in|pulg)")
_TITLE_DURATION_UNIT = re.compile(r"dura\w+\W+(?:[ie]n\W+)?([a-z]+)")
_ROUNDING = 1.02
_LONGEST_H = 720


@dataclass(frozen=True)
class DurationOptions:
    label: Label
    unit: str | None = None
    duration_unit: str | None = None
    decimal: Decimal | None = None
    sheet: str | None = None


def read_by_duration(content: bytes, options: DurationOptions) -> tuple[pd.DataFrame, list[Finding]]:
    """Rows of the label, `duration_h` and `rain_mm`, in order. A table of one curve has no return period: NaN.

    The file has the durations across or down, or else a row for each value.
    """
    return read_sheets(content, lambda sheets: _read_depths(sheets, options))


def _read_depths(sheets: Sheets, options: DurationOptions) -> tuple[pd.DataFrame, list[Finding]]:
    plain = {name: as_plain_table(sheet) for name, sheet in sheets.items()}
    sheets = {name: sheet for name, (sheet, _) in plain.items()}
    text = N_(
        "No header of rain by duration was found; the file starts with '{start}'. "
        "Put a row like '{example}' above the data."
    )
    example = "year,10 min (mm),1 h (mm),24 h (mm)" if options.label == "year" else "duration_h,T10 (mm),T100 (mm)"
    table, (down, across) = find_table(
        sheets,
        options.sheet,
        lambda names: _layout(names, options.label),
        lambda start: error("table.no_header", text, start=start, example=example),
        groups=False,  # "Rain in 24 h" over the return periods would give each name two numbers
    )
    rows, findings = table.data_rows(min(down.values()), [*down.values(), *across], lambda cell: cell[:1].isdigit())
    findings += [note for sheet, notes in plain.values() if sheet is table.sheet for note in notes]
    ignored = [name for column, name in enumerate(table.names) if name and column not in (*down.values(), *across)]
    if ignored:
        findings.append(info("table.columns_ignored", "These columns are not read: {names}.", names=", ".join(ignored)))
    findings += _rivals(table, across, ignored)
    for column in across:
        rows[column] = without_unit(rows[column], parse_header(table.names[column]).unit)
    decimal = decimal_mark([rows[column] for column in across], table.sheet, options.decimal)
    keys = {
        role: [_key(role, cell, table.names[column], int(line), table, options) for line, cell in rows[column].items()]
        for role, column in down.items()
    }
    parts = []
    for column in across:
        name = table.names[column]
        values, unreadable = read_numbers(rows[column], name, decimal)
        findings += unreadable
        if np.isnan(values).all():
            findings.append(neutral("table.empty_column", "The column '{name}' has no values.", name=name))
        part = pd.DataFrame({"line": rows.index, **keys})
        for role in {"duration_h", options.label} - keys.keys():
            is_one_curve = role != "duration_h" and len(across) == 1 and not _NUMBER.search(name)
            part[role] = np.nan if is_one_curve else _key(role, name, "", table.header_line, table, options)
        to_mm, per_h = _rain_unit(table, name, options.unit)
        parts.append(part.assign(rain_mm=values * to_mm * (part["duration_h"] / per_h if per_h else 1)))
    refuse_if_errors(findings)
    depths = pd.concat(parts).dropna(subset="rain_mm").sort_values([options.label, "duration_h"], ignore_index=True)
    findings += _check(depths, options.label)
    refuse_if_errors(findings)
    return depths[[options.label, "duration_h", "rain_mm"]], findings


def _rivals(table: Table, across: list[int], ignored: list[str]) -> list[Finding]:
    """Doubt one column of rain that has another beside it. A depth beside its intensity is the same rain."""

    def is_intensity(name: str) -> bool:
        has_time = any(time for _, _, time in _RAIN_UNIT.findall(fold(name)))
        return has_time or bool(parse_header(name).words & {"intensity", "intensidad", "i"})

    name = table.names[across[0]]
    of_rain = [one for one in ignored if parse_header(one).words & _WORDS["value"] or _RAIN_UNIT.search(fold(one))]
    rivals = [one for one in of_rain if is_intensity(one) == is_intensity(name)]
    if len(across) > 1 or not rivals:
        return []
    text = N_("More than one column could hold the rain: {names}. '{name}' is read. Keep only the right one.")
    return [unsafe("table.rival_columns", text, names=listed([name, *rivals]), name=name).at(line=table.header_line)]


def _layout(names: list[str], label: Label) -> tuple[dict[str, int], list[int]] | None:
    """The columns that hold durations or labels, and those that hold rain."""
    numbered = [column for column, name in enumerate(names) if _NUMBER.search(name)]
    roles: dict[str, int] = {}
    for column, name in enumerate(names):
        header = parse_header(name)
        # A corner such as 'T \ duration' is named first for its rows.
        words = [word for word in re.findall("[a-z]+", fold(name)) if word in header.words]
        found = [role for word in words for role in ("duration_h", label, "value") if word in _WORDS[role]]
        if header.unit and is_unit(header.unit, like="h") and set(found) <= {label}:
            found = ["duration_h"]
        if found and column not in numbered:
            roles.setdefault(found[0], column)
    value = roles.pop("value", None)
    if numbered and len(roles) == 1:
        return roles, numbered
    return (
        (roles, [value])
        if value is not None and "duration_h" in roles and (label in roles or label != "year")
        else None
    )


def _key(role: str, cell: str, header: str, line: int, table: Table, options: DurationOptions) -> float:
    """A duration in hours, a return period or a year, from a cell or from the name of a column."""
    found = _NUMBER.findall(re.sub(r"(?<=h)-1", "", fold(cell)))
    if role == "year" and (year := max(year_of(cell), year_of(found[0][0]) if len(found) == 1 else 0)) > 0:
        return year
    if role == "year" or len(found) != 1 or not _CLEAR_NUMBER.fullmatch(found[0][0]):
        text = N_(
            "'{cell}' is not clear as a duration, a year or a return period. Write it with no thousands separator."
        )
        raise InputError(error("table.not_a_number", text, cell=cell[:40]).at(line=line))
    number, word = float(found[0][0].replace(",", ".")), found[0][1]
    if role != "duration_h":
        if _NOT_YEARS.search(fold(f"{cell} {header}")):
            text = N_("'{cell}' may be a probability, or not in years. Give the return period in years, like T100.")
            raise InputError(error("table.not_a_number", text, cell=cell[:40]).at(line=line))
        return number
    if word and not (is_unit(word, like="h") or word in {*_WORDS["value"], "max", "mm", "cm", "in"}):
        text = N_("The duration '{cell}' is in no known unit. Write it with min, h or d.")
        raise InputError(error("table.no_unit", text, cell=cell[:40]).at(line=line))
    above = fold(" ".join([table.title, *table.names]))
    own = [word, *re.findall("[a-z]+", fold(header))[::-1], *_TITLE_DURATION_UNIT.findall(above)]
    unit = next((one for one in own if is_unit(one, like="h") and (one != "d" or one == word)), options.duration_unit)
    if unit is None:
        text = N_("The duration '{cell}' has no unit. Write it like '30 min', or give `duration_unit` beside `path`.")
        raise InputError(error("table.no_unit", text, cell=cell[:40]).at(line=line))
    if options.duration_unit and unit != word and factor(unit, "h") != factor(options.duration_unit, "h"):
        text = N_("The file gives its durations in {unit}, but `duration_unit` says {stated}. Correct one of them.")
        raise InputError(error("table.unit_conflict", text, unit=unit, stated=options.duration_unit).at(line=line))
    return round(number * factor(unit, "h"), 9)


def _rain_unit(table: Table, name: str, stated: str | None) -> tuple[float, float | None]:
    """The factor to mm and, for an intensity, the hours that it is counted over."""

    def units_in(text: str) -> set[tuple[float, float | None]]:
        found = _RAIN_UNIT.findall(fold(text))
        return {(factor(depth, "mm"), factor(time, "h") if time else None) for depth, _, time in found}

    above = "\n".join([table.title, *table.names])
    if _FRACTION_OF_UNIT.search(fold(above)):
        text = N_("The table gives its rain in fractions of a unit, such as tenths. Write it in mm or in inches.")
        raise InputError(error("table.no_unit", text).at(line=table.header_line))
    in_file = units_in(name) or units_in(above)
    units = units_in(f"({stated})") if stated else in_file
    if len(units) != 1:
        text = N_(
            "The table does not show whether '{name}' holds depths or intensities, and in what unit. "
            "Give `unit` beside `path`: mm, in, mm/h or in/h."
        )
        raise InputError(error("table.no_unit", text, name=name).at(line=table.header_line))
    if in_file and not units <= in_file:
        text = N_("The file gives '{name}' in another unit than {stated}. Correct `unit`, or remove it.")
        raise InputError(error("table.unit_conflict", text, name=name, stated=stated).at(line=table.header_line))
    return units.pop()


def _check(depths: pd.DataFrame, label: Label) -> list[Finding]:
    def flag(wrong: pd.Series, finding: Finding) -> list[Finding]:
        def word(row: pd.Series) -> Finding:
            values = {"depth": float(row.rain_mm), "duration": float(row.duration_h)}
            return replace(finding, values=values, line=int(row.line))

        return worded_rows(depths[wrong], word, 5)

    duration_h, rain_mm = depths["duration_h"], depths["rain_mm"]
    if duration_h.nunique() < 2:
        return [error("curve.too_few_rows", "The table needs two durations or more. Add the rest.")]
    text = N_("A duration of {duration:g} h is not that of a storm. Check it, and its unit.")
    findings = flag(~duration_h.between(1 / 120, _LONGEST_H), error("curve.out_of_range", text))
    text = N_(
        "No storm has {depth:.6g} mm in {duration:.3g} h. Check the value and the units, or leave the cell empty."
    )
    is_possible = (rain_mm > 0) & (rain_mm < 1.25 * world_record_mm(duration_h))
    findings += flag(~is_possible, error("curve.out_of_range", text))
    text = N_("The rain of {duration:.3g} h is given twice for one year or return period. Keep one.")
    findings += flag(depths.duplicated([label, "duration_h"]), error("curve.repeated", text))
    text = N_("A return period must be above 1 year. Give years, not probabilities.")
    findings += flag(depths[label] <= 1, error("curve.out_of_range", text))[:1]
    if findings:
        return findings

    before = depths.groupby(label, dropna=False)[["duration_h", "rain_mm"]].shift()
    # In one year, 3 h can be more intense than 2 h, but not than 1 h: two windows of 2 h cover it.
    windows = duration_h / before["duration_h"]
    most_mm = before["rain_mm"] * (np.ceil(windows - 1e-6) if label == "year" else windows) * _ROUNDING
    is_wrong = (rain_mm * (_ROUNDING if label == "year" else 1) < before["rain_mm"]) | (rain_mm > most_mm)
    text = N_(
        "With {depth:.4g} mm in {duration:.3g} h, the depth falls or the intensity rises from the duration before. "
        "Check the value, and whether the table holds depths or intensities."
    )
    severity = neutral if label == "year" and is_wrong.sum() < 0.2 * windows.count() else error
    findings += flag(is_wrong, severity("idf.not_a_curve", text))
    if label == "return_period_yr":
        text = N_(
            "The rain of {duration:.3g} h, {depth:.4g} mm, is not above that of a shorter return period. Correct it."
        )
        findings += flag(rain_mm.groupby(duration_h).diff() <= 0, error("curve.not_rising", text))
        text = N_("The duration of {duration:.3g} h lacks a value at some return period. Fill it in, or remove it.")
        is_short = duration_h.groupby(duration_h).transform("size") < depths[label].nunique()
        findings += flag(is_short & ~duration_h.duplicated(), error("curve.missing_value", text))
    return findings
