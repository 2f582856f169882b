import pytest

from support import codes, errors, given, gumbel_peaks

RAIN = {
    "kind": "rainfall_runoff",
    "record": "gauge",
    "basin": {"area": 170, "channel_length": 16, "channel_drop": 120},
    "storm": {"torrentiality": 10},
    "losses": {"curve_number": 70},
}
NARROW_OGEE = {"kind": "ogee", "crest": 100, "length": 2, "design_head": 3, "approach_height": 4}


def assert_refused(result, key, words, file="config/dams/dam.yaml"):
    [error] = [error for error in errors(result) if error["key"] == key]
    assert result["status"] == "error"
    assert words in error["message"]
    assert error["file"] == file
    return error


@pytest.mark.parametrize(
    ("changes", "key", "words"),
    [
        ({"levels.crset": 105, "levels.crest": None}, "levels.crset", "Did you mean 'crest'"),
        ({"outlets.spillway.gate": 2}, "outlets.spillway.gate", "Did you mean 'gates'"),
        ({"outlets.spillway.kind": "wier"}, "outlets.spillway.kind", "Did you mean 'weir'"),
        ({"fetch": 3}, "fetch", "its indentation"),
        ({"type": "earth"}, "type", "Did you mean 'earthfill'"),
        ({"criteria.rules": "nts"}, "criteria.rules", "Did you mean 'nts2'"),
        ({"criteria.category": "D"}, "criteria.category", "A, B, C"),
        ({"levels.crest": "105 m3"}, "levels.crest", "not a unit of length"),
        ({"levels.crest": "high"}, "levels.crest", "not a number"),
        ({"levels.crest": float("nan")}, "levels.crest", "not a number"),
        ({"levels.crest": True}, "levels.crest", "not a number"),
        ({"crest_length": "1,200"}, "crest_length", "1200 or 1.200"),
        ({"outlets.spillway.length": -3}, "outlets.spillway.length", "above 0"),
        ({"outlets.spillway.gates": "two"}, "outlets.spillway.gates", "whole number"),
        ({"levels": [1, 2]}, "levels", "keys and values"),
        ({"floods.gauged.record": "guage"}, "floods.gauged.record", "Did you mean 'gauge'"),
        ({"floods.gauged.estimator": "log_mom"}, "floods.gauged", "mom, lmom, ml"),
        ({"records.gauge.peak_factor": "fullr"}, "records.gauge.peak_factor", "not a ratio"),
        ({"floods.pmf": given("extrem", 100)}, "floods.pmf.role", "Did you mean 'extreme'"),
        (
            {"floods.pmf": given("extreme", 100, return_period="10.000")},
            "floods.pmf.return_period",
            "two ways",
        ),
        (
            {"floods.pmf": given("extreme", 100), "adopt.design": "pmf"},
            "adopt.design",
            "has the role extreme",
        ),
        ({"floods.rain": RAIN}, "floods.rain.record", "needs a record of rain"),
        (
            {"floods.rain": RAIN, "floods.rain.losses.curve_number": 120},
            "floods.rain.losses.curve_number",
            "100 or less",
        ),
        ({"scenarios.s.out_of_service.spilway": 1}, "scenarios.s.out_of_service.spilway", "'spillway'"),
        (
            {"scenarios.s.out_of_service.spillway": 3},
            "scenarios.s.out_of_service.spillway",
            "3 cannot be shut",
        ),
        ({"scenarios.base.governs": False}, "scenarios.base", "already has"),
        ({"waves": {"wind": 20}}, "waves", "fetch, slope, facing"),
        ({"waves.wind": 20}, "waves", "both"),
        ({"storage": "data/storag.csv"}, "storage", "Did you mean 'storage.csv'"),
        ({"storage": "data"}, "storage", "cannot be read"),
        ({"records.gauge.path": "data/none*.csv"}, "records.gauge", "No file matches"),
        ({"levels.crest": 99}, "levels.crest", "not above the normal level"),
        ({"levels.crest": 1050}, "levels.crest", "more than the dam can be high"),
        ({"levels.max_flood": 106}, "levels.max_flood", "from 100 to 105"),
        ({"levels.core_top": 106}, "levels.core_top", "does not fit"),
        ({"outlets.spillway.crest": 106}, "outlets.spillway", "not below the crest of the dam"),
        ({"outlets.spillway.crest": 2}, "outlets.spillway", "Give a level, not a height"),
        ({"outlets.spillway.coefficient": 3.3}, "outlets.spillway.coefficient", "US units"),
        ({"outlets.spillway": NARROW_OGEE}, "outlets.spillway", "ogee law does not hold"),
        (
            {"floods.rain": RAIN, "floods.rain.basin.channel_length": 1626},
            "floods.rain.basin.channel_length",
            "1,626 km",
        ),
        ({"levels": {"normal": 328, "crest": 344}, "outlets": None}, "storage", "same unit and datum"),
    ],
)
def test_a_faulty_dam_file_is_refused_at_its_key(site, changes, key, words):
    error = assert_refused(site.run(changes), key, words)
    line = (site.root / error["file"]).read_text("utf-8").splitlines()[error["line"] - 1]
    assert line.strip().startswith(key.rpartition(".")[2] + ":")


