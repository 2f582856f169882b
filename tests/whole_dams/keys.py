"""The keys of the dam file: which of them a dam has, and whether each does anything."""

from dataclasses import dataclass, field
from functools import cache
from random import Random
from typing import get_args

from pydantic import BaseModel

from resguardo.dam.model import Dam
from resguardo.dam.reading.loading import load_dam
from whole_dams.dams import draw_dam
from whole_dams.drawing import At, Dice, replaced, shifted, walk
from whole_dams.evaluation import DAM_FILE, Workspace

UNUSED = "dam.key_unused"


def _each(reasons):
    return {key: reason for keys, reason in reasons.items() for key in keys.split()}


NOT_DRAWN = _each(
    {
        "File.decimal File.date_order TableFile.columns TableFile.units TableFile.sheet DurationFile.decimal "
        "DurationFile.sheet ParameterFile.decimal ParameterFile.sheet Log.level Log.units Log.sheet RecordFile.unit "
        "RecordFile.series RecordFile.first_year RecordFile.missing_codes RecordFile.include_regulated "
        "RecordFile.columns "
        "RecordFile.complete_year_days": "It says how to read a file. The readers have a generator of their own.",
        "Fitting.psf": "It names a file that repeats `history` and `regional_skew`, which are drawn.",
        "Dam.schedule Schedule.cron Schedule.timezone RecordFile.max_age": "It is about the clock, and not the dam.",
        "BasinRain.terrain Gauge.terrain": "The spatial model needs more rain gauges than the pool of records has.",
        "LinearRule.release_lips": "It is a polynomial in the level, so it holds for one datum and one gate.",
    }
)
# Keys that are in use, though another value may change no table.
QUIET = _each(
    {
        "Dam.name Dam.note Criteria.reason Downstream.name Remedies.currency": "Only the report shows it.",
        "Dam.units DurationFile.duration_unit": "It is needed only where a number has no unit.",
        "Outlet.reliable_in_flood Outlet.operation Outlet.low_level LinearRule.outlets Log.releases Basin.response "
        "Basin.formula Fitting.estimator DamUpstream.flood Risk.flood Scenario.floods Tailwater.carries Chute.bays "
        "Chute.pier_waves Stage.gates": "Its default depends on other keys, and may be the value that is given.",
        "MockusTriangle.rain RecordFile.basin_area ConstantOutlet.sill Tunnel.exit_height Stone.largest "
        "Supply.accepted_deficit Acceptance.at TableOutlet.allows_for_tailwater SiphonOutlet.air_regulated "
        "CanHaveGates.shut_pier_coefficient Chute.aerated_to": "It is a limit, which the dam may not reach.",
        "Overflow.resistance Overflow.deep_overflow Overflow.safety_factors Overflow.height Resistance.author "
        "Resistance.grains": "It matters when a flood overtops the dam.",
        "Dam.remedies Remedies.strict Remedies.labyrinth Remedy.at_most Remedy.costs NewSpillway.outlet "
        "NewSpillway.chute_width LowerSpillway.bays CostItem.quantity CostItem.per_metre CostItem.of "
        "CostItem.times": "It matters when the dam fails, and that remedy is found.",
        "GravitySection.tailwater_support": "It matters when a flood spills over the section.",
        "GravitySection.tensile_strength GravitySection.material": "The cohesion of the joints may bound the tension.",
        "Risk.storms": "It matters when the flood from rain overtops the dam most often.",
    }
)


@cache
def _name(model, key):
    """A key is named after the model that defines it, so one that several kinds share counts once."""
    owner = next(base for base in model.__mro__ if key in vars(base).get("__annotations__", ()))
    return f"{owner.__name__.partition('[')[0]}.{key}"


def schema_keys():
    keys, seen, left = set(), set(), [Dam]
    while left:
        annotation = left.pop()
        if not (isinstance(annotation, type) and issubclass(annotation, BaseModel)):
            left += get_args(annotation)
        elif annotation not in seen:
            seen.add(annotation)
            keys |= {_name(annotation, key) for key in annotation.model_fields}
            left += [about.annotation for about in annotation.model_fields.values()]
    return keys


def sections_of(dam):
    """By path, the model that each section of a drawn dam was read as. A dam that cannot be read has none."""

    def found(node, path):
        if isinstance(node, BaseModel):
            yield path, node
            node = {key: getattr(node, key) for key in sorted(node.model_fields_set)}
        for key, item in node.items() if isinstance(node, dict) else enumerate(node) if isinstance(node, list) else ():
            yield from found(item, (*path, key))

    file = load_dam(Workspace(dam), DAM_FILE)
    return {} if file.broken else dict(found(file.dam, ()))


