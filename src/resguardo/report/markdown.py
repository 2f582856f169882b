"""A run as Markdown, for Prefect's pages. Text that a user wrote is escaped, so that it shows as typed."""

import re
from collections.abc import Iterable, Mapping, Sequence

from resguardo.report import words
from resguardo.report.changes import explain
from resguardo.report.filters import data_uri
from resguardo.report.language import say
from resguardo.report.sections.risk import probability
from resguardo.report.words import Row


def _plain(text: str) -> str:
    return re.sub(r"([\\`*_\[\]<>|#&!~$:])", r"\\\1", " ".join(text.split()))


def _link(text: str, address: str | None) -> str:
    return f"[{_plain(text)}](<{address}>)" if address else _plain(text)


def _table(headers: Sequence[str], rows: Iterable[Iterable[str]]) -> str:
    lines = [headers, ["---"] * len(headers), *rows]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def verdict(result: Row, links: Mapping[str, str] | None = None) -> str:
    """`links` gives the address of each link by its text. With none, the report is named by its path."""
    governing = (check for check in result["checks"] if check["governs"])
    rows = (map(_plain, [*words.check_cells(check), words.status(check["status"])]) for check in governing)
    parts = [f"## {_plain(result['name'])}: {words.status(result['status'])}"]
    parts += [" · ".join(_link(text, address) for text, address in links.items())] if links else []
    parts += [_table(words.check_headers(), rows)]
    parts += [f"- {_plain(row['message'])} {_plain(row['outcome'])}" for row in words.standing_doubts(result["doubts"])]
    parts += [_plain(words.flood_factor(result["flood_factor"]))] if result["flood_factor"] else []
    parts += [probability.sentence(result["overtopping"])] if result["overtopping"] else []
    parts += [say("Report: {path}", path=_plain(result["report"]))] if result["report"] and not links else []
    return "\n\n".join(parts)


def figures(drawn: Iterable[Row]) -> str:
    return "\n\n".join(f"![]({data_uri(figure['svg'])})\n\n{_plain(figure['caption'])}" for figure in drawn)


def changes(difference: Row) -> str:
    parts = ["## " + say("Since the run of {time}", time=difference["before"]["time"])]
    for heading, lines in explain(difference):
        parts += [f"**{heading}**", "\n".join(f"- {_plain(line)}" for line in lines)]
    return "\n\n".join(parts)


def ranking(rows: Sequence[Row], page: str | None, reports: Mapping[str, str], most: int = 100) -> str:
    """`page` is the address of the portfolio, and `reports` has that of each dam's report."""

    def cells(row: Row) -> list[str]:
        dam, *others = words.ranking_cells(row)
        return [_link(dam, reports.get(dam)), *map(_plain, [*others, probability.chance(row["overtopping_aep"])])]

    parts = ["## " + say("Dams, worst first: {count}", count=len(rows))]
    parts += [_link(say("Open the portfolio"), page)] if page else []
    return "\n\n".join([*parts, _table(probability.ranking_headers(), map(cells, rows[:most]))])
