"""Which rows above the data make up a header, and the names that they give together.

A merged cell is a name followed by empty cells, in a workbook as in the text saved from it. So both are read alike.
"""

import re
from dataclasses import dataclass

from resguardo.records.files.names import is_time, joined_name, split_unit
from resguardo.units import fold

_MOST_ROWS = 5
_MONTH = (
    r"(jan(uary)?|ene(ro)?|feb(ruary|rero)?|mar(ch|zo)?|apr(il)?|abr(il)?|mayo?|jun(e|io)?|jul(y|io)?|aug(ust)?|"
    r"ago(sto)?|se(p|pt|t)|september|sep?tiembre|oct(ober|ubre)?|nov(ember|iembre)?|dec(ember)?|dic(iembre)?|"
    r"janeiro|fev(ereiro)?|marco|maio?|ju[nl]ho|setembro|out(ubro)?|novembro|dez(embro)?)"
)
_VALUE = re.compile(rf"[-+−<>~'.,\s]*\d|wy ?\d|([a-z]+\W+)?(\d+\W+(de )?)?{_MONTH}\W+(de )?\d")
_NUMBER = re.compile(r"[-+−<>~'.,\s]*\d[-+'\d.,\s:/]*(e[-+]?\d+)?")
_YEAR = re.compile(r"(19|20)\d\d(?!\d)")
_NO_WORDS = re.compile(r"[-–—_=.*\s]*|[(\[](\d{1,2}|-+)[)\]]")  # a ruler, or the number of a column
# How the titles of tables start.
_LABEL = re.compile(
    r"(tab(le|la)|cuadro|anexo|annex|appendix|fig(ure|ura)?|hoja|sheet|pagina|page|curvas?|curves?|presa|dam|rio|river|"
    r"estacion|station|proyecto|project|cuenca|basin|autor|author|elabor\w+|fuente|source|notas?|notes?|datos|data|"
    r"registro|record|serie|series|informe|report|codigo|code|nombre|name|cliente?|prepared|rev(ision)?)\b|"
    r"embalse (de |el |la |l[oa]s )|.+ (y|and|vs\.?) |[a-z]{4,}( ?- ?[a-z]{4,})+$|"
    r".+ (curves?|tables?|dam|river|creek|reservoir|data|record|series|study)$"
)
_END_OF_TITLE = re.compile(r" (study|report|analysis|review)$")  # a separator inside a title splits it into cells


def is_value(cell: str) -> bool:
    """Whether the cell starts as a number or a date does."""
    return bool(_VALUE.match(fold(cell[:80])))


def all_values(cells: list[str]) -> bool:
    return all(is_value(cell) for cell in cells if cell)


def is_month(cell: str) -> bool:
    return bool(re.fullmatch(rf"{_MONTH}\.?", fold(cell[:20])))


def _is_unit(cell: str) -> bool:
    """Whether the cell only says how the column is written. 'Día' and 'hora' are names, though they are units too."""
    words, unit = split_unit(cell)
    is_name = is_time(unit) and len(unit) > 1 and unit == cell
    return bool(re.fullmatch(r"[(\[].*[)\]]", cell) or (unit and not words and not is_name and cell != "In"))


def _filled(cells: list[str]) -> list[int]:
    return [column for column, cell in enumerate(cells) if not _NO_WORDS.fullmatch(cell)]


