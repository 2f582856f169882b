"""The second dam of each pair: a worse one, one that lacks an input, or the same one written in another way."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from resguardo.dam.reading.bare_numbers import quantities_of
from resguardo.dam.reading.yaml_file import read_yaml
from whole_dams.drawing import Table, mapped, replaced, shifted, walk
from whole_dams.evaluation import DAM_FILE, files_of
from whole_dams.floods import hydrograph

FT, ACRE, MILE, POUND_KN = 0.3048, 43560 * 0.3048**2, 1.609344, 4.4482216152605e-3


@dataclass(frozen=True)
class Pair:
    """`names` are the second dam's, by those of the first. `key` is what was changed."""

    property: str
    key: str
    first: dict
    second: dict
    names: Mapping[str, str] = field(default_factory=dict)


def dotted(path):
    return ".".join(map(str, path))


def matches(pattern, key):
    """`*` stands for one name, `**` for any number of them, and `(a|b)` for either."""
    return re.fullmatch(pattern.replace(".", r"\.").replace("**", ".+").replace("*", r"[^.]+"), key) is not None


def times(factor):
    return lambda value, d: value * factor ** d.one(0.1, 0.5, 1)


def plus(step):
    return lambda value, d: type(value)(value + step * d.one(0.1, 0.5, 1))


def column_times(factor, *headers):
    def change(table, d):
        own = factor ** d.one(0.1, 0.5, 1)
        return table.changed(lambda column: column * own, *headers)

    return change


MORE, LESS = times(1.3), times(0.75)
# Each key that has a worse direction, and a step that way.
WORSE: dict[str, Callable[[Any, Any], Any]] = {
    "floods.*.(peak|climate_factor|base_flow|snowmelt|map.mean|probable_maximum.depth|formula.a)": MORE,
    "floods.*.table": column_times(1.3, "peak_m3s", "lower_m3s", "upper_m3s", "rain_mm"),
    "floods.*.(file|shape)": column_times(1.6, "time_h"),
    "floods.*.triangle.concentration_time": MORE,
    "floods.**.(losses.threshold|constant|initial|final_rate|conductivity|sorptivity)": LESS,
    "floods.*.network.*.dam.levels.crest": plus(-1),
    "floods.**.curve_number": plus(8),
    "outlets.*.(length|flow|throat_diameter|trough_width|control_width|submergence_factor)": LESS,
    "outlets.*.coefficient": times(0.9),
    "outlets.*.rating": column_times(0.75, "flow_m3s"),
    "outlets.*.crest": plus(0.4),
    "outlets.*.each_gate.highest_lip": plus(-0.6),
    "levels.(crest|core_top|parapet_top|max_flood)": plus(-0.4),
    "routing.start_level": plus(0.5),
    "storage": column_times(0.6, "volume_hm3", "area_ha"),
    "settlement": plus(0.5),
    "sediment.(years|rate|above_normal)": MORE,
    "waves.(wind.normal|wind.flood|wind.factor|wind.geostrophic.pressure_drop|fetch|fetch.*)": MORE,
    "waves.taw.overtopping_limit": LESS,
    "waves.(allowance|allowance.*|reserve|seismic|landslide)": lambda value, d: value + d.one(0.05, 0.5),
    "sections.*.(unit_weight|friction_angle)": times(0.88),
    "sections.*.(strength|tensile_strength|cohesion|allowable_bearing|lifts.*.cohesion)": times(0.5),
    "sections.*.earthquake.coefficient": MORE,
    "overflow.(friction_angle|saturated_weight|stone.unit_weight|slope)": times(0.88),
    "overflow.stone.size": LESS,
    "chutes.*.(wall_height|terminal.length|terminal.radius)": LESS,
    "downstream.capacity": LESS,
    "downstream.lateral_flow": MORE,
    "risk.(gate_failure.*.probability|wind.mean)": MORE,
    "risk.tolerable.*": LESS,
    "risk.storms.*.loss_factor": LESS,
}


def _worse_keys(dam):
    for path, value in walk(dam):
        if not isinstance(value, dict | list):
            yield from ((path, value, step) for pattern, step in WORSE.items() if matches(pattern, dotted(path)))


def _is_upstream(path):
    return path[2:3] + path[4:5] == ("network", "dam")


def _changed(property, dam, path, value):
    return Pair(property, dotted(path), dam, replaced(dam, path, value))


def one_more(dam, d):
    """A further flood or scenario, which can only add cases."""
    if d.chance(0.5):
        outlet = d.one(*dam["outlets"])
        scenarios = dam.get("scenarios", {}) | {"further": {"out_of_service": {outlet: 1}}}
        return Pair("worse", "scenarios.further", dam, dam | {"scenarios": scenarios})
    flood = {"kind": "hydrograph", "role": d.one("design", "extreme"), "file": hydrograph(d.one(1, 30))}
    floods = dam["floods"] | {"further": flood | {"peak": d.number(200, 450)}}
    return Pair("worse", "floods.further", dam, dam | {"floods": floods})