@dataclass
class Survey:
    """What a run of dams holds, in which no section is rare.

    `values` has an example of each key, and `hosts` the plainest dam that has each key or each model, with its path.
    """

    keys: set = field(default_factory=set)
    values: dict = field(default_factory=dict)
    hosts: dict = field(default_factory=dict)

    @classmethod
    def until(cls, wanted, least=0, most=3000):
        survey, outlines = cls(), set()
        for seed in range(most):
            dam = draw_dam(Dice(Random(seed), least_share=0.45 if seed % 2 or seed >= least else 0))
            own = {(path, node.get("kind"), key) for path, node in walk(dam) if isinstance(node, dict) for key in node}
            if seed < least or not own <= outlines:  # reading a dam costs more than drawing it
                outlines |= own if survey.add(dam) else set()
            if seed >= least and wanted <= survey.keys:
                break
        return survey

    def add(self, dam):
        sections, nodes = sections_of(dam), dict(walk(dam))
        for path, model in sections.items():
            keys = {_name(type(model), name): name for name in sorted(model.model_fields_set)}
            self.keys |= {*keys}
            if isinstance(node := nodes.get(path), dict):
                own = {key: name for key, name in keys.items() if name in node}
                self.values = {key: _on_datum(node[name], dam) for key, name in own.items()} | self.values
                for what in (type(model), *own):
                    host = (len(node), len(nodes)), dam, path
                    self.hosts[what] = min(self.hosts.get(what, host), host, key=lambda one: one[0])
        return bool(sections)


def _on_datum(value, dam, normal_m=100):
    return shifted(value, normal_m - dam["levels"]["normal"])


class _Changed(BaseException):
    pass


def _other_values(value):
    """None removes the key."""
    if isinstance(value, At):
        return [None, At(value + 0.1), At(value - 1)]
    if isinstance(value, bool) or not isinstance(value, int | float):
        return [None]
    return [None, value + 1] if isinstance(value, int) else [None, 0.9 * value, 0.1 * value]


def does_something(dam, result, path, evaluate):
    """Whether the key is reported as unused, or another value changes a table or a finding, or none is accepted."""
    key = ".".join(map(str, path))
    if any(found.code == UNUSED and f"{key}.".startswith(f"{found.key}.") for found in result.findings):
        return True
    tables = {digest for stage in result.chain.results.stages.values() for digest in stage.tables.values()}

    def stop_at_a_change(job, artefact):
        if (
            job.name in result.chain.results.stages
            and job.stage != "risk"
            and not tables >= {*artefact.tables.values()}
        ):
            raise _Changed

    is_accepted = False
    for value in _other_values(dict(walk(dam))[path]):
        try:
            other = evaluate(replaced(dam, path, value), stop_at_a_change)
        except _Changed:
            return True
        if not other.errors and _told(other) != _told(result):
            return True
        is_accepted |= not other.errors
    return not is_accepted


def _told(result):
    return result.tables.digests, {found.message for found in result.findings}


def _alone(dam, path):
    """Without the slow sections that are not on this path."""
    slow = {"remedies", "alternatives", "chutes", "downstream", "supply", "sections", "overflow"} - {*path[:1]}
    return _on_datum({key: section for key, section in dam.items() if key not in slow}, dam)


def idle_keys(dam, path, model, survey, evaluate, hosted=False):
    """The keys of one section that do nothing in silence, each with its dam. Those that it lacks are added in turn.

    Where a key cannot be added, `hosted` tries it in a dam that has it.
    """
    for name, about in model.model_fields.items():
        if (key := _name(model, name)) not in survey.values or name == "kind" or key in QUIET:
            continue
        section = dict(walk(dam))[path]
        trials = [(replaced(dam, path, {name: survey.values[key]} | section), path)]
        if hosted:
            _, host, where = survey.hosts[key]
            trials.append((_alone(host, (*where, name)), where))
        for trial, where in trials:
            if not (result := evaluate(trial)).errors:
                if dict(walk(trial))[*where, name] != about.default and not does_something(
                    trial, result, (*where, name), evaluate
                ):
                    yield key, (*where, name), trial
                break


def sweep(survey, evaluate):
    for model, (_, dam, path) in survey.hosts.items():
        if not isinstance(model, str):
            yield from idle_keys(_alone(dam, path), path, model, survey, evaluate, hosted=True)
