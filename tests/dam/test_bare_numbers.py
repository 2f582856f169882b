"""Numbers with no unit in a dam file that has US units. The dams are made up."""

import pytest
import yaml

import resguardo
from resguardo.api.scaffold import copy_examples, make_workspace
from resguardo.dam.reading.loading import load_alternative, load_dam
from resguardo.sources import Sources
from resguardo.workspace import Workspace
from support import ACRE_FT, CFS, FT, codes, errors, given, one
from support.made_up_basins import RAIN, rain_site, table

PSI_KPA, PCF_KN_M3, MILE_KM = 6.894757, 0.1570875, 1.609344
IN_FEET = {
    "levels": {"normal": "328 ft", "crest": "344.5 ft"},
    "height": "98 ft",
    "outlets.spillway": {"kind": "weir", "crest": "328 ft", "length": "60 ft", "coefficient": "3.6 ft0.5/s"},
    "waves": {"allowance": "3 ft", "seismic": 0},
    "records": None,
    "floods": {"d": given("design", "10600 cfs", return_period=1000), "e": given("extreme", "21000 cfs")},
    "routing.time_step": 0.1,
}
BARE_FEET = IN_FEET | {
    "units": "us",
    "levels": {"normal": 328, "crest": 344.5},
    "height": 98,
    "outlets.spillway": {"kind": "weir", "crest": 328, "length": 60, "coefficient": 3.6},
    "waves": {"allowance": 3, "seismic": 0},
    "floods": {"d": given("design", 10600, return_period=1000), "e": given("extreme", 21000)},
}
SECTION = {"polygon": [[0, 260], [70, 260], [0, 344.5]], "unit_weight": 150, "friction_angle": 45, "strength": 3000}


def loaded(site, changes):
    site.dam(changes)
    file = load_dam(Sources(site.root), "config/dams/dam.yaml")
    assert [finding for finding in file.findings if finding.severity == "error"] == []
    return file


def doubts(file):
    return [finding for finding in file.findings if finding.code == "dam.bare_numbers"]


def test_bare_numbers_among_feet_are_one_doubt_that_names_them(site):
    slips = {"outlets.spillway.length": 60, "waves.rays": [1, 2, *["1 mi"] * 5], "remedies.fan.outlet": {"crest": 99}}
    file = loaded(site, IN_FEET | slips)
    [doubt] = doubts(file)
    assert (doubt.direction, doubt.key, doubt.file) == ("unsafe", None, "config/dams/dam.yaml")
    assert doubt.values["keys"] == "`outlets.spillway.length`, `waves.rays`, `remedies.fan.outlet.crest`"
    assert site.root.joinpath(doubt.file).read_text("utf-8").splitlines()[doubt.line - 1].strip() == "length: 60"
    assert file.dam.outlets["spillway"].length == 60


def test_zeros_pure_numbers_and_hours_are_no_doubt_and_neither_is_a_file_that_says_si(site):
    assert doubts(loaded(site, IN_FEET | {"settlement": "0.0", "waves.slope": 2, "waves.angle": 10})) == []
    settled = loaded(site, IN_FEET | {"outlets.spillway.length": 60, "units": "si"})
    assert (doubts(settled), settled.dam.outlets["spillway"].length) == ([], 60)


@pytest.mark.parametrize(
    ("changes", "storage", "is_doubted"),
    [
        ({}, "level_m,volume_hm3,flow in", False),
        (
            {"records.gauge.unit": "cfs", "records.gauge.correct": [{"date": 1990, "value": "9 cfs", "reason": "r"}]},
            "",
            False,
        ),
        ({"waves": {"wind": "60 mph", "fetch": 1, "slope": 2, "facing": "riprap"}}, "", True),
        ({}, "stage_ft,volume_hm3", True),
        ({}, "Level,Volume\nm,acre-ft", True),
        ({"storage": {"path": "data/storage.csv", "units": {"level": "ft"}}}, "", True),
    ],
)
def test_what_shows_that_a_file_of_metres_is_mixed(site, changes, storage, is_doubted):
    site.write("data/storage.csv", f"{storage}\n80,0\n120,40\n")
    assert bool(doubts(loaded(site, changes))) == is_doubted


def test_a_workspace_in_us_units_is_a_sign_that_the_run_keeps(own_site):
    own_site.write("config/workspace.yaml", "units: us\nwebhook: https://example.org/secret\n")
    assert "dam.bare_numbers" in codes(own_site.run())
    assert not any(b"secret" in path.read_bytes() for path in own_site.results.root.rglob("*") if path.is_file())
    own_site.write("config/workspace.yaml", "units: si\n")
    assert resguardo.reproduce("dam", workspace=own_site.root)["reproduced"]
    assert "dam.bare_numbers" not in codes(own_site.run(units="us"))


def test_the_examples_and_the_template_raise_no_doubt(site):
    make_workspace(Workspace(site.root), "en")
    assert doubts(load_dam(Sources(site.root), "config/dams/my_dam.yaml")) == []
    site.write("config/workspace.yaml", "units: us\n")
    for name in copy_examples(Workspace(site.root)):
        assert doubts(load_dam(Sources(site.root), f"config/dams/{name}.yaml")) == []


