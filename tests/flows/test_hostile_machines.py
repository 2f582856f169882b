"""The refusals of Windows and of locked-down machines. They are simulated, so that they are tested on every system."""

import errno
import io
import os
import signal
import subprocess
import sys
import threading
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pandas as pd
import pytest

import resguardo
from resguardo import disk, workspace
from resguardo.cli import console
from resguardo.compiling import compiled
from resguardo.findings import InputError
from resguardo.flows import writers
from resguardo.flows.ranking import is_table_behind, rank_dams
from resguardo.flows.recording import mend_latest
from resguardo.flows.serving.held_files import HeldFiles
from resguardo.sources import Sources
from resguardo.store import files
from resguardo.store.status import read_json
from support import codes, command, errors, given, stored


class Windows:
    """Refuses to replace, rename or delete a file that is held, or a folder that has one, with the error of Windows."""

    def __init__(self, monkeypatch):
        self.holds = lambda path: False
        for module in (disk, workspace, writers):
            monkeypatch.setattr(module, "IS_WINDOWS", True)
        monkeypatch.setattr(disk, "PATIENCE_S", 0.2)
        for name in ("replace", "rename", "unlink", "rmdir"):
            monkeypatch.setattr(os, name, self._refusing(getattr(os, name)))

    def _refusing(self, function):
        def call(*paths, **options):
            if any(self.holds(Path(path)) for path in paths):
                raise PermissionError(errno.EACCES, "Access is denied", str(paths[0]))
            return function(*paths, **options)

        return call

    def hold(self, *held):
        self.holds = lambda path: any(path == one or path in one.parents for one in held)


@pytest.fixture
def windows(monkeypatch):
    return Windows(monkeypatch)


def refuse_opening(monkeypatch, is_refused):
    def opening(path, mode="r", *arguments, real=io.open, **options):
        if is_refused(str(path), mode):
            raise PermissionError(errno.EACCES, "Permission denied", str(path))
        return real(path, mode, *arguments, **options)

    monkeypatch.setattr(io, "open", opening)


def test_simultaneous_writes_of_one_table_all_succeed(windows, tmp_path):
    table = tmp_path / "table.parquet"
    windows.holds = lambda path: path == table and table.exists()  # Another writer is always reading it.
    with ThreadPoolExecutor(8) as pool:
        list(pool.map(lambda _: files.write_atomically(table, b"rows", durable=False), range(80)))
    assert [(path, path.read_bytes()) for path in tmp_path.iterdir()] == [(table, b"rows")]


def test_a_file_that_stays_open_is_named_with_its_kind_of_program(windows, tmp_path):
    files.write_atomically(table := tmp_path / "portfolio.parquet", b"old")
    windows.hold(table)
    with pytest.raises(InputError, match=r"portfolio\.parquet' cannot be changed\. It is probably open in a data tool"):
        files.write_atomically(table, b"new")
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"old"]


def test_an_antivirus_that_holds_everything_for_a_moment_stops_nothing(windows, own_site):
    tries = Counter()

    def at_first(path):
        tries[path] += 1
        return tries[path] <= 2 and path.is_relative_to(own_site.root)

    windows.holds = at_first
    runs = [own_site.run({"levels.crest": crest}) for crest in (105, 106)]
    assert [run["status"] for run in runs] == ["pass", "pass"]
    tries.clear()
    resguardo.prune(workspace=own_site.root, keep=1)
    assert [path.name for path in own_site.root.glob("results/runs/dam/*")] == [runs[1]["run"]]
    assert list(own_site.root.rglob("*.partial")) == []


@pytest.mark.parametrize("by_a_run", [True, False])
def test_a_held_copy_in_latest_is_announced_and_mended_later(windows, own_site, by_a_run):
    own_site.run()
    latest = own_site.results.latest_folder("dam")
    windows.hold(latest / "checks.parquet")
    result = own_site.run({"levels.crest": 102})
    [warning] = [finding["message"] for finding in result["findings"] if finding["code"] == "store.stale_copy"]
    assert result["status"] == "fail"
    assert warning.startswith("'results/latest/dam/checks.parquet' is out of date.") and "Power BI" in warning
    assert (latest / "OUT-OF-DATE.txt").read_text(encoding="utf-8-sig").strip() == warning
    assert read_json(latest / "manifest.json")["run"] == result["run"]
    assert [finding.message for finding in mend_latest(own_site.results)] == [warning]
    windows.hold()
    assert "store.stale_copy" not in codes(own_site.run()) if by_a_run else mend_latest(own_site.results) == []
    assert pd.read_parquet(latest / "checks.parquet").equals(stored(result, "checks"))
    assert not (latest / "OUT-OF-DATE.txt").exists()


