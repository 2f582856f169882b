"""The alerts that wait, in `results/outbox`: a folder for each channel, and in it a file for each alert.

A file is deleted only when its channel has confirmed it. So an alert may arrive twice, with the same id, but it
cannot be lost.
"""

import json
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import UTC, datetime
from pathlib import Path
from uuid import uuid4

from filelock import FileLock

from resguardo.disk import read_bytes
from resguardo.report.language import say
from resguardo.store.files import delete, file_lock, sha256
from resguardo.store.status import read_json, write_json

ALERTS = "resguardo.alert."
SERVICE = ALERTS + "service"
PREFECT, WEBHOOK, HEARTBEAT, EMAIL = "prefect", "webhook", "heartbeat", "email-"


def _now() -> str:
    return datetime.now(UTC).isoformat(timespec="seconds")


@dataclass(frozen=True)
class Alert:
    event: str
    text: str
    dam: str | None = None  # None if it is about the service
    status: str | None = None
    run: str | None = None
    report: str | None = None
    link: str | None = None
    time: str = field(default_factory=_now)
    id: str = field(default_factory=lambda: str(uuid4()))


def title_of(channel: str) -> str:
    titles = {PREFECT: "Prefect", WEBHOOK: say("the webhook"), HEARTBEAT: say("the address of the heartbeat")}
    return titles.get(channel, channel.removeprefix(EMAIL))


def subject_of(path: Path) -> str:
    """Return a mark that the files of one dam's alerts share."""
    return path.name.partition("_")[2].partition("_")[0]


def read_alert(path: Path) -> Alert | None:
    """Return None if the file is damaged."""
    try:
        return Alert(**json.loads(read_bytes(path)))
    except (ValueError, TypeError):
        return None


class Outbox:
    def __init__(self, results: Path) -> None:
        self.folder = results / "outbox"

    def lock(self) -> FileLock:
        return file_lock(self.folder / "adding.lock")

    def add(self, alert: Alert, channels: Iterable[str]) -> None:
        """Put an alert last in each channel's queue, unless it is there already. The caller holds the lock."""
        ending = f"_{sha256((alert.dam or '').encode())[:8]}_{alert.id}.json"
        for channel in channels:
            names = [path.name for path in self.waiting(channel)]
            if not any(name.endswith(ending) for name in names):
                # A number gives the order, because a clock can be set back.
                number = int(names[-1][:9]) + 1 if names else 0
                write_json(self.folder / channel / f"{number:09d}{ending}", vars(alert))

    def waiting(self, channel: str) -> list[Path]:
        return sorted((self.folder / channel).glob("[0-9]" * 9 + "_*.json"), key=lambda path: path.name)

    def channels(self) -> list[str]:
        return sorted(path.name for path in self.folder.glob("*") if path.is_dir())

    def count(self) -> int:
        """Return how many alerts wait for at least one channel."""
        return len({path.name[9:] for channel in self.channels() for path in self.waiting(channel)})

    def failure(self, channel: str) -> dict[str, str] | None:
        """Return since when the channel has been failing, and the last cause."""
        noted = read_json(self.folder / channel / "failure.json")
        return noted if isinstance(noted, dict) and noted.keys() >= {"since", "cause"} else None

    def note_failure(self, channel: str, cause: str | None) -> None:
        """With no cause, note that the channel works."""
        path, before = self.folder / channel / "failure.json", self.failure(channel)
        if cause is None and before:
            delete(path)
        elif cause and (before is None or before["cause"] != cause):
            write_json(path, {"since": before["since"] if before else _now(), "cause": cause})

    def notices(self) -> list[str]:
        """Describe each channel that fails."""
        return [
            say(
                "Nothing has reached {channel} since {time} UTC: {cause}. Its alerts are kept, and `serve` tries "
                "again.",
                channel=title_of(channel),
                time=failure["since"][:16].replace("T", " "),
                cause=failure["cause"],
            )
            for channel in self.channels()
            if (failure := self.failure(channel))
        ]
