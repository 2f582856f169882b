"""The one way in which every check compares its demand with its capacity."""

import math

import pytest

from resguardo.findings import phrase
from resguardo.tasks.checks.outcome import Outcome, at_best, compared, lacking, worst


@pytest.mark.parametrize(
    ("demand", "capacity", "strict", "status"),
    [
        (0.1 + 0.2, 0.3, False, "pass"),  # equal but for the last binary digit
        (0.3, 0.1 + 0.2, True, "fail"),
        (1.0000001, 1.0, False, "fail"),
        (1.0, 1.0000001, True, "pass"),
        (1.5, math.inf, True, "pass"),
        (math.nan, 1.0, False, "fail"),
        (1.0, math.nan, False, "fail"),
    ],
)
def test_status_of_a_comparison(demand, capacity, strict, status):
    assert compared(demand, capacity, "m", "fail", strict=strict).status == status


def test_a_second_criterion_never_improves_a_status():
    note = phrase("Add `{key}`.", key="finish")
    assert at_best(compared(1, 2, "m", "fail"), "warn", note).status == "warn"
    assert at_best(compared(2, 1, "m", "fail"), "warn", note).status == "fail"
    assert at_best(lacking("finish", "m"), "warn", note).status == "not_evaluated"


def test_the_worst_outcome_is_chosen_by_status_and_then_by_margin():
    slight, large = compared(2, 1, "m", "fail"), compared(5, 1, "m", "fail")
    no_equilibrium, unknown = Outcome("fail", "m"), lacking("finish", "m")
    assert worst([compared(9, 1, "m", "warn"), unknown]) is unknown
    assert worst([unknown, large, slight]) is large
    assert worst([large, no_equilibrium]) is no_equilibrium
