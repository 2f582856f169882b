"""The order of the stages that read and validate a dam's files."""

from pathlib import PurePosixPath

from resguardo.dam.model import Dam
from resguardo.findings import InputError, collected, error, located, neutral, unknown_name
from resguardo.records.quality.suites import shipped_suites
from resguardo.records.series import VARIABLES
from resguardo.store.artefacts import Artefact
from resguardo.tasks.records import double_mass, ingest, validate
from resguardo.tasks.results import Ledger
from resguardo.tasks.storms.basin_rain import record as basin_rain

_TEMPLATE_MARK = b"# Made up. Replace this file"
_SUITES = {
    "dates",
    "years",
    *VARIABLES,
    *(variable.quantity for variable in VARIABLES.values()),
    *shipped_suites(),
}


def read_files(ledger: Ledger, dam: Dam, broken: set[str]) -> None:
    own = _own_suites(ledger)

    def suites(*names: str) -> dict[str, bytes]:
        return {own[name]: ledger.sources.read(own[name]) for name in names if name in own}

    for key, kind, file in dam.curves():
        if key not in broken:
            with collected(ledger.findings), located(key=key):
                ingested = ledger.run(ingest.curve_job(key, kind, file, ledger.sources.read(file.path)))
                ledger.run(validate.curve_job(key, kind, file, ingested, suites(kind.suite)))
    for name, record in sorted(dam.records.items(), key=lambda named: bool(named[1].basin_rain or named[1].fill_from)):
        with collected(ledger.findings), located(key=f"records.{name}"):
            if record.basin_rain:
                ingested = _basin_rain(ledger, dam, name, "records" in broken)
            else:
                ingested = ledger.run(ingest.record_job(name, record.options, ledger.sources.read_all(record.path)))
            names = ("dates", "years", VARIABLES[record.variable].quantity, record.variable)
            daily = _daily_means(ledger, dam, name, "records" in broken) if record.fill_from else None
            ledger.run(validate.record_job(name, record, ingested, suites(*names), daily))
    for name, record in dam.records.items():
        if record.neighbours:
            with collected(ledger.findings), located(key=f"records.{name}.neighbours"):
                _compare_with_neighbours(ledger, dam, name, "records" in broken)
    text = "This is still the made-up file that `resguardo init` wrote. Put your data in it, and drop its first line."
    ledger.findings += [
        neutral("workspace.made_up_data", text).at(file=path)
        for path, content in ledger.sources.contents.items()
        if content.startswith(_TEMPLATE_MARK)
    ]


def _other_record(ledger: Ledger, dam: Dam, name: str, other: str, some_are_broken: bool) -> Artefact:
    others = [one for one in dam.records if one != name]
    if other not in others and not some_are_broken:
        raise InputError(unknown_name("dam.unknown_name", other, others))
    if other not in others or f"validate:records.{other}" not in ledger.stages:
        raise InputError  # a record that was refused has its own finding
    return ledger.stages[f"validate:records.{other}"]


def _daily_means(ledger: Ledger, dam: Dam, name: str, some_are_broken: bool) -> Artefact:
    other = str(dam.records[name].fill_from)
    with located(key=f"records.{name}.fill_from"):
        if other in dam.records and other != name and (held := dam.records[other].variable) != "daily_flow":
            text = "'{record}' holds {variable}. Name the station's record of daily_flow."
            raise InputError(error("dam.wrong_record", text, record=other, variable=held))
        return _other_record(ledger, dam, name, other, some_are_broken)


def _compare_with_neighbours(ledger: Ledger, dam: Dam, name: str, some_are_broken: bool) -> None:
    others = {one: _other_record(ledger, dam, name, one, some_are_broken) for one in dam.records[name].neighbours or ()}
    if own := ledger.stages.get(f"validate:records.{name}"):
        ledger.run(double_mass.job({name: own, **others}))


def _basin_rain(ledger: Ledger, dam: Dam, name: str, some_are_broken: bool) -> Artefact:
    record = dam.records[name]
    assert record.basin_rain is not None
    variables = ["daily_rain", "rain", *["max_rain"] * (record.variable == "max_rain")]
    read = {gauge: its.variable for gauge, its in dam.records.items() if its.path}
    for gauge in record.basin_rain.gauges:
        with located(key=f"records.{name}.basin_rain.gauges.{gauge}"):
            if gauge not in read and not some_are_broken:
                raise InputError(unknown_name("dam.unknown_name", gauge, read))
            if gauge in read and read[gauge] not in variables:
                text = "'{record}' holds {variable}, and this basin rain needs {wanted}. Name another record."
                raise InputError(
                    error("dam.wrong_record", text, record=gauge, variable=read[gauge], wanted=record.variable)
                )
    if not all(f"validate:records.{gauge}" in ledger.stages for gauge in record.basin_rain.gauges):
        raise InputError  # a gauge that was refused has its own finding
    outline = record.basin_rain.outline
    with located(key=f"records.{name}.basin_rain.outline"):
        files = {outline: ledger.sources.read(outline)} if outline else {}
    return ledger.run(basin_rain.job(name, record, ledger.tables, files))


def _own_suites(ledger: Ledger) -> dict[str, str]:
    """Paths of the workspace's expectation suites, by name. One that would never run is an error."""
    paths = {PurePosixPath(path).stem: path for path in ledger.sources.matching("config/expectations/*.json")}
    text = "No table is checked by a suite of this name. Rename it to one of: {names}."
    ledger.findings += [
        error("suite.unknown", text, names=", ".join(sorted(_SUITES))).at(file=path)
        for name, path in paths.items()
        if name not in _SUITES
    ]
    return paths
