"""The order of the stages that read the dams upstream.

Their files are read through this dam's own sources, so that a change in any of them re-evaluates this dam too.
"""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import PurePosixPath

from resguardo.dam.floods.kinds import Flood
from resguardo.dam.model import Dam
from resguardo.dam.reading.loading import DamFile, load_dam
from resguardo.dam.rules.plan import PlannedScenario
from resguardo.dam.rules.rule_set import BASE_SCENARIO
from resguardo.dam.runoff.network import DamUpstream, is_fed
from resguardo.dam.runoff.rain_flood import RainFlood
from resguardo.findings import (
    N_,
    Finding,
    InputError,
    collected,
    error,
    errors_among,
    located,
    refuse_if_errors,
    unknown_name,
)
from resguardo.names import flood_key, stage_name
from resguardo.sources import Sources
from resguardo.tasks.doubts.doubt import is_under
from resguardo.tasks.job import TableRef
from resguardo.tasks.records.stages import read_files
from resguardo.tasks.results import StageResults
from resguardo.tasks.routing import reservoir
from resguardo.tasks.routing.works_stages import works_inputs
from resguardo.tasks.runoff.observed_stages import calibrate_flood, calibrated_tables
from resguardo.tasks.runoff.upstream import other_dam
from resguardo.tasks.runoff.upstream.doubts import told_below
from resguardo.workspace import DAMS

_ONLY_BASE = {BASE_SCENARIO: PlannedScenario({})}
_OF_A_BASIN = ("basin", "network", "observed")


def link_dams_upstream(results: StageResults, name: str, flood: Flood) -> None:
    """Read each dam upstream, and store its `file`, its `works` and its `flood` among the tables of its element."""
    problems: list[Finding] = []
    linker = _Linker(results)
    for part, element in _dams_in(flood):
        key = flood_key(name, "network", part)
        with collected(problems), located(key=f"{key}.dam"):
            linker.refuse_loops((element.dam,))
            results.findings += [finding.at(key=key) for finding in linker.link(key, part, flood)]
    refuse_if_errors(problems)


def upstream_tables(results: StageResults, name: str, flood: Flood) -> dict[str, TableRef]:
    """Return the tables of the dams upstream, by their keys within the flood."""
    own = flood_key(name) + "."
    prefixes = tuple(flood_key(name, "network", part) + "." for part, _ in _dams_in(flood))
    return {key.removeprefix(own): table for key, table in results.tables.items() if key.startswith(prefixes)}


def linked_dams(results: StageResults, name: str) -> list[str]:
    """Return the names of the files of all the dams upstream in a flood's network."""
    files = (
        done
        for stage, done in results.stages.items()
        if stage.startswith(stage_name("upstream", flood_key(name, "network")) + ".")
    )
    return sorted({results.store.rows(done.tables["file"])[0]["name"] for done in files})


def load_dam_upstream(sources: Sources, name: str) -> DamFile:
    """Load a dam upstream as it is built, without its alternatives."""
    file = load_dam(sources, _path_of(sources, name))
    return replace(file, dam=file.dam and file.dam.model_copy(update={"alternatives": {}}))


def _dams_in(flood: Flood) -> Iterator[tuple[str, DamUpstream]]:
    network = flood.network if isinstance(flood, RainFlood) else {}
    return ((part, element) for part, element in network.items() if isinstance(element, DamUpstream))


def _path_of(sources: Sources, name: str) -> str:
    paths = sources.matching(f"{DAMS}/{name}.y*ml")
    if not any(PurePosixPath(path).stem == name for path in paths):
        names = [PurePosixPath(path).stem for path in sources.matching(f"{DAMS}/*.y*ml")]
        raise InputError(unknown_name("dam.unknown_name", name, names))
    return paths[0]


def _refuse_if_wrong(file: DamFile, findings: list[Finding]) -> None:
    if problems := errors_among(findings):
        text = N_("The dam upstream, in {path}, was refused. Correct it first.")
        raise InputError(error("upstream.refused", text, path=file.path), *map(file.place, problems))


def _bear_on_release(findings: list[Finding], brought: str | None) -> Iterator[Finding]:
    """Yield the findings about the flow that is routed through the dam.

    Other findings affect the dam below only through the verdict of the dam upstream.
    """
    keys = ("storage", "outlets", "operation.rule", *(flood_key(brought, key) for key in _OF_A_BASIN if brought))
    return (found for found in findings if not found.key or any(is_under(found.key, key) for key in keys))


