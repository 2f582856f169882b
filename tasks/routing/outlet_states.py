"""Which gates are shut in each scenario.

A rule set says only how many gates are shut. Each way of choosing those gates is one outlet state.
"""

from collections.abc import Iterator, Mapping
from itertools import islice

import numpy as np

from resguardo.dam.rules.plan import PlannedScenario
from resguardo.shared_tables import OutletStateRow
from resguardo.tasks.routing.works import Works

MOST_CHOICES = 60
_RANKED_LEVELS = 25

Choice = dict[str, int]  # the number of gates shut, by outlet


def state_rows(name: str, scenario: PlannedScenario, works: Works) -> Iterator[OutletStateRow]:
    """Yield a row for each outlet in each state of the scenario."""
    choices = _choices(scenario, works)
    for choice in choices:
        label = ", ".join(f"{outlet} {shut}" for outlet, shut in choice.items() if shut)
        state = name if len(choices) == 1 else f"{name}: {label}"
        for key, outlet in works.hydraulics.outlets.items():
            shut = scenario.out_of_service.get(key, 0) + choice.get(key, 0)
            share = 1 - shut / outlet.parts if outlet.counts else 0.0
            yield OutletStateRow(
                scenario=name, outlet_state=state, outlet=key, parts=outlet.parts, shut=shut, availability=share
            )


def has_too_many_choices(scenario: PlannedScenario) -> bool:
    return next(islice(_every_choice(_known(scenario), scenario.gates_out), MOST_CHOICES, None), None) is not None


def _known(scenario: PlannedScenario) -> Choice:
    """Return the known numbers of gates, sorted by name so that the order of the dam file has no effect."""
    return {name: count for name, count in sorted(scenario.gates.items()) if count}


def _choices(scenario: PlannedScenario, works: Works) -> list[Choice]:
    if has_too_many_choices(scenario):
        return _extreme_choices(_known(scenario), scenario.gates_out, works)
    return list(_every_choice(_known(scenario), scenario.gates_out))


def _every_choice(gates: Mapping[str, int], shut: int) -> Iterator[Choice]:
    if not gates:
        yield {}
        return
    (name, count), *others = gates.items()
    elsewhere = sum(count for _, count in others)
    for own in range(min(count, shut), max(shut - elsewhere, 0) - 1, -1):
        yield from ({name: own, **rest} for rest in _every_choice(dict(others), shut - own))


def _extreme_choices(gates: Choice, shut: int, works: Works) -> list[Choice]:
    """Pick the worst choices when there are too many to try them all.

    At each level, they are the choice that passes the least flow and, for each outlet, the choice that passes the least
    while that outlet's gates are the last to be shut.
    """
    dam, choices = works.hydraulics, []
    for level_m in np.linspace(dam.normal_m, dam.spill_m, _RANKED_LEVELS):
        gate_m3s = {name: works.flow_m3s(name, level_m) / count for name, count in gates.items()}
        ranked = sorted(gates, key=gate_m3s.__getitem__, reverse=True)
        for spared in (None, *gates):
            order = sorted(ranked, key=lambda name: name == spared)
            first = [name for name in order for _ in range(gates[name])][:shut]
            if (choice := {name: first.count(name) for name in gates}) not in choices:
                choices.append(choice)
    return choices
