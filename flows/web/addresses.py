"""The web addresses of the portfolio and the reports, for links in runs, artifacts and alerts."""

from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any
from urllib.parse import quote

from resguardo.flows.context import RunContext
from resguardo.store.files import write_atomically

# Below this, an address is the path under the folder `results`. So the portfolio's links work from disk too.
PAGES = "/results/"
PORTFOLIO = "portfolio.html"


def _address_file(results: Path) -> Path:
    return results / "prefect/pages-address"


def advertise_pages(results: Path, site: str) -> None:
    """Note where `serve` answers. The note stays when it stops, so that links work once it is up again."""
    write_atomically(_address_file(results), site.encode())


def site_address(context: RunContext) -> str | None:
    """Return the address of `serve`, or None if the workspace has never been served."""
    if context.settings.public_address:
        return context.settings.public_address
    with suppress(OSError, ValueError):
        return _address_file(context.workspace.results).read_text(encoding="utf-8")
    return None


def page_at(site: str, report: str | None = None) -> str:
    """Return the address of a run's report or workbook, given its path. With none, return that of the portfolio."""
    return site + PAGES + quote("/".join(Path(report).parts[-4:]) if report else PORTFOLIO)


def report_address(result: Mapping[str, Any], context: RunContext) -> str | None:
    """Return the address of a dam's report. If it has none, as when its input is refused, return the portfolio's."""
    site = site_address(context)
    return page_at(site, result["report"]) if site else None
