"""The shapes of an ogee, as a dam file names them."""

import numpy as np
import pytest
from pydantic import ValidationError

from resguardo import InputError
from support.cachi_works import OUTLET

OGEE = {"kind": "ogee", "crest": 100, "length": 20, "design_head": 10, "approach_height": 30, "abutment_coefficient": 0}
A = np.array


def profile(**keys):
    return OUTLET.validate_python(OGEE | keys).crest_profile({})


@pytest.mark.parametrize("shape", ["wes_equation", "hager"])
def test_the_other_curves_of_a_vertical_face_are_level_at_the_apex(shape):
    assert [profile(shape=shape).z_m(A(-0.001)), profile(shape=shape).slope(A(-0.001))] == pytest.approx(
        [0, 0], abs=0.002
    )


def test_hagers_curve_starts_where_the_wes_arcs_do():
    stretched = 1.3055 * 1.2818
    by_hand_m = [-1.36, -10 * stretched * np.log(stretched) / 2.705 - 1.36]
    assert profile(shape="hager").z_m(A([-2.818, 10])) == pytest.approx(by_hand_m)


def test_the_upstream_equation_in_metres():
    u = -1.5 + 2.7
    drop_m = 0.724 * u**1.85 / 10**0.85 + 1.26 - 0.4315 * 10**0.375 * u**0.625
    assert profile(shape="wes_equation").z_m(A([-2.7, -1.5])) == pytest.approx([-1.26, -drop_m])


@pytest.mark.parametrize(("slope", "radius_m", "reach_m"), [(1 / 3, 6.8, 2.37), (0.67, 4.8, 2.14), (1, 4.5, 1.19)])
def test_the_arcs_of_a_sloping_face_are_tangent(slope, radius_m, reach_m):
    shape = profile(face_slope=slope)
    assert shape.extent_m[0] == pytest.approx(-reach_m)
    assert shape.z_m(A(-1.0)) == pytest.approx((radius_m**2 - 1) ** 0.5 - radius_m)
    assert np.abs(np.diff(shape.slope(np.linspace(0.01 - reach_m, 0, 2000)))).max() < 0.003


def test_the_usbr_curve_meets_its_chute_where_their_slopes_agree():
    shape = profile(shape={"kind": "usbr", "k": 0.51, "n": 1.83}, downstream_slope=0.8)
    assert shape.z_m(A(5.0)) == pytest.approx(-5.1 * 0.5**1.83)
    assert shape.tangent_x_m == pytest.approx(10 * (1.25 / (0.51 * 1.83)) ** (1 / 0.83))
    assert shape.slope(A(30.0)) == pytest.approx(-1.25)


def test_beyond_the_seat_the_crest_follows_the_jet_of_a_small_opening():
    shape = profile(shape={"kind": "wes", "jet_from": 2})
    seat_m, tangent = 5 * 0.2**1.85, 0.925 * 0.2**0.85
    drop_m = seat_m + 6 * tangent + 36 * (1 + tangent**2) / (4 * (10 + seat_m))
    assert shape.z_m(A([1.0, 8.0])) == pytest.approx([-5 * 0.1**1.85, -drop_m])
    assert shape.z_m(A(8.0)) > profile().z_m(A(8.0))


def test_a_polynomial_is_a_profile_like_any_other():
    shape = profile(shape={"kind": "polynomial", "coefficients": [-0.05, -0.02, 0], "end": 12})
    assert shape.z_m(A([3.0, 7.77])) == pytest.approx([-0.51, -0.05 * 7.77**2 - 0.02 * 7.77], abs=1e-4)
    with pytest.raises(InputError, match="highest point at x = 0"):
        profile(shape={"kind": "polynomial", "coefficients": [0.05, 0, 0], "end": 12})


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"shape": "usbr"}, "needs `k`, `n`"),
        ({"shape": {"kind": "wes", "end": 4}}, "does not use `end`"),
        ({"shape": "hager", "face_slope": 0.5}, "for a vertical face"),
        ({"shape": "wes", "profile": "crest.csv"}, "not both"),
        ({"approach_length": 100}, "Friction in the approach needs"),
    ],
)
def test_keys_that_do_not_agree_are_refused(keys, words):
    with pytest.raises(ValidationError, match=words):
        profile(**keys)
