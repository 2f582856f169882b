"""When each dam is to be evaluated, and whether such a time has passed without an evaluation."""

from collections import defaultdict
from collections.abc import Mapping
from contextlib import suppress
from datetime import UTC, datetime
from functools import cache, lru_cache
from typing import Any, NamedTuple
from zoneinfo import ZoneInfo

from cronsim import CronSim
from prefect.client.schemas.schedules import CronSchedule

from resguardo.dam.schedule import Schedule, WorkspaceSettings
from resguardo.findings import InputError

# Prefect starts a run on time. Only after this long is the time taken to have been missed.
_GRACE_S = 90


class Times(NamedTuple):
    cron: str
    zone: str


Timetable = dict[Times, list[str]]  # the dams of each schedule


def timetable_of(settings: WorkspaceSettings, own: Mapping[str, Mapping[str, Any] | None]) -> Timetable:
    """`own` is each dam's own schedule, if it has one."""
    timetable = defaultdict(list)
    for dam, stored in own.items():
        schedule = settings.schedule
        with suppress(ValueError, InputError):  # The status is damaged, and the next evaluation writes it again.
            schedule = Schedule.model_validate(stored) if stored else schedule
        timetable[Times(schedule.cron, schedule.timezone or settings.schedule.timezone or "UTC")].append(dam)
    return dict(timetable)


@cache
def prefect_can_keep(times: Times) -> bool:
    """Return whether Prefect understands the schedule. It refuses some that a file may have, such as `0 3 * * 5L`."""
    try:
        CronSchedule(cron=times.cron, timezone=times.zone)
    except ValueError:
        return False
    _, _, day, _, weekday = times.cron.split()
    return day == "*" or "#" not in weekday  # Its validator accepts the two together, and its scheduler then fails.


def is_missed(times: Times, last_attempt: str, now: datetime) -> bool:
    """Return whether a scheduled time has passed since the last attempt at a dam, however many have."""
    following = _first_after(times, last_attempt)
    return following is not None and (now - following).total_seconds() >= (_GRACE_S if prefect_can_keep(times) else 0)


@lru_cache(maxsize=8192)
def _first_after(times: Times, moment: str) -> datetime | None:
    try:
        start = datetime.fromisoformat(moment).astimezone(ZoneInfo(times.zone))
    except (ValueError, TypeError):  # The status is damaged, so the dam is overdue.
        return datetime.min.replace(tzinfo=UTC)
    return next(CronSim(times.cron, start), None)
