"""Choosing among the sheets, stations, columns or paths of a file."""

from collections.abc import Iterable

import pandas as pd

from resguardo.findings import N_, InputError, Phrase, error, unknown_name
from resguardo.records.files.names import JoinedName, answers_to
from resguardo.units import fold

_MOST_LISTED = 60


def _plain(name: str) -> str:
    """Simplify a station's key, because spreadsheets drop its leading zeros and people drop its prefix."""
    return " ".join(fold(name).split()).removeprefix("usgs-").removeprefix("ghcnd:").lstrip("0")


class Picker:
    """Holds the user's `series`: a name, or several joined by `::`, as in `Sheet 2::Flow`."""

    def __init__(self, series: str | None, setting: Phrase | str = "`series` (--series)") -> None:
        self.unused = [part.strip() for part in (series or "").split("::") if part.strip()]
        self._setting = setting
        self._offered: list[str] = []

    def named(self, choices: Iterable[str]) -> str | None:
        """The choice that the user names, if any."""
        choices = [choice for choice in choices if choice]
        self._offered += choices
        for part in self.unused:
            matches = [one for one in choices if one == part] or [one for one in choices if _plain(one) == _plain(part)]
            matches = matches or [one for one in choices if isinstance(one, JoinedName) and answers_to(one, part)]
            if len(matches) == 1:
                self.unused.remove(part)
                return matches[0]
        return None

    def pick(self, choices: Iterable[str]) -> str:
        """The choice that the user names, or else the only one."""
        choices = list(choices)
        if (chosen := self.named(choices)) is not None:
            return chosen
        if len(choices) == 1:
            return choices[0]
        listed = ", ".join(f"'{choice}'" for choice in choices[:_MOST_LISTED]) + ", ..." * (len(choices) > _MOST_LISTED)
        text = N_(
            "The file holds {count} series: {names}. Name one with {setting}; "
            "where it takes two names, such as a sheet and a column, join them with ::."
        )
        raise InputError(error("record.several_series", text, count=len(choices), names=listed, setting=self._setting))

    def rows_of_station(self, rows: pd.DataFrame, column: int | str) -> tuple[pd.DataFrame, str]:
        """Select the rows of one station.

        A row that names no station is kept, because some tables name it only once.
        """
        stations = [station for station in rows[column].unique() if station]
        if not stations:
            return rows, ""
        station = self.pick(stations)
        if len(stations) == 1:
            return rows, station
        return rows[rows[column].mask(rows[column] == "").ffill() == station], station

    def refuse_unused(self) -> None:
        if self.unused:
            offered = list(dict.fromkeys(self._offered))[:_MOST_LISTED]
            raise InputError(unknown_name("record.unknown_series", self.unused[0], offered))
