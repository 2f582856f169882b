"""One cell of a date or a time, as people spell it in English, Spanish or Portuguese."""

import datetime
import re

from resguardo.units import fold

Parts = tuple[int, int, int]  # year, month, day; 0 where not given

UNREADABLE = -1
NO_TIME = -1
NO_OFFSET = -9999
_BAD: Parts = (UNREADABLE, 0, 0)
_MONTH_NAMES = (
    "january enero janeiro", "february febrero fevereiro", "march marzo mzo marco", "april abril", "may mayo maio",
    "june junio junho", "july julio julho", "august agosto", "september septiembre setiembre setembro",
    "october octubre outubro", "november noviembre novembro", "december diciembre dezembro",
)  # fmt: skip
_MONTHS = {
    name[:length]: number
    for number, names in enumerate(_MONTH_NAMES, start=1)
    for name in names.split()
    for length in (3, 4, len(name))
}
_FILLER = re.compile(r"del?|of|st|nd|rd|th|o|(mon|tues?|wed(nes)?|thu(rs)?|fri|sat(ur)?|sun)(day)?|lun(es)?|martes|"
                     r"mie(rcoles)?|jue(ves)?|vie(rnes)?|sab(ado)?|dom(ingo)?")  # fmt: skip
_TIME = re.compile(
    r"(\d{1,2})(?::(\d\d)(?::(\d\d)(?:[.,]\d+)?)?)?\s*(?:([ap])\.?\s?m\.?|h|hrs?)?\s*(z|utc|gmt)?\s*(?:([-+])(\d\d):?(\d\d)?)?",
    re.I,
)
_SPAN = re.compile(r"([0-9]{4})\s*[-/–_]\s*([0-9]{2}|[0-9]{4})")


def month_number(text: str) -> int | None:
    return _MONTHS.get(fold(text).rstrip("."))


def day_of(cell: str) -> int:
    """Return the day of the month, or 0 for an empty cell."""
    if match := re.fullmatch(r"'?([0-9]{1,2})(?:[.,]0+)?", cell):
        return int(match[1])
    return UNREADABLE if cell.strip("0-") else 0


def month_of(cell: str) -> int:
    return month_number(cell) or day_of(cell)


def year_of(cell: str) -> int:
    """Read a year such as 1985, or 1985-86 for the hydrological year that ends in 1986."""
    if match := re.fullmatch(r"(?:'|WY ?)?([12])[.,'\s]?([0-9]{3})(?:[.,]0+)?", cell):
        return int(match[1] + match[2])
    if (match := _SPAN.fullmatch(cell)) and str(following := int(match[1]) + 1).endswith(match[2]):
        return following
    return UNREADABLE


def spans_two_years(cell: str) -> bool:
    return bool(_SPAN.fullmatch(cell))


def clock_of(cell: str) -> tuple[int, int]:
    """Second of the day, and minutes ahead of UTC."""
    if not cell.strip("-:"):
        return NO_TIME, NO_OFFSET
    match = _TIME.fullmatch(re.sub(r"^(\d{1,2})(\d\d)$", r"\1:\2", cell))
    if match is None:
        return NO_TIME - 1, NO_OFFSET
    hour, minute, second = (int(part or 0) for part in match.groups()[:3])
    if match[4]:
        hour = hour % 12 + (12 if match[4].lower() == "p" else 0)
    seconds = 3600 * hour + 60 * minute + second
    offset = 0 if match[5] else NO_OFFSET
    if match[6]:
        offset = int(f"{match[6]}1") * (60 * int(match[7]) + int(match[8] or 0))
    return seconds if minute < 60 and second < 60 and seconds <= 86400 else NO_TIME - 1, offset


def is_day_count(cell: str) -> bool:
    """Return whether the cell is a spreadsheet's count of days, such as 32966 for 1990-04-03."""
    return bool(re.fullmatch(r"[1-5][0-9]{4}([.,][0-9]+)?", cell))


def second_of_day_count(cell: str) -> int:
    """Return the time that the fraction of a day count gives, rounded to the minute."""
    return 60 * round(1440 * float("0." + cell[6:])) if is_day_count(cell) else NO_TIME


def readings(cell: str) -> tuple[Parts, Parts]:
    """Return the date read day first and read month first. Both are equal if the spelling leaves no doubt."""
    if is_day_count(cell):
        date = datetime.date(1899, 12, 30) + datetime.timedelta(int(cell[:5]))
        return (date.year, date.month, date.day), (date.year, date.month, date.day)
    if match := re.fullmatch(r"(1[89][0-9]{2}|20[0-9]{2})(0[1-9]|1[0-2])", cell):
        return (int(match[1]), int(match[2]), 0), (int(match[1]), int(match[2]), 0)
    words = re.findall(r"[0-9]+|[a-z]+", cell.lower() if cell.isascii() else fold(cell))
    tokens = [token for token in words if not _FILLER.fullmatch(token)]
    years = [token for token in tokens if len(token) == 4 and token.isdigit()]
    named = [_MONTHS[token] for token in tokens if token in _MONTHS]
    small = [int(token) for token in tokens if len(token) <= 2 and token.isdigit()]
    if len(named) == 2 and tokens[0] == "mar" and small:  # martes
        tokens, named = tokens[1:], named[1:]
    is_whole = len(years) + len(named) + len(small) == len(tokens)
    if not is_whole or len(years) > 1 or len(named) > 1 or len(named) + len(small) > 2:
        return _BAD, _BAD
    year = int(years[0]) if years else 0
    month, day = [*named, *small, 0, 0][:2]
    if len(small) == 2 and tokens[0] not in years:
        return (year, day, month), (year, month, day)
    return (year, month, day), (year, month, day)


def is_date(cell: str) -> bool:
    if len(cell) > 80:
        return False
    return year_of(cell) > 0 or readings(re.sub(r"[T ,]*\d{1,2}:\d\d.*$", "", cell))[0][0] > 0


def is_whole_date(cell: str) -> bool:
    """Whether the cell has a year, a month and a day, and so cannot be an hour such as 1900."""
    return len(cell) > 7 and is_date(cell) and all(readings(re.sub(r"[T ,]*\d{1,2}:\d\d.*$", "", cell))[0])