def test_under_us_units_each_key_has_the_unit_of_its_trade(site):
    basin = {"area": 10, "channel_length": 5, "velocity": 4}
    gauge = {"path": "peaks.csv", "variable": "peak_flow", "correct": [{"date": 1990, "value": 900, "reason": "r"}]}
    more = {
        "sections.main": SECTION | {"allowable_bearing": 20000, "tailwater": 270, "lifts": [300]},
        "waves": {"wind": 60, "rays": [1, "2 km", *[1] * 5], "slope": 2, "facing": "riprap"},
        "sediment": {"years": 50, "rate": 6},
        "records": {"gauge": gauge, "rain": {"path": "rain.csv", "variable": "max_rain"}},
        "floods.rain": {"kind": "rainfall_runoff", "record": "rain", "basin": basin, "losses": {"threshold": 1}},
        "floods.rain.storm": {"torrentiality": 10, "duration": 24},
    }
    file = loaded(site, BARE_FEET | more)
    dam, section, rain = file.dam, file.dam.sections["main"], file.dam.floods["rain"]
    found, by_hand = zip(
        (dam.outlets["spillway"].coefficient, 3.6 * FT**0.5),
        (dam.floods["e"].peak, 21000 * CFS),
        (section.polygon[1][0], 70 * FT),
        (section.lifts[0].level, 300 * FT),
        (section.tailwater.flood, 270 * FT),
        (section.unit_weight, 150 * PCF_KN_M3),
        (section.strength, 3000 * PSI_KPA),
        (section.allowable_bearing, 20000 * PSI_KPA / 144),
        (section.friction_angle, 45),
        (dam.waves.wind.flood, 60 * MILE_KM / 3.6),
        (dam.waves.rays.normal[0], MILE_KM),
        (dam.waves.rays.normal[1], 2),
        (dam.sediment.rate, 6 * ACRE_FT),
        (dam.records["gauge"].rules("").edits[0].value, 900 * CFS),
        (rain.basin.area, 10 * MILE_KM**2),
        (rain.basin.velocity, 4 * FT),
        (rain.losses.threshold, 25.4),
        (dam.routing.time_step, 0.1),
        strict=True,
    )
    assert found == pytest.approx(by_hand, rel=1e-6)
    assert doubts(file) == []


def test_coefficients_that_stay_metric_are_named(site):
    file = loaded(site, BARE_FEET | {"remedies.fan.costs.rock": {"price": 2, "per_metre": 30}})
    [note] = file.findings
    assert (note.code, note.values["keys"]) == ("dam.metric_coefficients", "`remedies.fan.costs.rock.per_metre`")
    assert file.dam.remedies.fan.costs["rock"].per_metre == 30


def test_an_alternative_inherits_the_units_and_cannot_have_its_own(site):
    longer = {"outlets": {"spillway": {"length": 100}}}
    file = loaded(site, BARE_FEET | {"alternatives": {"longer": longer, "metric": {"units": "si"}}})
    spillway = load_alternative(file, Sources(site.root), "longer").dam.outlets["spillway"]
    assert (spillway.length, spillway.crest) == pytest.approx((100 * FT, 328 * FT))
    assert "own `units`" in load_alternative(file, Sources(site.root), "metric").findings[0].message
    doubt = one(site.run(IN_FEET | {"alternatives.longer": longer})["findings"], code="dam.bare_numbers")
    assert doubt["key"] == "alternatives.longer"


def test_a_column_with_no_unit_is_still_refused(site):
    site.write("data/storage.csv", "level,volume_hm3\n260,0\n400,40\n")
    assert [error["code"] for error in errors(site.run(BARE_FEET))] == ["table.no_unit"]


def test_remedies_are_the_same_as_with_every_unit_written_and_can_be_pasted(site):
    def remedy(dam, crest, kinds):
        result = site.run(dam | {"remedies.free_ogee.outlet": {"crest": crest}})
        assert result["status"] == "fail"
        return [one(result["remedies"], remedy=kind) for kind in kinds]

    kinds = ("free_ogee", "longer_spillway", "higher_crest")
    for bare, written in zip(remedy(BARE_FEET, 330, kinds), remedy(IN_FEET, "330 ft", kinds), strict=True):
        assert bare["size_m"] == written["size_m"]
        pasted = []
        for dam, row in ((BARE_FEET, bare), (IN_FEET, written)):
            file = loaded(site, dam | {"alternatives.pasted": yaml.safe_load(row["changes"])})
            pasted.append(load_alternative(file, Sources(site.root), "pasted").dam.model_dump(exclude={"units"}))
        assert pasted[0] == pasted[1]


def test_a_dam_upstream_keeps_its_own_units(site):
    def released(upper):
        site.dam({"floods": {"rain": RAIN}, "floods.rain.storm.duration": 24} | upper, "upper")
        network = {
            "upper": {"kind": "dam", "dam": "upper"},
            "own": {"kind": "basin", "area": 10, "concentration_time": 1},
        }
        lower = {"floods.rain.basin": {"area": 30}, "floods.rain.network": network, "floods.rain.storm.duration": 24}
        return table(rain_site(site)(lower), "elements").query("element == 'upper'")["peak_outflow_m3s"].tolist()

    def upper(ft="", mi2="", inch="", coefficient=""):
        weir = {"kind": "weir", "crest": f"328{ft}", "length": f"60{ft}", "coefficient": f"3.6{coefficient}"}
        dam = {"levels": {"normal": f"328{ft}", "crest": f"345{ft}"}, "height": f"98{ft}", "outlets.spillway": weir}
        basin = {"area": f"7.722{mi2}", "concentration_time": 2}
        return dam | {"floods.rain.basin": basin, "floods.rain.losses": {"threshold": f"1{inch}"}}

    written = released(upper(" ft", " mi2", " in", " ft0.5/s"))
    assert written
    assert released(upper() | {"units": "us"}) == written
