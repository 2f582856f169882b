"""The served documents and the guard, on servers that these tests start on 127.0.0.1."""

import re
import socket
from urllib.parse import urljoin

import httpx
import pytest
from websockets.exceptions import InvalidStatus
from websockets.sync.client import connect

from resguardo.dam.schedule import WorkspaceSettings
from resguardo.flows.context import RunContext
from resguardo.flows.ranking import rank_dams
from resguardo.flows.web.addresses import advertise_pages, report_address
from resguardo.flows.web.pages import pages_alone
from resguardo.workspace import Workspace
from support import Site

RUN = "runs/dam/20300101-000000-000000"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    site = Site(tmp_path_factory.mktemp("pages"))
    for name in ("portfolio.html", f"{RUN}/report.html", f"{RUN}/report.xlsx", "latest/dam/report.html"):
        site.write(f"results/{name}", name)
    for name in ("report.html", "1/report.html", "results/prefect/prefect.db", f"results/{RUN}/manifest.json"):
        site.write(name, "private")
    return site.root / "results"


@pytest.fixture(scope="module")
def url(folder):
    with pages_alone(folder, "127.0.0.1", 0, None) as port:
        yield f"http://127.0.0.1:{port}"


@pytest.mark.parametrize(
    "name", ["portfolio.html", f"{RUN}/report.html", f"{RUN}/report.xlsx", "latest/dam/report.html"]
)
def test_a_document_is_served_in_a_sandbox_without_scripts(url, name):
    answer = httpx.get(f"{url}/results/{name}")
    policy = answer.headers["content-security-policy"]
    assert answer.text == name
    assert policy.startswith("sandbox")
    assert not re.search("allow-(scripts|same-origin|forms)", policy)


@pytest.mark.parametrize(
    "name",
    [
        *("prefect/prefect.db", f"{RUN}/manifest.json", f"{RUN}/", "%2e%2e/report.html", "latest/a%00/report.html"),
        *("latest/..%2f../report.html", "latest/dam%5c..%5c..%5c../report.html", "runs/..%2f../1/report.html"),
    ],
)
def test_no_other_file_is_served(url, name):
    assert httpx.get(f"{url}/results/{name}").status_code == 404


def test_a_link_on_the_disk_is_not_followed(url, folder):
    try:
        (folder / "latest/linked").symlink_to(folder.parent, target_is_directory=True)
    except OSError:
        pytest.skip("this user may not make links")
    assert httpx.get(f"{url}/results/latest/linked/report.html").status_code == 404


def test_with_a_password_any_proxy_works_and_only_the_pages_ask_for_it(folder):
    proxied = {"Host": "dams.example.org", "Origin": "https://dams.example.org"}
    with (
        pages_alone(folder, "127.0.0.1", 0, "ana:añil") as port,
        httpx.Client(base_url=f"http://127.0.0.1:{port}", headers=proxied) as client,
    ):
        tries = (None, ("ana", "other"), ("ana", "añil"))
        assert [client.get("/results/portfolio.html", auth=auth).status_code for auth in tries] == [401, 401, 200]
        for outside in ("/", "/results", "/results%2Fportfolio.html"):
            answer = client.get(outside)
            assert (answer.is_success, "www-authenticate" in answer.headers) == (False, False)


def test_the_pages_move_aside_if_the_joined_server_has_their_port(folder):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        wanted = taken.getsockname()[1]
        with pages_alone(folder, "127.0.0.1", wanted, None) as port:
            assert httpx.get(f"http://127.0.0.1:{port}", follow_redirects=True).text == "portfolio.html"


@pytest.mark.parametrize(
    ("headers", "status"),
    [
        ({}, 200),
        ({"Host": "localhost:8080", "Origin": "http://localhost:8080"}, 200),  # through an SSH tunnel
        ({"Host": "[::1]:4200"}, 200),
        ({"Host": "other.example"}, 403),
        ({"Host": "127.0.0.1.other.example"}, 403),
        ({"Host": "other.example", "Origin": "http://other.example"}, 403),
        ({"Origin": "http://other.example"}, 403),
        ({"Origin": "http://127.0.0.1:1"}, 403),
        ({"Origin": "null"}, 403),
    ],
)
def test_without_a_password_only_our_own_host_and_origin_are_answered(url, api_url, headers, status):
    assert httpx.get(f"{url}/results/portfolio.html", headers=headers).status_code == status
    assert httpx.post(f"{api_url}/flows/count", json={}, headers=headers, timeout=60).status_code == status


def test_a_websocket_of_another_site_is_refused(api_url):
    address, options = f"ws{api_url.removeprefix('http')}/events/out", {"subprotocols": ["prefect"], "proxy": None}
    with connect(address, origin=api_url.removesuffix("/api"), **options) as own:
        assert own.response.status_code == 101
    with pytest.raises(InvalidStatus, match="403"), connect(address, origin="http://other.example", **options):
        pass


def test_the_links_of_the_portfolio_and_of_alerts_lead_to_the_report(own_site):
    result = own_site.run({"records": None, "floods": None}, name="Peña #1 (50%)", report=True)
    workspace = Workspace.at(own_site.root)
    rank_dams(workspace, "dams")
    context = RunContext(workspace, WorkspaceSettings())
    assert report_address(result, context) is None
    with pages_alone(workspace.results, "127.0.0.1", 0, None) as port:
        advertise_pages(workspace.results, f"http://127.0.0.1:{port}")
        page = f"http://127.0.0.1:{port}/results/portfolio.html"
        links = [urljoin(page, link) for link in re.findall('<a href="([^"]+)"', httpx.get(page).text)]
        assert links[0] == report_address(result, context)
        folder = own_site.results.run_folder(result["dam"], result["run"])
        documents = [(folder / name).read_bytes() for name in ("report.html", "report.xlsx")]
        assert [httpx.get(link).content for link in links] == documents
    context.settings = WorkspaceSettings(public_address="https://example.org/dams/")
    assert report_address({"report": None}, context) == "https://example.org/dams/results/portfolio.html"
