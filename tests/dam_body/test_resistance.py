"""The resistance laws and the depths that have no reference case, by hand."""

import numpy as np
import pytest

from resguardo.methods.dam_body import face_flow
from resguardo.methods.dam_body.deep_overflow import sheet_on, under_the_sheet
from resguardo.methods.dam_body.earthquake import cfe_coefficient
from resguardo.methods.dam_body.face_flow import Face
from resguardo.methods.dam_body.resistance import (
    Material,
    PowerLaw,
    calibrated_law,
    fair_hatch_m2,
    laws_by_author,
    regimes,
)
from resguardo.methods.dam_body.seepage import Shell, solve
from resguardo.methods.pool_levels.size import mexican_sizes

GRAVEL = Material(0.05, 0.4)
DISTRIBUTIONS = laws_by_author(GRAVEL)


def test_carmans_law_is_inverted_from_creeping_to_turbulent_flow():
    velocity_ms = np.geomspace(1e-7, 1, 30)
    viscous = 180 * 0.36 * 1e-6 / (0.064 * 9.81 * 0.05**2) * velocity_ms
    gradient = viscous + 2.87 * 1e-6**0.1 * 0.6**1.1 * velocity_ms**1.9 / (0.064 * 9.81 * 0.05**1.1)
    assert DISTRIBUTIONS["carman"].permeability_ms(gradient) * gradient == pytest.approx(velocity_ms, rel=1e-10)


def test_the_laws_with_constants_reduce_to_those_without():
    assert vars(calibrated_law("ergun_orning", GRAVEL, (150 / 180, 1.75 / 0.75))) == pytest.approx(
        vars(DISTRIBUTIONS["ergun"])
    )
    assert vars(calibrated_law("irmay_1958", GRAVEL, (180, 0.6))) == pytest.approx(vars(DISTRIBUTIONS["irmay"]))
    assert calibrated_law("irmay_1958", GRAVEL, (180, 0.6), dead_porosity=0.2).b == pytest.approx(
        8 * DISTRIBUTIONS["irmay"].b
    )
    twisting = calibrated_law("scheidegger", GRAVEL, (3e5, 20), tortuosity=2)
    assert (twisting.a, twisting.b) == pytest.approx((0.3 * 4 / (9.81 * 0.4), 20 * 8 / (9.81 * 0.16)))


def test_wards_law_with_the_permeability_of_spheres_has_kozenys_viscous_term():
    permeability_m2 = fair_hatch_m2(0.05, 0.4, 6)
    ward = laws_by_author(Material(0.05, 0.4, permeability_m2=permeability_m2))["ward"]
    assert (ward.a, ward.b) == pytest.approx((DISTRIBUTIONS["irmay"].a, 0.55 / (9.81 * permeability_m2**0.5)))


def test_rounded_grains_resist_less():
    angular, rounded = (laws_by_author(Material(0.05, 0.4, 2, grains)) for grains in ("angular", "rounded"))
    ratios = [rounded[name].b / angular[name].b for name in ("stephenson", "martins", "ergun")]
    assert ratios == pytest.approx([1 / 4, (0.56 / 0.75) ** 2, 1])


def test_each_author_has_his_own_reynolds_number_and_limits():
    assert list(regimes(Material(0.05, 0.4, permeability_m2=1e-6), 0.03, 0.125)) == [
        ("stephenson", pytest.approx(3750), "transition"),
        ("solvik", pytest.approx(2550), "turbulent"),
        ("wright", pytest.approx(1500), "turbulent"),
        ("martins", pytest.approx(5 / 3), "transition"),
        ("ward", pytest.approx(30), "turbulent"),
    ]


def test_stricklers_depth_carries_the_flow_by_mannings_formula():
    depth_m, manning_n = face_flow.strickler_depth_m(Face(10, 0.1, 0.625), 3), 0.13 * 0.1 ** (1 / 6) / 9.81**0.5
    assert depth_m ** (5 / 3) * (1 / 101**0.5) ** 0.5 / manning_n == pytest.approx(3, rel=0.002)


def test_an_even_sheet_only_raises_every_head():
    thin, deep = (solve(Shell(50, 2, 10), PowerLaw(357), 10, sheet_m) for sheet_m in (0.0, 0.5))
    assert deep.head_m == pytest.approx(thin.head_m + 0.5, abs=1e-5)


def test_the_sheet_and_the_seepage_under_it_agree_and_lose_no_water():
    shell, face = Shell(50, 2.5, 10), Face(2.5, 0.6, 0.625)
    seepage, sheet = under_the_sheet(shell, PowerLaw(357), face, 2.0, 20)
    top = seepage.mesh.surface
    assert seepage.head_m[top] - seepage.mesh.z_m[top] == pytest.approx(sheet.head_m, abs=0.001)
    assert sheet.flow_m2s.min() == pytest.approx(2 - seepage.saturation_discharge_m2s, abs=0.01)
    # All 2 m²/s are back on the face at the toe, where Toledo's worked example has a depth of 0.45 m.
    at_toe = sheet_on(solve(shell, PowerLaw(357), 20), face, 2.0)
    assert (at_toe.flow_m2s[-1], at_toe.depth_m[-1]) == pytest.approx((2, 0.45), abs=0.02)


@pytest.mark.parametrize(
    ("zone", "soil", "period_s", "by_hand"),
    [
        ("B", "I", None, 0.14),
        ("B", "I", 0.1, 0.09),
        ("B", "I", 0.4, 0.14),
        ("B", "I", 2.4, 0.07),
        ("C", "II", 0.01, 0.64),
        ("A", "II", 3, 0.16 * 0.5 ** (2 / 3)),
        ("D", "III", 3.4, 0.43),
    ],
)
def test_the_spectrum_rises_holds_and_falls(zone, soil, period_s, by_hand):
    assert cfe_coefficient(zone, soil, period_s) == pytest.approx(by_hand)


@pytest.mark.parametrize(
    ("height_m", "storage_hm3", "classes"),
    [(10, 1, ("small", "small")), (13, 1, ("small", "intermediate")), (24.5, 20.9, ("intermediate", "large"))],
)
def test_the_mexican_class_suggested_is_the_most_severe_that_fits(height_m, storage_hm3, classes):
    assert mexican_sizes(height_m, storage_hm3 * 1e6) == classes
