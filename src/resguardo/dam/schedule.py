"""When dams are evaluated again, and the workspace's own settings."""

import re
import zoneinfo
from datetime import datetime
from typing import Annotated, Literal

from cronsim import CronSim, CronSimError
from pydantic import AfterValidator, Field

from resguardo.dam.fields import Allowance, Model, in_unit, refuse
from resguardo.findings import N_, nearest


def _cron(text: str) -> str:
    try:
        if len(text.split()) == 5:
            next(CronSim(text, datetime(2000, 1, 1)))
            return text
    except (CronSimError, StopIteration):
        pass
    raise refuse(
        N_("'{text}' is not a schedule. Give minute, hour, day, month and weekday, as in '0 3 * * *'."), text=text
    )


def _timezone(name: str) -> str:
    try:
        zoneinfo.ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        text = N_("'{name}' is not a time zone. Did you mean '{nearest}'?")
        raise refuse(text, name=name, nearest=nearest(name, zoneinfo.available_timezones())) from None
    return name


class Schedule(Model):
    """When `resguardo serve` evaluates a dam, whether or not anything changed."""

    cron: Annotated[str, AfterValidator(_cron)]
    """Minute, hour, day, month and weekday."""
    timezone: Annotated[str, AfterValidator(_timezone)] | None = None
    """Such as Europe/Madrid. By default the workspace's, or else UTC."""


def _web_address(text: str) -> str:
    if not text.startswith(("http://", "https://")) or "{{" in text:
        raise refuse(N_("A webhook is an address that starts with https:// or http://."))
    return text


def _site_address(text: str) -> str:
    if not re.fullmatch(r"https?://[\w.:\[\]-]+(/[\w.~%/-]*)?", text):
        raise refuse(N_("Give the address at which people open the server, such as https://dams.example.org."))
    return text.rstrip("/")


class WorkspaceSettings(Model):
    """config/workspace.yaml."""

    name: str | None = None
    """Tells workspaces apart on a shared Prefect server; by default the folder's name."""
    language: Literal["en", "es"] = "en"
    """The language of reports and findings."""
    units: Literal["si", "us"] = "si"
    """In which reports show results. Stored tables and JSON are always in SI. With `us`, a number with no unit is a
    doubt in any dam file that does not have its own `units`."""
    schedule: Schedule = Schedule(cron="0 3 * * *")
    webhook: Annotated[str, AfterValidator(_web_address)] | None = None
    """Alerts are posted here."""
    public_address: Annotated[str, AfterValidator(_site_address)] | None = None
    """Where people open `resguardo serve`, if that is through a proxy or from other machines. Links to reports start
    with it."""
    margin_alert: Allowance = 0.1
    """A margin of level that shrinks by more than this raises an alert."""
    settle_time: Annotated[float, in_unit("s"), Field(ge=1, le=3600)] = 4
    """How long a file must stay unchanged before it is read, in seconds."""