def test_serve_replaces_the_portfolios_table_once_it_is_free(windows, own_site):
    place, table = workspace.Workspace(own_site.root), own_site.results.root / "portfolio.parquet"
    rank_dams(place, "dams")
    os.utime(table, (0, 0))
    own_site.run()
    windows.hold(table)
    with pytest.raises(InputError, match="cannot be changed"):
        rank_dams(place, "dams")
    windows.hold()
    HeldFiles(place, "dams", print).mend()
    assert (list(pd.read_parquet(table)["status"]), is_table_behind(place)) == (["pass"], False)


def test_a_run_with_an_open_file_is_not_pruned_by_half(windows, own_site):
    first, _ = (own_site.run({"levels.crest": crest})["run"] for crest in (105, 106))
    windows.hold(own_site.results.run_folder("dam", first) / "checks.parquet")
    with pytest.raises(InputError, match=f"{first}' cannot be changed"):
        resguardo.prune(workspace=own_site.root, keep=1)
    assert own_site.results.damaged_files(own_site.results.manifest("dam", first)) == []


def test_a_read_that_meets_a_replace_is_tried_again(windows, monkeypatch, tmp_path):
    (path := tmp_path / "status.json").write_bytes(b"[1]")
    turns = iter([True, True, False] * 3)
    refuse_opening(monkeypatch, lambda name, mode: name == str(path) and next(turns))
    found = read_json(path), files.file_sha256(path), Sources(tmp_path).read(path.name)
    assert found == ([1], files.sha256(b"[1]"), b"[1]")


@pytest.mark.parametrize("mode", ["rb", "ab"])
def test_only_a_writer_counts_as_a_writer(windows, monkeypatch, tmp_path, mode):
    (path := tmp_path / "peaks.csv").touch()
    if sys.platform != "win32":  # Windows gives error 32 if a handle has an access that the new one does not share.
        needed = {"rb": 0x1, "ab": 0x2}[mode]
        monkeypatch.setattr(writers, "_error_of_opening", lambda path, access, sharing: 0 if sharing & needed else 32)
    with path.open(mode):
        assert writers.is_being_written(path, 0) == (mode == "ab")


def test_floods_whose_names_differ_by_case_or_are_very_long_have_files_of_their_own(own_site):
    floods = {"pmf": given("design", 50), "PMF": given("extreme", 70), "f" * 250: given("design", 40)}
    result = own_site.run({"floods": floods})
    manifest = own_site.results.manifest("dam", result["run"])
    names = {path.name.lower() for path in own_site.results.latest_folder("dam").glob("*.parquet")}
    assert len(names) == len(manifest.tables) and "checks.parquet" in names
    assert own_site.results.damaged_files(manifest) == []


@pytest.mark.parametrize("name", ["AUX", "com1", "nul.old", "Alto ", "Alto.."])
def test_a_name_that_windows_reserves_or_trims_is_refused_only_there(monkeypatch, name):
    for is_windows in (True, False):
        monkeypatch.setattr(disk, "IS_WINDOWS", is_windows)
        assert len(workspace.name_problems(f"config/dams/{name}.yaml")) == is_windows
        assert workspace.name_problems("config/dams/Conchas S.A..yaml") == []


def test_two_dams_that_would_share_a_folder_are_refused(windows, own_site):
    for name in ("Presa S.A", "Presa S.A."):
        own_site.dam(name=name)
    assert [codes(own_site.run(name=name)) for name in ("Presa S.A", "Presa S.A.")] == [{"workspace.two_files"}] * 2


@pytest.mark.parametrize(
    ("path", "expected"),
    [
        ("C:\\dams\\config/../data/a.csv", "\\\\?\\C:\\dams\\data\\a.csv"),
        ("\\\\server\\share\\S.A.\\a.csv", "\\\\?\\UNC\\server\\share\\S.A\\a.csv"),
        ("\\\\?\\C:\\dams", "\\\\?\\C:\\dams"),
    ],
)
def test_the_extended_form_of_a_path(path, expected):
    assert disk.extended(path) == expected
    assert str(disk.ordinary(Path(expected))) in ("C:\\dams\\data\\a.csv", "\\\\server\\share\\S.A\\a.csv", "C:\\dams")


