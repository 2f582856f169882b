"""Finding columns by name, choosing among rival columns, and reading their units."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import lru_cache

import numpy as np
import pandas as pd

from resguardo.findings import N_, Finding, InputError, Phrase, error, info, unsafe
from resguardo.records.files.sheet import Table
from resguardo.records.tables.header_units import name_and_unit
from resguardo.records.tables.meanings import Meaning, says, spaced, whole
from resguardo.records.tables.wording import quantity_name
from resguardo.units import factor, fold, is_unit, is_us

# Words that may stand beside a quantity's own without making it another quantity.
_NEUTRAL = frozenset(
    "de del la el en in of the total max maximum maximo maxima maximos maximas peak pico punta annual anual "
    "anuales daily diario diaria mean medio media pool water agua reservoir embalse res lake surface h hr hrs "
    "horas instantaneous instantaneo instantanea inst acumulado acumulada cumulative gross".split()
)
_FILLERS = frozenset("do da at hydrograph hidrograma runoff amount vazao chuva".split())
# A column that has one of these words and not the quantity's unit only says something about the values.
_ABOUT_VALUES = (
    r"flags?|codes?|cd|codigos?|cod|quality|calidad|qualifiers?|status|estado|attributes|symbol|approval|aprobacion|"
    r"consistencia|coef[a-z]*|factor|ratio|relacion|percent|porcentaje|pct|rank|orden|count|step|paso|dates?|fechas?|"
    r"log|ln|days|dias|^(day|dia|month|mes|year|ano|hora|time)(?= \w)|(?<!\d)(?<!\d )%|[qtv] ?/ ?[qtv]\w*|"
    r"(m2|ft2) ?/ ?s|(s|cfs) ?/ ?(m|ft|km2|mi2)"
)
# These share a unit with flows, volumes or rain.
_OTHER_THINGS = (
    r"evap[a-z]*|etp|eto|et|pet|seepage|filtracion(es)?|infiltra[a-z]+|loss(es)?|perdidas?|snow[a-z]*|snwd|nieve|"
    r"demand[a]?|error|deviation|desviacion"
)
_NOT_THE_RAIN = r"excess|exceso|neta|efectiva|effective|level|stage|nivel|escala|altura(?! de)"
_IN_THOUSANDS = r"(en|em|in) (miles(?= de| ?\)|$)|milhares|thousands)|[x×] ?1[,. ]?000(?!\d)"
_PLAIN_UNITS = {"m3/s": ("m3/s", "cfs"), "m3": ("m3", "acre-ft")}
# A name that is only the year of a survey, or the label of a flood.
_ONLY_A_LABEL = re.compile(r"(19|20)\d\d|tr? ?=? ?\d+|\d+[ -]?(yr|years?|anos)|pmf|cmp")


@dataclass(frozen=True)
class Quantity:
    """Something that a column may hold. `unit` is the one used inside; None for a pure number."""

    name: str
    unit: str | None
    words: str
    examples: str
    meaning: Meaning = field(default_factory=Meaning)


@dataclass(frozen=True)
class ColumnUse:
    """A column of a file, what it is read as, and in which unit. A column that is left has no `key`."""

    name: str
    key: str | None = None
    unit: str | None = None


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


def mentions(name: str, quantity: Quantity) -> bool:
    """Whether the header has any name of this quantity. A single letter counts only at its start."""
    own = f"{quantity.words} {quantity.meaning.also}".split()
    words = re.findall("[a-z]+", spaced(name_and_unit(name)[0]))
    return any(word in own and (len(word) > 1 or not place) for place, word in enumerate(words))


def could_hold(name: str, quantity: Quantity) -> bool:
    """Whether, by its header, a column is one of those that could be meant for this quantity."""
    unit = parse_header(name).unit
    own = quantity.words.split()
    if any(word not in own for word in (found[0] for found in re.finditer(whole(_OTHER_THINGS), spaced(name)))):
        return False
    if quantity.name == "rain" and says(name, _NOT_THE_RAIN):
        return False
    if unit and quantity.unit and is_unit(unit, like=quantity.unit):
        is_its_size = quantity.unit != "mm" or factor(unit, "mm") < 26  # no rain is in metres or feet
        return mentions(name, quantity) or (quantity.meaning.by_unit and is_its_size)
    if unit and quantity.unit and not is_unit(unit, like="h"):  # a time may be part of the name, as in "rain 24 h"
        return False
    return mentions(name, quantity) and not says(name, _ABOUT_VALUES)


def settled(names: Sequence[str], quantity: Quantity) -> list[int]:
    """Which of these names are left when the words have had their say.

    A name gives way to a better one only if they are otherwise alike, so `Inflow T100` does not beat `Q PMF`.
    """
    meaning = quantity.meaning
    right = [place for place, name in enumerate(names) if not meaning.is_wrong(name)] or list(range(len(names)))
    ranks = {place: (_label(names[place], quantity), meaning.rank(names[place])) for place in right}
    return [
        place
        for place, (label, rank) in ranks.items()
        if not any(its_label == label and its_rank > rank for its_label, its_rank in ranks.values())
    ]


def _label(name: str, quantity: Quantity) -> frozenset[str]:
    """The words and numbers that set a column apart in a way that only the user can judge."""
    text = spaced(name_and_unit(name)[0])
    for pattern in (*quantity.meaning.preferred, *quantity.meaning.lesser):
        text = re.sub(whole(pattern), " ", text)
    return frozenset(re.findall(r"[a-z]+|\d+", text)) - _NEUTRAL - _FILLERS - frozenset(quantity.words.split())


def contenders(
    table: Table, names: list[str], found: list[int], quantity: Quantity, stated_unit: str | None
) -> list[int]:
    """Every column that could be meant, after the words have settled what they can.

    `found` are the columns with the plainest names, and `names` is empty for a column that has another use. If one
    column was found, it is replaced only by one that can be read in its place.
    """
    pool = [column for column, name in enumerate(names) if name and could_hold(name, quantity)]
    if pool and quantity.meaning.by_unit:
        pool = sorted({*pool, *(column for column, name in enumerate(names) if _ONLY_A_LABEL.fullmatch(fold(name)))})
    if pool == found and len(found) < 2:
        return found
    counts = {column: int(table.body[column].str.match(r"\W*\d").sum()) for column in {*pool, *found}}
    pool = [column for column in pool if counts[column] and not _counts_rows(table, column)] or found
    left: list[int] = []
    for place in sorted(settled([names[column] for column in pool], quantity), key=lambda at: pool[at] not in found):
        if not any(_hold_the_same(table, pool[place], other, quantity) for other in left):
            left.append(pool[place])
    # A column that is known only by its unit does not win merely because the others are wrong.
    if len(left) == 1 and not (mentions(names[left[0]], quantity) or quantity.meaning.rank(names[left[0]]) > 0):
        left = [*left, *(column for column in found or pool if quantity.meaning.is_wrong(names[column]))]
    if len(found) == 1 and found[0] not in left:
        has_unit = bool(parse_header(names[left[0]]).unit or stated_unit or not parse_header(names[found[0]]).unit)
        if len(left) > 1 or not (has_unit and counts[left[0]] > counts[found[0]] / 2):
            left.append(found[0])
    return sorted({*left})


def rough_numbers(table: Table, column: int) -> np.ndarray:
    """A rough reading, which only serves to compare columns."""
    cells = table.body[column].str.replace(r",(?=\d{3}\b)" if table.sheet.delimiter == "," else " ", "", regex=True)
    return np.asarray(pd.to_numeric(cells.str.replace(",", "."), errors="coerce"), dtype=float)


def _counts_rows(table: Table, column: int) -> bool:
    """Return whether the column only numbers the rows, since `i` is also the usual name of an index."""
    return fold(table.names[column]) == "i" and bool((np.diff(rough_numbers(table, column)) == 1).all())


def _hold_the_same(table: Table, one: int, other: int, quantity: Quantity) -> bool:
    """Whether two columns give the same values in two units, apart from rounding."""
    units = [parse_header(table.names[column]).unit or "" for column in (one, other)]
    if not (quantity.unit and all(is_unit(unit, like=quantity.unit) for unit in units)) or units[0] == units[1]:
        return False
    first, second = (
        rough_numbers(table, at) * factor(unit, quantity.unit) for at, unit in zip((one, other), units, strict=True)
    )
    if np.isnan(first).all():
        return False
    slack = 0.02 if quantity.unit == "m" else 0.002 * np.nanmax(np.abs(first))
    return bool(np.allclose(first, second, rtol=0, atol=slack, equal_nan=True))


def choose_column(
    names: list[str], found: list[int], left: list[int], quantity: Quantity, setting: Phrase | str
) -> tuple[int, list[Finding]]:
    """The column to read, from the `contenders` that are `left`. `setting` is how the user chooses.

    If several are left and one of them was `found` by its plainer name, that one is read, with a doubt.
    """
    values = {"quantity": quantity_name(quantity.name), "setting": setting}
    rivals = listed(names[column] for column in left)
    if len(left) > 1 and len(found) != 1:
        text = N_("More than one column could hold {quantity}: {names}. Name the right one with {setting}.")
        raise InputError(error("table.several_columns", text, names=rivals, **values))
    if len(left) > 1:
        text = N_(
            "More than one column could hold {quantity}: {names}. '{name}' is read, but only because its name is the "
            "plainest. Name the right one with {setting}."
        )
        return found[0], [unsafe("table.rival_columns", text, names=rivals, name=names[found[0]], **values)]
    name, (code, doubt) = names[left[0]], quantity.meaning.doubt
    if code and quantity.meaning.is_wrong(name):
        return left[0], [unsafe(code, doubt, name=name, **values)]
    if left == found and _words_for(name, quantity) <= frozenset(quantity.words.split()) | _NEUTRAL:
        return left[0], []
    text = N_("Column '{name}' is read as {quantity}.")
    return left[0], [info("table.column_assumed", text, name=name, quantity=values["quantity"])]


def denied(name: str, title: str, quantity: Quantity, setting: Phrase | str) -> list[Finding]:
    """A doubt if the name of the column that is read, or the title, says that it holds something else."""
    if (words := quantity.meaning.denial(name, title) or _multiple_in(title, name, quantity)) is None:
        return []
    text = N_(
        "Column '{name}' is read as {quantity}, but the file says '{words}'. Check that these are the values "
        "that are needed, and name the right column with {setting}."
    )
    values = {"name": name, "quantity": quantity_name(quantity.name), "words": words, "setting": setting}
    return [unsafe("table.other_quantity", text, **values)]


def _multiple_in(title: str, name: str, quantity: Quantity) -> str | None:
    """The words of a title that give the values in thousands, if the column's own name has a plain unit."""
    unit, plain = parse_header(name).unit, _PLAIN_UNITS.get(quantity.unit or "", ())
    if not (unit and plain and is_unit(unit, like=plain[0]) and any(factor(unit, one) == 1 for one in plain)):
        return None
    found = re.search(whole(_IN_THOUSANDS), spaced(title))
    return found[0] if found else None


def listed(names: Iterable[str]) -> str:
    return ", ".join(f"'{name}'" for name in names)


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
