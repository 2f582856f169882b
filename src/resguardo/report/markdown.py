"""A run as Markdown, for Prefect's pages. Text that a user wrote is escaped, so that it shows as typed."""

import re
from collections.abc import Iterable, Sequence

from resguardo.report import words
from resguardo.report.changes import explain
from resguardo.report.filters import data_uri
from resguardo.report.language import say
from resguardo.report.sections.risk import probability
from resguardo.report.words import Row


def _plain(text: str) -> str:
    return re.sub(r"([\\`*_\[\]<>|#&!~$:])", r"\\\1", " ".join(text.split()))


def _table(headers: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [headers, ["---"] * len(headers), *([_plain(cell) for cell in row] for row in rows)]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def verdict(result: Row) -> str:
    rows = (
        [*words.check_cells(check), words.status(check["status"])] for check in result["checks"] if check["governs"]
    )
    parts = [f"## {_plain(result['name'])}: {words.status(result['status'])}", _table(words.check_headers(), rows)]
    parts += [f"- {_plain(row['message'])} {_plain(row['outcome'])}" for row in words.standing_doubts(result["doubts"])]
    parts += [_plain(words.flood_factor(result["flood_factor"]))] if result["flood_factor"] else []
    parts += [probability.sentence(result["overtopping"])] if result["overtopping"] else []
    parts += [say("Report: {path}", path=_plain(result["report"]))] if result["report"] else []
    return "\n\n".join(parts)


def figures(drawn: Iterable[Row]) -> str:
    return "\n\n".join(f"![]({data_uri(figure['svg'])})\n\n{_plain(figure['caption'])}" for figure in drawn)


def changes(difference: Row) -> str:
    parts = ["## " + say("Since the run of {time}", time=difference["before"]["time"])]
    for heading, lines in explain(difference):
        parts += [f"**{heading}**", "\n".join(f"- {_plain(line)}" for line in lines)]
    return "\n\n".join(parts)


def ranking(rows: Sequence[Row], most: int = 100) -> str:
    cells = ([*words.ranking_cells(row), probability.chance(row["overtopping_aep"])] for row in rows[:most])
    title = say("Dams, worst first: {count}", count=len(rows))
    return f"## {title}\n\n{_table(probability.ranking_headers(), cells)}"