@pytest.mark.skipif(sys.platform == "win32", reason="stands in for the extended form, which is real there")
def test_paths_over_260_characters_are_reached_in_the_extended_form(windows, monkeypatch, own_site):
    monkeypatch.setattr(disk, "extended", lambda path: "/" + path if path[1] != "/" else path)  # POSIX allows //tmp.
    deep = own_site.write(f"data/{'d' * 230}/peaks.csv", b"")
    (own_site.root / "data/peaks.csv").replace(deep)
    own_site.dam({"records.gauge.path": "data/*/peaks.csv"}, name="n" * 200)
    refuse_opening(monkeypatch, lambda name, mode: len(name) > 259 and not name.startswith("//"))
    result = own_site.run(name="n" * 200)
    assert (errors(result), result["status"]) == ([], "pass")
    assert own_site.results.damaged_files(own_site.results.manifest("n" * 200, result["run"])) == []


@pytest.mark.parametrize("arguments", [["run"], ["serve", "--port", "0"], ["prune"]])
def test_a_read_only_workspace_gets_a_plain_message(monkeypatch, tmp_path, arguments):
    resguardo.init(tmp_path)
    for folder in ("prefect", "locks"):
        (tmp_path / "results" / folder).mkdir(parents=True)

    def opening(path, flags, *rest, real=os.open, **options):
        if str(tmp_path) in str(path) and flags & (os.O_WRONLY | os.O_RDWR):
            raise OSError(errno.EROFS, "Read-only file system", str(path))
        return real(path, flags, *rest, **options)

    monkeypatch.setattr(os, "open", opening)
    refuse_opening(monkeypatch, lambda name, mode: str(tmp_path) in name and mode[0] != "r")
    result = command(*arguments, "--workspace", tmp_path)
    assert result.exit_code == 2
    assert "cannot be written" in result.output and "disk space" not in result.output


def doubled(value):
    return 2 * value


@pytest.mark.parametrize("fault", ["no folder", "full disk", "damaged"])
def test_no_fault_of_numbas_cache_stops_a_calculation(monkeypatch, tmp_path, fault):
    def refuse(*_, **__):
        raise OSError(errno.ENOSPC if fault == "full disk" else errno.EACCES, "Refused")

    monkeypatch.setattr("numba.config.CACHE_DIR", str(tmp_path))
    if fault == "damaged":
        compiled()(doubled)(1)
        [index] = tmp_path.rglob("*.nbi")
        index.write_bytes(b"torn")
    else:
        monkeypatch.setattr(os, "mkdir" if fault == "no folder" else "replace", refuse)
        monkeypatch.setattr(Path, "touch", refuse if fault == "no folder" else Path.touch)
    assert compiled()(doubled)(21) == 42


def test_an_old_code_page_keeps_the_meaning_of_signs(monkeypatch):
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(pipe := io.BytesIO(), encoding="cp1252"))
    console.prepare_output()
    print("Peña: −0.5 m ≥ 2 m³, Čierny 水", end="", flush=True)
    assert pipe.getvalue().decode("cp1252") == "Peña: -0.5 m >= 2 m³, Cierny \\u6c34"


@pytest.mark.parametrize(
    ("event", "is_service", "stops"), [(2, False, True), (5, False, True), (5, True, False), (6, True, True)]
)
def test_a_closed_console_stops_the_command_but_a_log_off_does_not_stop_a_service(
    monkeypatch, event, is_service, stops
):
    stopped, before = threading.Event(), signal.signal(signal.SIGINT, lambda *_: stopped.set())
    monkeypatch.setattr(console, "_LONGEST_STOP_S", 0.01)
    try:
        assert console.on_console_event(event, is_service)
    finally:
        signal.signal(signal.SIGINT, before)
    assert stopped.is_set() == stops


def test_a_lost_terminal_or_ctrl_break_acts_as_ctrl_c():
    script = (
        "import signal; from resguardo.cli.console import stop_in_order\n"
        "signal.signal(number := getattr(signal, 'SIGHUP', None) or signal.SIGBREAK, signal.SIG_DFL); stop_in_order()\n"
        "try: signal.raise_signal(number)\n"
        "except KeyboardInterrupt: print('in order')"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "in order"
