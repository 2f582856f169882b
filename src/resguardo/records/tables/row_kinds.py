"""Columns that say what each row of a record is: its parameter, or the days that its total covers."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from resguardo.findings import N_, Finding, info, unsafe
from resguardo.records.choice import Picker
from resguardo.records.files.sheet import Table
from resguardo.records.series import ReadOptions
from resguardo.records.tables.headers import listed, mentions, settled
from resguardo.records.tables.meanings import DAILY, INFLOW, INSTANT, MAXIMUM, MEAN, RELEASE, says, spaced
from resguardo.records.tables.variables import QUANTITIES, sought

_KIND = re.compile(
    r"((cod|codigo|id|nombre|descripcion|tipo)\W*(del? )?)?"
    r"(param|parm|parameter|parametro|variable|variavel|element|elemento|magnitud|stat|statistic|estadistico)"
    r"\W*(cd|code|id|name|type)?|data ?type|tipo de dato|measure(ment)?"
)
# These may as well hold remarks, so they count only if every cell names a kind of value.
_MAYBE_KIND = re.compile(r"tipo|type|kind|serie|series|dato|concepto|sensor")
_OF_A_KIND = "|".join([DAILY, INFLOW, INSTANT, MAXIMUM, MEAN, RELEASE])
_USGS_CODES = {"60": "discharge", "65": "stage", "45": "precipitation", "1": "maximum", "2": "minimum", "3": "mean"}
_DAYS = r"days|dias|ndays|ndias"
_COVERED = r"period|periodo|duration|duracion|measured|covered|acc?um[a-z]*"


def kind_columns(table: Table) -> list[int]:
    def is_one(column: int, name: str) -> bool:
        if not (_KIND.fullmatch(name) or _MAYBE_KIND.fullmatch(name)):
            return False
        kinds = [kind for kind in table.body[column].unique() if kind]
        if _KIND.fullmatch(name):  # a column of measurements may have such a name too
            return len(kinds) <= 40 and not any(re.fullmatch(r"-?\d+[.,]\d*[1-9]", kind) for kind in kinds)
        is_telling = len(kinds) > 1 or any(says(kind, RELEASE) for kind in kinds)
        return is_telling and all(_quantity_in(kind) or says(kind, _OF_A_KIND) for kind in kinds)

    return [column for column, name in enumerate(table.names) if is_one(column, spaced(name))]


def rows_of_one_kind(
    table: Table, columns: list[int], keys: list[int], options: ReadOptions, picker: Picker
) -> tuple[Table, str | None, list[Finding]]:
    """The table without the rows of other parameters, and the quantity that its rows say they hold.

    `keys` are the columns of the date and of the station.
    """
    findings, holds = [], None
    for column in columns:
        name, cells = table.names[column], table.body[column]
        is_dated = table.body[keys[0]].str.contains(r"\d")
        kinds = {kind: _described(kind, name, table.title) for kind in cells[is_dated].unique() if kind}
        if not kinds:
            continue
        kind = picker.named(kinds) or _by_words(kinds, options)
        if kind is None and table.body[is_dated & (cells != "")].duplicated(keys).any():
            kind = picker.pick(kinds)
        if kind is None:
            text = N_(
                "Column '{name}' says that the rows are of different kinds, {kinds}, yet all are read as one record. "
                "Name one kind with `series` (--series)."
            )
            findings.append(unsafe("record.mixed_rows", text, name=name, kinds=listed(kinds)))
            continue
        if others := [other for other in kinds if other != kind]:
            text = N_("Only the rows whose '{name}' is '{kind}' are read, and not those with {others}.")
            findings.append(info("record.rows_chosen", text, name=name, kind=kind, others=listed(others)))
        title = table.title
        for other in others:
            title = title.replace(kinds[other], "") if kinds[other] != other else title
        table = replace(table, body=table.body[~cells.isin(others)], title=f"{title}\n{kinds[kind]}".strip())
        holds = holds or _quantity_in(kinds[kind])
    return table, holds, [finding.at(line=table.header_line) for finding in findings]


def _described(kind: str, name: str, title: str) -> str:
    """A code in words, from a legend like `Discharge (m3/s) (PARAM = 1)` or `1 = flow`, or as the USGS uses it."""
    code = re.escape(kind)
    after = rf"(?:^|(?<=\d\))|(?<=[,;]))([^\n=,;]+?)\({re.escape(name)} ?= ?{code}\)"
    before = rf"(?<![\w.]){code} ?[=:] ?([A-Za-z][^\n=,;]*)"
    if legend := re.search(after, title[:5000], re.I | re.M) or re.search(before, title[:5000]):
        return legend[1]
    is_usgs = kind.isdigit() and (len(kind) == 5 or (len(kind) == 2 and says(name, "cd|code")))
    return _USGS_CODES.get(kind.lstrip("0"), kind) if is_usgs else kind


def _quantity_in(words: str) -> str | None:
    named = [name for name in QUANTITIES if mentions(words, sought(name, None))]
    return named[0] if len(named) == 1 else "level" if says(words, "ga[u]?ge height") else None


def _by_words(kinds: dict[str, str], options: ReadOptions) -> str | None:
    """The only kind, or the one that the words show to be the variable."""
    if len(kinds) == 1:
        return next(iter(kinds))
    holds = {kind: _quantity_in(words) for kind, words in kinds.items()}
    wanted = {options.quantity} if options.quantity else {"flow", "rain"}
    fitting = [kind for kind in kinds if holds[kind] in wanted]
    if len(fitting) < 2:
        return next(iter(fitting), None)
    quantity, *others = {str(holds[kind]) for kind in fitting}
    best = settled([kinds[kind] for kind in fitting], sought(quantity, options.variable))
    return fitting[best[0]] if len(best) == 1 and not others else None


def days_columns(table: Table) -> list[int]:
    """The columns that give the number of days over which each total was measured."""

    def is_one(column: int, name: str) -> bool:
        if says(name, "dapr") or (says(name, _DAYS) and says(name, _COVERED) and not says(name, r"mm|\d+")):
            return True
        is_bare = re.fullmatch(rf"((n|no|num|number|numero)\W*(of |de )?)?({_DAYS})", spaced(name))
        return bool(is_bare) and bool(_days(table.body[column]).median() == 1)

    return [column for column, name in enumerate(table.names) if is_one(column, name)]


def of_several_days(rows: pd.DataFrame, columns: list[int]) -> np.ndarray:
    return np.asarray(np.any([_days(rows[column]) > 1 for column in columns], axis=0))


def _days(cells: pd.Series) -> pd.Series:
    return pd.to_numeric(cells.str.replace(",", "."), errors="coerce")
