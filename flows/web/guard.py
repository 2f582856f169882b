"""Keeps other web sites away from a server that has no password.

Any page that the user opens can make the browser send requests to this machine. It then gives its own `Origin`, or,
if it has pointed its name at this machine, its own `Host`.
"""

import ipaddress
import re

from starlette.datastructures import Headers
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Receive, Scope, Send

from resguardo.report.language import Display, displayed, say

_HOST = re.compile(r"(?:\[(?P<ipv6>[0-9a-f:]+)\]|(?P<name>[a-z0-9.]+))(?::[0-9]+)?")


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"


def _is_our_own(headers: Headers) -> bool:
    """The port may be any, since an SSH tunnel changes it. A program that is not a browser gives no origin."""
    hosts = [host.lower() for host in headers.getlist("host")]
    if len(hosts) != 1 or not (host := _HOST.fullmatch(hosts[0])):
        return False
    origins = {origin.lower() for origin in headers.getlist("origin")}
    return is_loopback(host["ipv6"] or host["name"]) and origins <= {f"http://{hosts[0]}"}


def guarded(app: ASGIApp, password: str | None, display: Display) -> ASGIApp:
    """With a password, other sites can do nothing, and a proxy may pass on any name."""
    if password:
        return app
    with displayed(display):
        text = say(
            "Without a password, this server answers only at 127.0.0.1 or localhost, and only to its own pages. To "
            "reach it by another name or through a proxy, set PREFECT_SERVER_API_AUTH_STRING to user:password."
        )

    async def guard(scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "lifespan" or _is_our_own(Headers(scope=scope)):
            await app(scope, receive, send)
        elif scope["type"] == "websocket":
            await send({"type": "websocket.close"})  # Before it is accepted, this answers 403.
        else:
            await PlainTextResponse(text, 403)(scope, receive, send)

    return guard
