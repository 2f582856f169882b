"""Finding columns by name, in English or Spanish, and reading their units."""

import re
from dataclasses import dataclass
from functools import lru_cache

import pandas as pd

from resguardo.findings import N_, Finding, InputError, Phrase, error, info
from resguardo.records.files.names import stated_column
from resguardo.records.tables.header_units import name_and_unit
from resguardo.records.tables.wording import quantity_name
from resguardo.units import factor, fold, is_unit, is_us

# Words that may stand beside a quantity's own without making it another quantity.
_NEUTRAL = frozenset(
    "de del la el en in of the total max maximum maximo maxima maximos maximas peak pico punta annual anual "
    "anuales daily diario diaria mean medio media pool water agua reservoir embalse res lake surface h hr hrs "
    "horas instantaneous instantaneo instantanea inst acumulado acumulada cumulative gross".split()
)


@dataclass(frozen=True)
class Quantity:
    """Something that a column may hold. `unit` is the one used inside; None for a pure number."""

    name: str
    unit: str | None
    words: str
    examples: str


@dataclass(frozen=True)
class Header:
    words: frozenset[str]
    unit: str | None


@lru_cache(maxsize=4096)
def parse_header(text: str) -> Header:
    """Split `Volumen (hm3)`, `Q [m3/s]`, `stage_ft` or `FlowCfs` into words and a unit."""
    name, unit = name_and_unit(text)
    return Header(frozenset(re.findall("[a-z]+", name)), unit)


def _words_for(name: str, quantity: Quantity) -> frozenset[str]:
    header = parse_header(name)
    if header.unit and not (quantity.unit and is_unit(header.unit, like=quantity.unit)):
        return header.words | frozenset(re.findall("[a-z]+", header.unit))  # as in "peak day"
    return header.words


def candidates(names: list[str], quantity: Quantity) -> list[int]:
    """Return the columns named for this quantity alone or, if there are none, those whose name mentions it."""
    own = frozenset(quantity.words.split())
    mentioning = [column for column, name in enumerate(names) if _words_for(name, quantity) & own]
    plain = [column for column in mentioning if is_named_for(names[column], quantity)]
    return plain or mentioning


def is_named_for(name: str, quantity: Quantity) -> bool:
    """Whether the header names this quantity and nothing else."""
    own, words = frozenset(quantity.words.split()), _words_for(name, quantity)
    return bool(words & own) and words <= own | _NEUTRAL


def us_unit_in(text: str) -> str | None:
    """The first US unit that a header states in the first lines of a table."""
    cells = (cell.strip('" ') for cell in re.split(r"[,;\t\r\n]", text) if re.search("[A-Za-z]{2}", cell))
    # Outside brackets, the `in` of "Flow in" is not a unit.
    cells = (cell for cell in cells if not re.search(r"(?<![a-z])in$", fold(cell)))
    units = (cell if is_unit(cell) else parse_header(cell).unit for cell in cells)
    return next((unit for unit in units if unit and is_us(unit)), None)


def choose_column(
    names: list[str], found: list[int], quantity: Quantity, stated: str | None, setting: str
) -> tuple[int, list[Finding]]:
    """The column that the user names with `setting`, or else the only one found."""
    if stated is not None:
        return stated_column(names, stated), []
    if len(found) > 1:
        raise InputError(
            error(
                "table.several_columns",
                "More than one column could hold {quantity}: {names}. Name the right one with {setting}.",
                quantity=quantity_name(quantity.name),
                names=", ".join(f"'{names[column]}'" for column in found),
                setting=setting,
            )
        )
    name = names[found[0]]
    if _words_for(name, quantity) <= frozenset(quantity.words.split()) | _NEUTRAL:
        return found[0], []
    text = N_("Column '{name}' is read as {quantity}.")
    return found[0], [info("table.column_assumed", text, name=name, quantity=quantity_name(quantity.name))]


def unit_factor(name: str, in_file: str | None, stated: str | None, target: str, setting: Phrase | str) -> float:
    """Conversion of a column to `target`, from the unit in the file or the one that the user states."""
    unit = stated or in_file
    if unit is None:
        raise InputError(
            error(
                "table.no_unit",
                "Column '{name}' does not state a unit that resguardo knows. Put it in the header, as in "
                "'({example})' after the name, or give it with {setting}.",
                name=name,
                example=target,
                setting=setting,
            )
        )
    if in_file and factor(in_file, target) != factor(unit, target):
        raise InputError(
            error(
                "table.unit_conflict",
                "The file gives '{name}' in {in_file}, but {setting} says {stated}. Correct the one that is wrong.",
                name=name,
                in_file=in_file,
                stated=stated,
                setting=setting,
            )
        )
    return factor(unit, target)


def without_unit(cells: pd.Series, unit: str | None) -> pd.Series:
    """Remove the column's unit from cells like '12.5 mm'. Any other unit is kept, so the cell is then refused."""
    if unit is None or not is_unit(unit):
        return cells
    worded = cells[cells.str.contains(r"\d ?[A-DF-Za-df-z]")].unique()
    matches = (re.fullmatch(r"([-\d., ]*\d) ?([A-Za-z].*)", cell) for cell in worded)
    bare = {
        match[0]: match[1]
        for match in matches
        if match and is_unit(match[2], like=unit) and factor(match[2], unit) == 1
    }
    return cells.map(bare).fillna(cells).astype("str") if bare else cells