# What a check needs to know. Other keys state a choice, or a part whose absence describes another dam.
INPUTS = (
    "(settlement|height|crest_length|levels.bed)",
    "waves.(wind|allowance|seismic|landslide|wind.normal|wind.flood|allowance.normal|allowance.flood)",
    "outlets.*.(gates|approach_width|pier_coefficient|abutment_coefficient|edge|tunnel|priming)",
    "chutes.*.(wall_height|finish|tailwater)",
    "chutes.*.terminal.(length|wall_top|min_radius|limits)",
    "sections.*.(strength|cohesion|allowable_bearing|drains|bonded|tailwater|silt)",
    "sections.*.lifts.*.(friction_angle|cohesion|drains)",
    "overflow.(stone.packing|porosity|resistance|height)",
    "floods.*.(area|triangle.rain)",
)


def _inputs(dam):
    return (path for path, _ in walk(dam) if any(matches(pattern, dotted(path)) for pattern in INPUTS))


def reordered(dam, d):
    def reverse(path, value):
        if isinstance(value, dict):
            return type(value)(reversed(value.items()))
        is_set = isinstance(value, list) and path[-1] in ("durations", "compare", "covers", "region", "gauges", "days")
        return value[::-1] if is_set or path[-1:] == ("polygon",) else value

    return Pair("same", "order", dam, mapped(dam, reverse))


def renamed(dam, d):
    """The new names sort the other way round."""
    sections = "(outlets|floods|records|chutes|sections|scenarios|alternatives|floods.*.network|risk.(levels|shapes)).*"
    old = sorted({path[-1] for path, _ in walk(dam) if matches(sections, dotted(path))})
    names = {name: f"n{99 - number}" for number, name in enumerate(old)}

    def rename(path, value):
        if isinstance(value, dict):
            return type(value)((names.get(key, key), item) for key, item in value.items())
        return ".".join(names.get(part, part) for part in value.split(".")) if isinstance(value, str) else value

    return Pair("same", "names", dam, mapped(dam, rename) | {"name": "Another"}, names)


def on_another_datum(dam, d):
    """The atmospheric head is stated, since by default the levels are taken as altitudes."""
    shift_m = d.one(1234.5, -dam["levels"]["normal"], -dam["levels"]["crest"], -dam["levels"]["bed"])
    first = dam | {"atmospheric_head": 9.0}  # a higher one would be a doubt on the highest datum
    return Pair("same", "datum", first, shifted(first, shift_m))


# By definition: the size of each US unit, in the SI unit that it stands for.
_US = {
    "m": {"ft": FT},
    "mm": {"in": 25.4},
    "km": {"mi": MILE},
    "m2": {"ft2": FT**2},
    "km2": {"mi2": MILE**2},
    "m3": {"acre-ft": ACRE * FT},
    "m3/s": {"cfs": FT**3},
    "m/s": {"mph": MILE / 3.6, "ft/s": FT},
    "m/min": {"ft/min": FT},
    "mm/h": {"in/h": 25.4},
    "mm/h0.5": {"in/h0.5": 25.4},
    "m0.5/s": {"ft0.5/s": FT**0.5},
}
_US_COLUMNS = {"_m": ("_ft", FT), "_m3s": ("_cfs", FT**3), "_hm3": (" (acre-ft)", ACRE * FT / 1e6)}


def in_us_units(dam, d):
    """With the unit after each number, or bare under `units: us`."""
    quantities, is_bare = quantities_of(read_yaml(files_of(dam)[DAM_FILE].encode()).content), d.chance(0.5)

    def convert(path, value):
        if isinstance(value, Table) and not _is_upstream(path):
            return Table(**dict(_us_column(*column) for column in value.columns.items()))
        typed = quantities.get(path) or quantities.get(path[2:] if path[:1] == ("alternatives",) else None)
        if path[:1] == ("alternatives",) and isinstance(value, float):
            return f"{value} {'m0.5/s' if path[-1] == 'coefficient' else 'm'}"
        if typed is None or not typed.us_unit or isinstance(value, str):
            return value
        if (size := _US.get(typed.unit, {}).get(typed.us_unit)) is None:
            return f"{value:.13g} {typed.unit}"
        return value / size if is_bare else f"{value / size:.13g} {typed.us_unit}"

    return Pair("same", "units", dam, mapped(dam, convert) | {"units": "us" if is_bare else "si"})


def _us_column(header, values):
    for ending, (us_ending, size) in _US_COLUMNS.items():
        if header.endswith(ending):
            return header.removesuffix(ending) + us_ending, [value and value / size for value in values]
    return header, values


def pairs_of(dam, d):
    """Fewer for a dam that is slow to evaluate. Remedies and alternatives never count, so one pair alone keeps them."""
    is_slow = "chutes" in dam or any(path[-1:] in [("each_gate",), ("storm",)] for path, _ in walk(dam))
    plain = {key: section for key, section in dam.items() if key not in ("remedies", "alternatives")}
    same = d.several(1 if is_slow else 2, (reordered, renamed, on_another_datum, in_us_units))
    steps, inputs = d.several(6 if is_slow else 20, _worse_keys(plain)), d.several(2 if is_slow else 8, _inputs(plain))
    pairs = [
        same[0](dam, d),
        *(change(plain, d) for change in (*same[1:], one_more)),
        *(_changed("worse", plain, path, step(value, d)) for path, value, step in steps),
        *(_changed("lacking", plain, path, None) for path in inputs),
    ]
    return d.several(len(pairs), pairs)
