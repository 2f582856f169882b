"""Starting and stopping `serve`."""

import os
import threading
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import replace
from importlib import import_module

from filelock import FileLock, Timeout

from resguardo.findings import N_, InputError, error
from resguardo.flows.runtime.server import Address, KeptServer
from resguardo.flows.runtime.session import close_abandoned_runs, connected_to, prefect_session, prepare_home
from resguardo.flows.web.addresses import advertise_pages, page_at
from resguardo.flows.web.guard import is_loopback
from resguardo.flows.web.pages import pages_alone
from resguardo.report.language import say
from resguardo.store.files import unwritable
from resguardo.workspace import Workspace


def serve(
    workspace: Workspace,
    address: Address,
    dask: str | None,
    lang: str | None,
    log: Callable[[str], None],
    stop: threading.Event,
) -> None:
    from resguardo.dam.reading.loading import load_settings

    _refuse_open_door(address)
    if not (workspace.root / "config").is_dir():
        workspace.dam_files()  # raises, saying how to make a workspace
    home = prepare_home(workspace.results)
    with ExitStack() as stack:
        try:
            stack.enter_context(FileLock(workspace.results / "prefect/serve.lock", blocking=False))
        except Timeout:
            raise InputError(error("serve.twice", "This workspace is already being served. Stop that first.")) from None
        except OSError as problem:
            raise unwritable(workspace.results / "prefect", problem) from None
        settings = load_settings(workspace)
        log(say("Starting Prefect"))
        joined = os.environ.get("PREFECT_API_URL")
        if not joined and not home.is_relative_to(workspace.results):
            log(say("The workspace is on a network drive, so Prefect's database is in {folder}.", folder=str(home)))
        kept = (
            None if joined else stack.enter_context(KeptServer(home, log, replace(address, results=workspace.results)))
        )
        server = kept.server if kept else None
        service_module = import_module("resguardo.flows.serving.service")  # while the server starts
        if server:
            server.wait_until_ready()
        stack.enter_context(connected_to(server.api_url if server else str(joined)))
        service = service_module.Service(workspace, settings, dask, lang, log, kept)
        stack.callback(close_abandoned_runs, service.name, only_served=server is None)
        site = _ui_address(server.api_url) if server else _serve_pages(stack, workspace, address)
        advertise_pages(workspace.results, site)
        log(say("The portfolio and the reports are at {address}", address=page_at(settings.public_address or site)))
        service.start()
        if server:
            server.advertise()
        log(say("The Prefect UI is at {address}", address=_ui_address(server.api_url if server else str(joined))))
        log(say("Watching {folder}. Ctrl-C stops.", folder=str(workspace.root)))
        service.run_until(stop)


def _serve_pages(stack: ExitStack, workspace: Workspace, address: Address) -> str:
    """Serve the reports behind the password of the server that was joined. Return their site's address."""
    password = os.environ.get("PREFECT_SERVER_API_AUTH_STRING") or os.environ.get("PREFECT_API_AUTH_STRING")
    port = stack.enter_context(pages_alone(workspace.results, address.host, address.port, password))
    return _ui_address(address.api_url(str(port)))


def send_test(workspace: Workspace, log: Callable[[str], None]) -> None:
    from resguardo.dam.reading.loading import load_settings
    from resguardo.flows.alerts.delivery import try_channels
    from resguardo.flows.context import RunContext

    context = RunContext(workspace, load_settings(workspace))
    prepare_home(workspace.results)
    with ExitStack() as stack:
        if context.settings.email and context.settings.email.block:  # Only a server can give the block.
            stack.enter_context(prefect_session(workspace.results, lambda: None, log))
        try_channels(context, log)


def _ui_address(api_url: str) -> str:
    if "api.prefect.cloud" in api_url:
        page = api_url.replace("api.prefect.cloud/api", "app.prefect.cloud")
        return page.replace("/accounts/", "/account/").replace("/workspaces/", "/workspace/")
    return api_url.rstrip("/").removesuffix("/api")


def _refuse_open_door(address: Address) -> None:
    user, _, password = os.environ.get("PREFECT_SERVER_API_AUTH_STRING", "").partition(":")
    if not (is_loopback(address.host) or (user and password)):
        text = N_(
            "On {host}, anyone on the network could read the results and start runs. Set the environment variable "
            "PREFECT_SERVER_API_AUTH_STRING to user:password first."
        )
        raise InputError(error("serve.no_password", text, host=address.host))
