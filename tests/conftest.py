import gc
import os
import shutil

import pytest
from hypothesis import HealthCheck, settings

from resguardo.flows.runtime.environment import prefect_home, prepare_environment
from resguardo.flows.runtime.server import own_server
from support import ROOT, Site
from support.verification import PageWriter

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=40,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")
os.environ.pop("PREFECT_API_URL", None)
LONG_FILES = (
    *("test_serve", "test_service", "test_faults", "test_portfolio"),
    *("test_commands", "test_manual", "test_in_a_browser"),
)
# A whole dam takes about a second, so `make quick` evaluates them only in these files, which touch every stage.
QUICK_DAMS = {
    *("test_checks", "test_bad_input", "test_quality", "test_waves", "test_gravity_sections", "test_pool_levels"),
    *("test_energy_and_control", "test_formulas_on_their_ground", "test_rain_samples", "test_stored_formats"),
}
OWN_WORKSPACES = ("test_whole_dams", "test_larger_floods_in_the_file")  # they evaluate whole dams without `site`


def pytest_addoption(parser):
    parser.addoption("--write-verification", action="store_true", help="Write docs/reference/verification.md.")


def pytest_configure(config):
    config.addinivalue_line("markers", "reference(subject): its comparisons go on the verification page")
    config.addinivalue_line("markers", "slow: `make quick` leaves it out")
    if config.getoption("--write-verification"):
        config.pluginmanager.register(PageWriter())


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Mark the tests that `make quick` leaves out. The long files go first, so that the processes end together."""
    for item in items:
        file, fixtures = item.path.stem, set(item.fixturenames)
        has_dams = file in OWN_WORKSPACES or (fixtures & {"shared_results", "own_site"} and file not in QUICK_DAMS)
        if has_dams or "shared_server" in fixtures or (file in LONG_FILES and file != "test_manual"):
            item.add_marker(pytest.mark.slow)
    items.sort(key=lambda item: item.path.stem not in LONG_FILES)


def pytest_collection_finish():
    """The collector otherwise spends a tenth of the run walking the libraries' objects."""
    gc.freeze()
    gc.set_threshold(20_000)


@pytest.fixture(scope="session", autouse=True)
def prefect_results(tmp_path_factory):
    """Keeps Prefect out of the user's home folder."""
    results = tmp_path_factory.mktemp("results")
    prefect_home(results).mkdir()
    prepare_environment(results)
    return results


@pytest.fixture(scope="session")
def shared_server(prefect_results):
    with own_server(prefect_home(prefect_results), lambda text: None) as server:
        server.wait_until_ready()
        yield server.api_url


@pytest.fixture
def api_url(shared_server, monkeypatch):
    """One server for all the tests that need any: each start costs ten seconds."""
    monkeypatch.setenv("PREFECT_API_URL", shared_server)
    return shared_server


@pytest.fixture(scope="session")
def shared_results(tmp_path_factory):
    """Tests share one store, so that each pays only for what it changes."""
    return tmp_path_factory.getbasetemp() / "shared-results"


@pytest.fixture
def site(tmp_path, shared_results):
    return Site(tmp_path, shared_results)


@pytest.fixture
def own_site(tmp_path):
    return Site(tmp_path)


@pytest.fixture
def wrong_physics(site):
    """Runs a made-up dam that once passed because a source was followed past the physics."""

    def run(case, dam="wrong", **options):
        shutil.copytree(ROOT / "tests/cases/wrong_physics" / case, site.root, dirs_exist_ok=True)
        return site.run(name=dam, **options)

    return run
