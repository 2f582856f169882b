"""Sending one alert through one channel. A function here returns only when the other end has taken the alert."""

import logging
import os
import smtplib
import ssl
from contextlib import closing, suppress
from contextvars import ContextVar
from datetime import datetime
from email.message import EmailMessage
from email.utils import format_datetime
from textwrap import shorten
from typing import Any
from uuid import UUID

import httpx

from resguardo.dam.schedule import Email, WorkspaceSettings
from resguardo.findings import N_
from resguardo.flows.alerts.outbox import EMAIL, HEARTBEAT, PREFECT, WEBHOOK, Alert
from resguardo.report.language import say

PASSWORD = "RESGUARDO_EMAIL_PASSWORD"
_TIMEOUT_S = 30

# httpx logs the address of each request, and a webhook's address is often all that protects it.
_IS_SECRET = ContextVar("is_secret", default=False)
logging.getLogger("httpx").addFilter(lambda _: not _IS_SECRET.get())


class UndeliveredError(Exception):
    """Its text is the cause, and holds no secret."""


def resource_of(workspace: str, dam: str | None = None) -> dict[str, str]:
    labels = {"prefect.resource.id": f"resguardo.workspace.{workspace}", "workspace": workspace}
    return labels | (
        {"prefect.resource.id": f"resguardo.dam.{dam}", "prefect.resource.name": dam, "dam": dam} if dam else {}
    )


def channels_of(settings: WorkspaceSettings) -> list[str]:
    """Each reader of e-mail is a channel, so that a wrong address neither holds up the others nor repeats theirs."""
    readers = dict.fromkeys(settings.email.to if settings.email else ())
    return [PREFECT, *([WEBHOOK] if settings.webhook else []), *(EMAIL + reader for reader in readers)]


def send(alert: Alert, channel: str, settings: WorkspaceSettings, workspace: str) -> None:
    try:
        if channel == PREFECT:
            _emit(alert, workspace)
        elif channel == WEBHOOK and settings.webhook:
            _post(alert, settings.webhook, workspace)
        elif channel == HEARTBEAT and settings.heartbeat and settings.heartbeat.address:
            _post(alert, settings.heartbeat.address, workspace)
        elif settings.email and channel in channels_of(settings):
            _mail(alert, channel.removeprefix(EMAIL), settings.email, workspace)
        else:
            text = N_("it is no longer in the settings. Put it back, or delete the folder results/outbox/{channel}")
            raise UndeliveredError(say(text, channel=channel))
    except UndeliveredError:
        raise
    except Exception as problem:  # Whatever it is, the alert must stay, and the error's own text may hold a secret.
        raise UndeliveredError(_cause_of(problem)) from None


def _cause_of(problem: Exception) -> str:
    if isinstance(problem, httpx.HTTPStatusError):
        return say("it answers with the code {code}", code=str(problem.response.status_code))
    if isinstance(problem, smtplib.SMTPAuthenticationError):
        return say("the mail server refuses the user or the password")
    if isinstance(problem, smtplib.SMTPRecipientsRefused):
        return say("the mail server refuses this address")
    if isinstance(problem, smtplib.SMTPResponseException):
        return say("it answers with the code {code}", code=str(problem.smtp_code))
    if isinstance(problem, ssl.SSLError | smtplib.SMTPNotSupportedError) or "[SSL" in str(problem):
        return say("no secure connection can be made. Check the port, the kind of security and the certificate")
    if isinstance(problem, httpx.TransportError | OSError):
        return say("it cannot be reached, or does not answer")
    return type(problem).__name__


def _post(alert: Alert, address: str, workspace: str) -> None:
    content = {key: value for key, value in vars(alert).items() if key != "report"} | {"workspace": workspace}
    token = _IS_SECRET.set(True)
    try:
        # The status is the confirmation. The rest of the answer is not read, because it might never end.
        with httpx.stream("POST", address, json=content, timeout=_TIMEOUT_S) as answer:
            answer.raise_for_status()
    finally:
        _IS_SECRET.reset(token)


def _emit(alert: Alert, workspace: str) -> None:
    """Prefect's `emit_event` would not tell whether the server took the event."""
    from prefect import get_client
    from prefect.events import Event, Resource

    payload = {key: value for key, value in vars(alert).items() if key not in ("event", "text")}
    resource = Resource(resource_of(workspace, alert.dam))
    event = Event(id=UUID(alert.id), event=alert.event, resource=resource, payload=payload | {"message": alert.text})
    remove_released_automation(workspace)
    with get_client(sync_client=True) as client:
        client.request("POST", "/events", json=[event.model_dump(mode="json")])


def remove_released_automation(workspace: str) -> None:
    """Release 0.1.0 left an automation that posts each event to the webhook, which would now get it twice."""
    from prefect import get_client

    with get_client(sync_client=True) as client:
        for automation in client.read_automations_by_name(f"{workspace}: alerts to the webhook"):
            client.delete_automation(automation.id)


def _mail(alert: Alert, reader: str, email: Email, workspace: str) -> None:
    message = EmailMessage()
    message["Subject"] = f"[{workspace}] {shorten(alert.text, 120)}"
    message["From"], message["To"] = email.sender, reader
    message["Date"] = format_datetime(datetime.fromisoformat(alert.time))
    message["Message-ID"] = f"<{alert.id}@{email.sender.partition('@')[2]}>"
    message["Auto-Submitted"] = "auto-generated"
    parts = alert.text, alert.link, f"{alert.event}\n{alert.time}\n{alert.id}"
    message.set_content("\n\n".join(filter(None, parts)), cte="quoted-printable")
    block = _credentials(email)
    password = os.environ.get(PASSWORD) or block.password.get_secret_value()
    if block.username and not password:
        raise UndeliveredError(say("the environment variable {name} is not set", name=PASSWORD))
    # The block's own `get_server` has no time limit, so a server that falls silent would hold it for ever.
    host, security = getattr(block.smtp_server, "value", block.smtp_server), block.smtp_type.name
    port, tls = block.smtp_port or block.smtp_type.value, ssl.create_default_context()
    server = (
        smtplib.SMTP_SSL(host, port, timeout=_TIMEOUT_S, context=tls)
        if security == "SSL"
        else smtplib.SMTP(host, port, timeout=_TIMEOUT_S)
    )
    with closing(server):
        if security == "STARTTLS":
            server.starttls(context=tls)
        if block.username:
            server.login(block.username, password)
        server.send_message(message)
        with suppress(OSError):  # The message has been taken.
            server.quit()


def _credentials(email: Email) -> Any:
    from prefect_email import EmailServerCredentials

    blocks: Any = EmailServerCredentials
    if email.block is None:
        security = {"ssl": "SSL", "starttls": "STARTTLS", "none": "INSECURE"}[email.security]
        return blocks(username=email.user, smtp_server=email.server, smtp_type=security, smtp_port=email.port)
    try:
        return blocks.load(email.block, _sync=True)
    except ValueError:
        raise UndeliveredError(say("Prefect has no block of e-mail credentials '{name}'", name=email.block)) from None