class _Linker:
    """Reads the dams upstream in the network of one flood."""

    def __init__(self, results: StageResults) -> None:
        self._ledger = results
        self._files: dict[str, DamFile] = {}
        self._linked: set[str] = set()

    def _dam(self, name: str) -> Dam:
        if name not in self._files:
            self._files[name] = load_dam_upstream(self._ledger.sources, name)
        file = self._files[name]
        _refuse_if_wrong(file, file.findings)
        assert file.dam is not None
        return file.dam

    def refuse_loops(self, below: tuple[str, ...]) -> None:
        """Refuse dams that are upstream of each other.

        `below` lists the dams from downstream to upstream, and ends with the dam that is checked.
        """
        floods = self._dam(below[-1]).floods.values()
        for name in dict.fromkeys(element.dam for flood in floods for _, element in _dams_in(flood)):
            if name in below:
                text = N_("Each of these dams has the next upstream, which goes round in a loop: {loop}. Correct one.")
                raise InputError(error("upstream.loop", text, loop=" → ".join([*below[below.index(name) :], name])))
            self.refuse_loops((*below, name))

    def link(self, key: str, part: str, flood: Flood) -> list[Finding]:
        """Read one dam upstream, and return the doubts that its files raise."""
        assert isinstance(flood, RainFlood)
        element = flood.network[part]
        assert isinstance(element, DamUpstream)
        if element.dam in self._linked:
            text = N_("The dam '{dam}' is upstream twice, perhaps once by way of another dam. Remove one mention.")
            raise InputError(error("upstream.twice", text, dam=element.dam))
        self._linked.add(element.dam)
        dam, file = self._dam(element.dam), self._files[element.dam]
        results, own = self._ledger, self._ledger.branch()
        own.reading = results.reading.upstream.get(element.dam) if results.reading else None
        dam = own.reading.change(dam) if own.reading else dam
        floods = {name: own for name, own in dam.floods.items() if isinstance(own, RainFlood)}
        brought = None if is_fed(part, flood.network) else _flood_of(element, list(floods))
        curves = [curve for curve, _, _ in floods[brought].basin_curves()] if brought else []

        of_floods = {curve for curve, _, _ in dam.curves() if curve.startswith("floods.")}
        unused = of_floods - {flood_key(brought, curve) for curve in curves if brought}
        read_files(own, dam.model_copy(update={"records": {}}), unused)
        _refuse_if_wrong(file, own.findings)
        with collected(own.findings):
            own.run(reservoir.job(dam, _ONLY_BASE, works_inputs(own, dam)))
            if brought:
                calibrate_flood(own, brought, floods[brought])
        _refuse_if_wrong(file, own.findings)
        doubts = list(told_below(_bear_on_release([*file.findings, *own.findings], brought), dam, element.dam))
        results.stages |= {f"{stage} ({element.dam})": artefact for stage, artefact in own.stages.items()}
        results.tables |= {f"{key}.works.{name}": table for name, table in works_inputs(own, dam).items()}
        if brought:
            names = {curve: flood_key(brought, curve, "curve") for curve in curves}
            names |= {fitted: flood_key(brought, fitted) for fitted in calibrated_tables(floods[brought])}
            results.tables |= {f"{key}.flood.{name}": own.tables[table] for name, table in names.items()}
        content = dam.model_dump(mode="json", exclude_unset=True) if own.reading else file.yaml.content
        results.run(other_dam.job(key, element.dam, content, brought))
        for above, _ in _dams_in(floods[brought]) if brought else ():
            assert brought is not None
            doubts += self.link(f"{key}.flood.network.{above}", above, floods[brought])
        return doubts


def _flood_of(element: DamUpstream, names: list[str]) -> str:
    if element.flood is not None and element.flood not in names:
        raise InputError(unknown_name("dam.unknown_name", element.flood, names))
    if not names:
        text = N_("'{dam}' has no flood from rain to describe its basin. Add its sub-basins here, draining `to` it.")
        raise InputError(error("upstream.no_basin", text, dam=element.dam))
    if element.flood is None and len(names) > 1:
        text = N_("'{dam}' has several floods from rain: {names}. Name that of its basin in `flood`.")
        raise InputError(error("upstream.no_basin", text, dam=element.dam, names=", ".join(names)))
    return element.flood or names[0]
