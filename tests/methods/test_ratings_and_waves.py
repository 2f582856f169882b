import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from resguardo.methods.spillway.ogee import Ogee, base_coefficient
from resguardo.methods.spillway.rating import Orifice, TableRating
from resguardo.methods.waves.usbr import wind_waves
from support import ROOT, cases, within

CACHI = cases("cachi")


def cachi_ogee(name):
    keys = "crest_m net_length_m design_head_m approach_height_m piers kp ka approach_width_m approach_side_slope"
    return Ogee(*(CACHI["spillways"][name][key] for key in keys.split()))


@pytest.mark.parametrize("name", [name for name in CACHI["checks"] if name.startswith("c0-")])
def test_base_coefficient(name):
    check = CACHI["checks"][name]
    assert base_coefficient(check["given"]["p_over_hd"]) == within(check["values"]["c0"])


@pytest.mark.parametrize("name", ["main", "auxiliary"])
def test_cachi_design_points(name):
    ogee, values = cachi_ogee(name), CACHI["checks"][f"design-{name}"]["values"]
    assert ogee.total_design_head_m == within(values["total_head_m"])
    assert ogee.flow_m3s(np.array(ogee.sill_m + ogee.design_head_m)) == within(values["q_m3s"])


def test_cachi_rating_from_its_geometry():
    published = pd.read_csv(ROOT / "data/cachi/rating_main.csv")
    flow_m3s = cachi_ogee("main").flow_m3s(published["level_m"].to_numpy())
    assert flow_m3s == pytest.approx(published["q_m3s"], abs=1, rel=0.006)  # chart readings, and levels to 1 cm


@given(st.floats(2, 100), st.floats(0.5, 12), st.floats(0.1, 20), st.floats(0, 0.2), st.floats(0.5, 3))
def test_an_ogee_never_passes_less_at_a_higher_level(length_m, head_m, height_m, ka, width_ratio):
    ogee = Ogee(100, length_m, head_m, height_m, abutment_coefficient=ka, approach_width_m=width_ratio * length_m)
    assert np.all(np.diff(ogee.flow_m3s(np.linspace(99, 140, 300))) >= 0)


def test_bachoco_orifices_give_their_rated_flow_and_fill_smoothly():
    orifices = Orifice(sill_m=98.2, height_m=1.5, area_m2=4.5, coefficient=0.63)
    rated, dry, nearly_full, full = orifices.flow_m3s(np.array([109.15, 98.2, 99.7 - 1e-9, 99.7]))
    assert (rated, dry, nearly_full) == (pytest.approx(40, abs=0.2), 0, pytest.approx(full))


def test_a_table_is_prolonged_and_flagged_at_both_ends():
    rating = TableRating(np.array([101.0, 102, 103]), np.array([10.0, 30, 70]))
    assert list(rating.flow_m3s(np.array([100, 100.75, 105]))) == [0, 5, 150]
    assert rating.caveats(101, 103) == []
    assert [caveat.code for caveat in rating.caveats(100, 105)] == [
        "routing.rating_extrapolated",
        "routing.rating_extrapolated_down",
    ]


# Worked out apart, from the US-unit form of the formulas, for a slope of 3. Not published.
@pytest.mark.parametrize(
    ("wind", "expected"),
    [
        ((20, 7.22, 16.05), (0.949, 2.996, 1.404, 1.281, 0.0371, 1.823, 1.003)),
        ((40, 7.05, 12.95), (2.209, 3.955, 1.092, 1.108, 0.1797, 3.673, 2.020)),
    ],
)
def test_usbr_waves(wind, expected):
    smooth, riprap = wind_waves(*wind, slope=3, roughness=1), wind_waves(*wind, slope=3, roughness=0.55)
    found = smooth.height_m, smooth.period_s, smooth.wind_duration_h, smooth.surf_similarity, smooth.setup_m
    assert (*found, smooth.runup_m, riprap.runup_m) == pytest.approx(expected, rel=0.005)


def test_a_wall_in_shallow_water_is_flagged():
    waves = wind_waves(30, 5, 3, slope=0, roughness=1, angle_deg=45)
    assert waves.runup_m == pytest.approx(3 * (1 - 0.0022 * 45) * waves.height_m)
    assert {finding.code for finding in waves.findings} == {"waves.shallow_water", "waves.steep_face"}