@dataclass(frozen=True)
class Top:
    """The first rows of a sheet, with their lines. Where spaces split the cells, an empty one leaves no trace."""

    rows: list[list[str]]
    lines: list[int]
    is_spaced: bool = False

    @property
    def worded_rows(self) -> list[int]:
        return [row for row, cells in enumerate(self.rows) if not all_values(cells)]

    def end_of_header(self, row: int) -> int:
        """The first row after this one that does not go on with its names."""
        end = row + 1
        while end < min(row + _MOST_ROWS, len(self.rows) - 1) and self._goes_on(row, end):
            end += 1
        return end

    def start_of_header(self, row: int, end: int) -> int:
        """The highest row that belongs to the same header. Any above it are titles."""
        while row > max(0, end - _MOST_ROWS) and self._heads(row - 1, end):
            row -= 1
        return row

    def is_title(self, row: int) -> bool:
        end = self.end_of_header(row)
        return end == row + 1 or not self._heads(row, end)

    def is_header(self, row: int, end: int) -> bool:
        """Whether the rows from this one could name the columns of the data that start at `end`."""
        named = _filled(self.names(row, end))
        is_titled = any(cell.endswith(":") for cell in self.rows[row])
        return len(named) > 1 and self._lines_up(row, end) and not is_titled

    def names(self, start: int, end: int, groups: bool = True) -> list[str]:
        """One name for each column. Without `groups`, the cells that several columns share are left out."""
        rows = [
            ["" if _NO_WORDS.fullmatch(cell) else " ".join(cell.split()) for cell in row]
            for row in self.rows[start:end]
        ]
        parts: list[list[str]] = [[] for _ in rows[0]]
        own: list[list[str]] = [[] for _ in rows[0]]
        for row, cells in enumerate(rows):
            for column in _filled(cells):
                span = _span(rows, row, column)
                is_repeated = cells.count(cells[column]) > 1 and any(lower[column] for lower in rows[row + 1 :])
                is_shared = (len(span) > 1 or is_repeated) and not _is_unit(cells[column])
                for covered in span if groups or not is_shared else ():
                    parts[covered].append(cells[column])
                    own[covered] += [] if is_shared else [cells[column]]
        return [joined_name(*both) for both in zip(parts, own, strict=True)]

    def _data_columns(self, first: int) -> list[int]:
        return sorted({column for cells in self.rows[first : first + 5] for column, cell in enumerate(cells) if cell})

    def _lines_up(self, row: int, data: int) -> bool:
        return not self.is_spaced or sum(map(bool, self.rows[row])) == sum(map(bool, self.rows[data]))

    def _goes_on(self, start: int, row: int) -> bool:
        cells, following = self.rows[row], self.rows[row + 1 : row + _MOST_ROWS]
        filled = _filled(cells)
        data = next((below for below in following if any(_NUMBER.fullmatch(cell) for cell in below if cell)), None)
        if data is None or not filled:
            return data is not None
        if not (self._lines_up(row, start) or any(_is_unit(cell) and cell[0] not in "([" for cell in cells)):
            return False
        first = filled[0]
        if is_month(cells[first]) and is_month(following[0][first]):
            return False
        key = min(column for below in following for column, cell in enumerate(below) if is_value(cell))
        if is_value(cells[key]) or any(re.search(r"\d[-/.]\w+[-/.]\d", cells[column]) for column in filled[:1]):
            return False
        if numbers := [column for column in filled if _NUMBER.fullmatch(cells[column])]:
            # These are names, such as return periods or years, only where they tell the columns of a group apart.
            above = [*self.rows[start:row], cells]
            spans = (_span(above, upper, column) for upper in range(row - start) for column in _filled(above[upper]))
            grouped = {column for span in spans if len(span) > 1 for column in span}
            grouped |= {column for column in numbers if (name := above[-2][column]) and above[-2].count(name) > 1}
            is_of_units = bool(split_unit(cells[key])[1]) and _is_unit(cells[key]) and cells[key] != "M"
            are_years = all(_YEAR.fullmatch(cells[one]) and not _YEAR.match(data[one]) for one in numbers)
            are_names = (
                is_of_units or (are_years and not cells[key]) or (set(numbers) <= grouped and key not in grouped)
            )
            return are_names and all(cells[column].strip("0.,") for column in numbers)
        if len(filled) == 1 and first <= key:  # a note, unless it is the end of the first name
            is_short = len(cells[first].split()) <= 3 and not re.search(r"\d{4}|:( |$)", cells[first])
            return is_short and bool(self.rows[start][first]) and not _LABEL.match(fold(cells[first]))
        return len(filled) > 1 or len(cells[first]) <= 60

    def _heads(self, row: int, end: int) -> bool:
        """Whether the row names the columns below it, and is no title."""
        cells, filled = self.rows[row], _filled(self.rows[row])
        if not filled or end >= len(self.rows) or not self._lines_up(row, end):
            return False
        step = self.lines[end + 1] - self.lines[end] if end + 1 < len(self.lines) else 1
        if self.lines[row + 1] - self.lines[row] > step + "".join(cells).count("\n"):
            return False  # an empty line parts them
        lower, data = self.names(row + 1, end), self._data_columns(end)
        columns = sorted({*data, *_filled(lower)})
        texts = [fold(cells[column]) for column in filled]
        if not set(filled) <= set(columns) or any(text.endswith(":") or len(text) > 60 for text in texts):
            return False
        is_needed = any(
            not lower[column] or _is_unit(lower[column]) or lower.count(lower[column]) > 1 for column in filled
        )
        is_titled = bool(_LABEL.match(texts[0])) or ": " in texts[0] or bool(_END_OF_TITLE.search(texts[-1]))
        is_short = len(split_unit(texts[0])[0].split()) <= 5
        if filled[0] > columns[0]:
            units = {fold(split_unit(name)[1]) for name in (texts[0], lower[filled[0]])} - {""}
            return is_needed or len(filled) > 1 or (is_short and not is_titled and len(units) < 2)
        if len(filled) == 1:
            is_word = is_short and not is_titled and not re.search(r"\d{4}", texts[0])
            return is_word and (is_needed or fold(lower[filled[0]]).startswith(("de ", "del ", "of ")))
        has_values = any(is_value(cells[column]) for column in filled)
        return not is_value(texts[0]) and (is_needed or not (is_titled or has_values))


def _span(rows: list[list[str]], row: int, column: int) -> range:
    """The columns that a cell stands over: its own, and the empty ones after it that have a name further down."""

    def below(column: int) -> list[str]:
        return [cells[column] for cells in rows[row + 1 :] if cells[column]]

    def units_in(cells: list[str]) -> set[str]:
        return {fold(unit) for cell in cells if (unit := split_unit(cell)[1]) and not is_time(unit)}

    cell, under = rows[row][column], below(column)

    def covers(other: int) -> bool:
        if rows[row][other]:
            return False
        if not under:  # a unit may be merged under the names of a group
            groups = (_span(rows, upper, left) for upper in range(row) for left in _filled(rows[upper][: column + 1]))
            return (
                _is_unit(cell)
                and not units_in([cells[other] for cells in rows])
                and any(column in group and other in group for group in groups)
            )
        if any(cells[other] for cells in rows[:row]) or not below(other):
            return False
        if all(map(_is_unit, under)):  # one quantity in several units
            return all(map(_is_unit, below(other)))
        return not units_in([cell]) or units_in(below(other)) <= units_in([cell])

    width = len(rows[row])
    return range(column, next((other for other in range(column + 1, width) if not covers(other)), width))
