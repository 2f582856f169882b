"""When dams are evaluated again, and the workspace's own settings."""

import re
import zoneinfo
from datetime import datetime
from typing import Annotated, Literal, Self

from cronsim import CronSim, CronSimError
from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from resguardo.dam.fields import Allowance, Model, as_list, in_unit, refuse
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


def _mail_address(text: str) -> str:
    if not re.fullmatch(r"[\w.+'=&-]+@[\w-]+(\.[\w-]+)*", text, re.ASCII):
        raise refuse(N_("'{text}' is not an e-mail address. Write it as name@example.org."), text=text)
    return text


_MailAddress = Annotated[str, AfterValidator(_mail_address)]


class Email(Model):
    """Alerts by e-mail. The password is in the environment variable RESGUARDO_EMAIL_PASSWORD, never in this file."""

    to: Annotated[list[_MailAddress], BeforeValidator(as_list), Field(min_length=1)]
    """The address of each reader."""
    sender: _MailAddress
    """The address that the messages come from."""
    server: str | None = None
    """The name of the mail (SMTP) server."""
    security: Literal["starttls", "ssl", "none"] = "starttls"
    """How the connection is encrypted."""
    port: Annotated[int, Field(ge=1, le=65535)] | None = None
    """By default 587 with `starttls`, 465 with `ssl` and 25 with `none`."""
    user: str | None = None
    """The name to log in with, if the server asks for one."""
    block: str | None = None
    """The name of an Email Server Credentials block saved in Prefect, in place of the four keys above."""

    @model_validator(mode="after")
    def _has_one_server(self) -> Self:
        if self.model_fields_set & {"server", "security", "port", "user"} if self.block else not self.server:
            raise refuse(N_("Give either `server`, with its `security`, `port` and `user`, or `block` alone."))
        if self.user and self.security == "none":
            raise refuse(N_("With `security: none`, anyone on the network could read the password. Use `starttls`."))
        return self


class Heartbeat(Model):
    """A message that `resguardo serve` sends for as long as it works, so that its silence can be trusted."""

    every: Annotated[float, in_unit("h"), Field(ge=1 / 60, le=744)] = 24
    """The time between two messages."""
    address: Annotated[str, AfterValidator(_web_address)] | None = None
    """It is posted here, as to a monitor that warns when it stops. By default it goes where the alerts go."""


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
    email: Email | None = None
    heartbeat: Heartbeat | None = None
    public_address: Annotated[str, AfterValidator(_site_address)] | None = None
    """Where people open `resguardo serve`, if that is through a proxy or from other machines. Links to reports start
    with it."""
    margin_alert: Allowance = 0.1
    """A margin of level that shrinks by more than this raises an alert."""
    settle_time: Annotated[float, in_unit("s"), Field(ge=1, le=3600)] = 4
    """How long a file must stay unchanged before it is read, in seconds."""