@pytest.mark.parametrize("key", ["name", "type", "criteria", "levels", "levels.crest", "storage"])
def test_a_missing_key_is_named(site, key):
    result = site.run({key: None})
    assert_refused(result, key, "is required")
    assert len(errors(result)) == 1


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ("level_m,volume_m3\n80,0\n100,20\n120,40\n", "no reservoir does"),
        ("level_m,volume_hm3\n80,0\n100,20000000\n120,40000000\n", "no reservoir does"),
        ("level_m,volume_hm3\n80,0\n100,200000\n120,400000\n", "would raise this pool by"),
        ("level_m,volume_hm3,area_m2\n80,0,100\n100,20,100\n120,40,100\n", "Check both columns"),
    ],
)
def test_storage_in_the_wrong_unit_is_refused(site, table, words):
    site.write("data/storage.csv", table)
    assert_refused(site.run(), "storage", words)


def test_a_rating_against_head_is_refused(site):
    site.write("data/rating.csv", "level_m,flow_m3s\n0,0\n5,400\n")
    result = site.run({"outlets.spillway": {"kind": "table", "rating": "data/rating.csv"}})
    assert_refused(result, "outlets.spillway", "pool levels, not heads")


def test_all_problems_come_at_once(site):
    site.write("data/storage.csv", "level_m,volume_hm3\n80,0\n100,20\n99,19\n")
    site.write("data/peaks.csv", gumbel_peaks() + "2021,-105\n")
    result = site.run(
        {"hieght": 30, "levels.crest": 99, "outlets.spillway.length": "long", "floods.gauged.shape": "no.csv"}
    )
    places = [(error["file"], error["key"]) for error in errors(result)]
    assert sorted(places) == [
        ("config/dams/dam.yaml", "floods.gauged.shape"),
        ("config/dams/dam.yaml", "hieght"),
        ("config/dams/dam.yaml", "levels.crest"),
        ("config/dams/dam.yaml", "outlets.spillway.length"),
        ("data/peaks.csv", "records.gauge"),
        ("data/storage.csv", "storage"),
        ("data/storage.csv", "storage"),
    ]


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("", "yaml.syntax"),
        ("name: [a\ntype: b\n", "yaml.syntax"),
        ("levels:\n\tnormal: 1\n", "yaml.syntax"),
        ("name: a\nname: b\n", "yaml.duplicate_key"),
        ("levels: {normal: 990,5, crest: 996}\n", "dam.unknown_key"),
        ("a: &a [*a]\n", "yaml.too_large"),
        ("a: " + "[" * 3000, "yaml.too_large"),
        (
            "a0: &a0 [x]\n" + "".join(f"a{n + 1}: &a{n + 1} [{f'*a{n},' * 9}]\n" for n in range(9)),
            "yaml.too_large",
        ),
        (f"long: &a {'x' * 30_000}\nb: [{'*a,' * 1000}]\n", "yaml.too_large"),
        ("#" * 1_000_001, "yaml.too_large"),
        ("\x00\x01\x02name", "file.not_text"),
    ],
    ids=lambda value: value[:20],
)
def test_broken_yaml(site, text, code):
    site.write("config/dams/dam.yaml", text)
    assert code in codes(site.run())


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "cp1252", "cp850"])
def test_a_dam_file_saved_on_windows(site, encoding):
    text = site.dam({"name": "Peña Alta", "storage": "data\\storage.csv", "levels.crest": "104,5 m"}).read_text("utf-8")
    site.write("config/dams/dam.yaml", text.replace("\n", "\r\n").encode(encoding))
    result = site.run()
    assert (result["name"], result["status"], result["checks"][0]["capacity"]) == ("Peña Alta", "pass", 4.5)


def test_yaml_does_not_retype_names_or_numbers(site):
    file = site.dam()
    file.write_text(file.read_text().replace("Made up", "007").replace("crest: 105", "crest: 0105"))
    result = site.run()
    assert (result["name"], result["checks"][0]["capacity"]) == ("007", 5)


@pytest.mark.parametrize(
    ("changes", "key", "words"),
    [
        ({"risk.season": [1, -1]}, "risk.season.1", "0 or more"),
        ({"height": "1e999"}, "height", "Write a number"),
        ({"sections.a.polygon": [[0, 80], [9], [0, 105]]}, "sections.a.polygon.1", ""),
    ],
)
def test_a_fault_inside_a_list_or_number_is_told_once_at_a_key_of_the_file(site, changes, key, words):
    [error] = [error for error in errors(site.run(changes)) if error["key"].startswith(key.rsplit(".", 1)[0])]
    assert (error["key"].startswith(key), words in error["message"]) == (True, True)


@pytest.mark.parametrize("twin", ["dam.yml", "dam.yaml.txt"])
def test_two_files_for_one_dam_stop_that_dam(site, twin):
    site.write(f"config/dams/{twin}", "name: Old")
    assert [error["code"] for error in errors(site.run())] == ["workspace.two_files"]
