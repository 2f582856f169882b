"""The order of the stages that read and validate a dam's files."""

from pathlib import PurePosixPath

from resguardo.dam.model import Dam
from resguardo.findings import N_, InputError, collected, error, located, neutral, unknown_name
from resguardo.names import record_key, validation_of
from resguardo.records.quality.suites import shipped_suites
from resguardo.records.series import VARIABLES
from resguardo.store.artefacts import Artefact
from resguardo.tasks.records import double_mass, ingest, validate
from resguardo.tasks.results import StageResults
from resguardo.tasks.storms.basin_rain import record as basin_rain

_TEMPLATE_MARK = b"# Made up. Replace this file"
_SUITES = {
    "dates",
    "years",
    *VARIABLES,
    *(variable.quantity for variable in VARIABLES.values()),
    *shipped_suites(),
}


def read_files(results: StageResults, dam: Dam, broken: set[str]) -> None:
    own = _own_suites(results)

    def suites(*names: str) -> dict[str, bytes]:
        return {own[name]: results.sources.read(own[name]) for name in names if name in own}

    for key, kind, file in dam.curves():
        if key not in broken:
            with collected(results.findings), located(key=key):
                ingested = results.run(ingest.curve_job(key, kind, file, results.sources.read(file.path)))
                results.run(validate.curve_job(key, kind, file, ingested, suites(kind.suite)))
    for name, record in sorted(dam.records.items(), key=lambda named: bool(named[1].basin_rain or named[1].fill_from)):
        with collected(results.findings), located(key=record_key(name)):
            if record.basin_rain:
                ingested = _basin_rain(results, dam, name, "records" in broken)
            else:
                ingested = results.run(ingest.record_job(name, record.options, results.sources.read_all(record.path)))
            names = ("dates", "years", VARIABLES[record.variable].quantity, record.variable)
            daily = _daily_means(results, dam, name, "records" in broken) if record.fill_from else None
            results.run(validate.record_job(name, record, ingested, suites(*names), daily))
    for name, record in dam.records.items():
        if record.neighbours:
            with collected(results.findings), located(key=record_key(name, "neighbours")):
                _compare_with_neighbours(results, dam, name, "records" in broken)
    text = N_(
        "This is still the made-up file that `resguardo init` wrote. Put your data in it, and drop its first line."
    )
    results.findings += [
        neutral("workspace.made_up_data", text).at(file=path)
        for path, content in results.sources.contents.items()
        if content.startswith(_TEMPLATE_MARK)
    ]


def _other_record(results: StageResults, dam: Dam, name: str, other: str, some_are_broken: bool) -> Artefact:
    others = [one for one in dam.records if one != name]
    if other not in others and not some_are_broken:
        raise InputError(unknown_name("dam.unknown_name", other, others))
    if other not in others or validation_of(other) not in results.stages:
        raise InputError  # a record that was refused has its own finding
    return results.stages[validation_of(other)]


def _daily_means(results: StageResults, dam: Dam, name: str, some_are_broken: bool) -> Artefact:
    other = str(dam.records[name].fill_from)
    with located(key=record_key(name, "fill_from")):
        if other in dam.records and other != name and (held := dam.records[other].variable) != "daily_flow":
            text = N_("'{record}' holds {variable}. Name the station's record of daily_flow.")
            raise InputError(error("dam.wrong_record", text, record=other, variable=held))
        return _other_record(results, dam, name, other, some_are_broken)


def _compare_with_neighbours(results: StageResults, dam: Dam, name: str, some_are_broken: bool) -> None:
    others = {
        one: _other_record(results, dam, name, one, some_are_broken) for one in dam.records[name].neighbours or ()
    }
    if own := results.stages.get(validation_of(name)):
        results.run(double_mass.job({name: own, **others}))


def _basin_rain(results: StageResults, dam: Dam, name: str, some_are_broken: bool) -> Artefact:
    record = dam.records[name]
    assert record.basin_rain is not None
    variables = ["daily_rain", "rain", *["max_rain"] * (record.variable == "max_rain")]
    read = {gauge: its.variable for gauge, its in dam.records.items() if its.path}
    for gauge in record.basin_rain.gauges:
        with located(key=record_key(name, "basin_rain.gauges", gauge)):
            if gauge not in read and not some_are_broken:
                raise InputError(unknown_name("dam.unknown_name", gauge, read))
            if gauge in read and read[gauge] not in variables:
                text = N_("'{record}' holds {variable}, and this basin rain needs {wanted}. Name another record.")
                raise InputError(
                    error("dam.wrong_record", text, record=gauge, variable=read[gauge], wanted=record.variable)
                )
    if not all(validation_of(gauge) in results.stages for gauge in record.basin_rain.gauges):
        raise InputError  # a gauge that was refused has its own finding
    outline = record.basin_rain.outline
    with located(key=record_key(name, "basin_rain.outline")):
        files = {outline: results.sources.read(outline)} if outline else {}
    return results.run(basin_rain.job(name, record, results.tables, files))


def _own_suites(results: StageResults) -> dict[str, str]:
    """Paths of the workspace's expectation suites, by name. One that would never run is an error."""
    paths = {PurePosixPath(path).stem: path for path in results.sources.matching("config/expectations/*.json")}
    text = N_("No table is checked by a suite of this name. Rename it to one of: {names}.")
    results.findings += [
        error("suite.unknown", text, names=", ".join(sorted(_SUITES))).at(file=path)
        for name, path in paths.items()
        if name not in _SUITES
    ]
    return paths
