"""The tolerances of `reproduce`: 1 mm for lengths and levels, and 0.01 % for other numbers."""

import numpy as np
import pandas as pd
import pytest

from resguardo.store.likeness import is_equal

CHECK = {"unit": ["m3/s"], "demand": [1000.0], "capacity": [1000.0]}


@pytest.mark.parametrize(
    ("shared", "column", "then", "now", "equal"),
    [
        ({}, "level_m", [2500.0], [2500.0009], True),
        ({}, "level_m", [2500.0], [2500.002], False),
        ({}, "flow_m3s", [1000.0, 0.0], [1000.05, 1e-11], True),
        ({}, "flow_m3s", [1000.0], [1000.2], False),
        ({}, "moment_knm_m", [1e6], [1e6 + 1], True),
        ({}, "aep", [0.5, 1e-7], [0.5, 2e-7], False),
        ({}, "balance_error", [1e-15], [-2e-13], True),
        ({}, "balance_error", [1e-15], [1e-3], False),
        ({}, "factor", [np.inf, np.nan], [np.inf, np.nan], True),
        ({}, "factor", [np.inf], [1e300], False),
        ({}, "factor", [np.nan], [0.0], False),
        ({}, "duration_h", [None], [np.nan], True),
        ({}, "gates", [2], [3], False),
        ({}, "status", ["pass"], ["warn"], False),
        ({}, "flags", [""], ["a.new_warning"], True),
        ({}, "changes", ["length: 20.000000001"], ["length: 20.0"], True),
        ({}, "changes", ["crest: 2500.01"], ["crest: 2500.02"], False),
        ({}, "peak_m3s", [1.0, 2.0], [2.0, 1.0], True),
        ({}, "peak_m3s", [1.0, 1.0], [2.0, 1.0], False),
        (CHECK, "margin", [0.0], [1e-6], True),
        (CHECK, "margin", [0.0], [0.5], False),
        (CHECK | {"unit": ["m"]}, "margin", [0.0], [0.002], False),
        ({"unit": ["m3/s", "1/yr"]}, "demand", [1e5, 1e-6], [1e5, 2e-6], False),
    ],
)
def test_values(shared, column, then, now, equal):
    old, new = (pd.DataFrame(shared | {column: values}) for values in (then, now))
    assert is_equal(old, new, may_have_grown=False) is equal


def test_another_version_may_add_columns_and_rows_but_no_check_that_does_not_pass():
    old = pd.DataFrame({"check": ["a", "c"], "status": "pass"})
    new = pd.DataFrame({"check": ["a", "b", "c"], "status": "pass", "added": 1})
    assert (is_equal(old, new, True), is_equal(old, new, False), is_equal(new, old, True)) == (True, False, False)
    assert not is_equal(old, new.assign(status=["pass", "fail", "pass"]), True)
    assert not is_equal(old, old.drop(columns="status"), True)
