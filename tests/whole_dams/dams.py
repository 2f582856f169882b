"""A whole dam, with its spillways and crest sized near what its floods call for."""

import numpy as np
from hypothesis import strategies as st

from whole_dams import floods, rain, records, structures, studies, works
from whole_dams.drawing import At, Dice, Site, Table, mapped, peak_m3s

_PERIODS = {"A": (1000, 10_000), "B": (500, 5000), "C": (100, 1000)}


def _frame(d):
    rules = d.one("nts2", "guide4", "nc972")
    category = d.one("I", "II", "III", "IV") if rules == "nc972" else d.one(*_PERIODS)
    periods = dict(zip(("design", "extreme"), _PERIODS.get(category, (100, 10_000)), strict=True))
    criteria = {"rules": rules, "category": category}
    if rules == "nc972":
        criteria["return_periods"] = periods = periods | {"check": 1000}
    elif d.chance(0.1):
        criteria |= {"return_periods": {"extreme": periods["extreme"]}, "reason": "The valley is empty."}
    kind = d.one("concrete_gravity", "earthfill", "rockfill", "concrete_arch", "concrete_gravity", "rockfill")
    normal, head = d.one(100, 812.5), d.one(2, 3)
    crest, bed = normal + head + d.number(0, 3.2), normal - d.one(20, 35)
    site = Site(normal, crest, bed, head, round(float(peak_m3s(periods["extreme"])) * d.number(0.7, 1.2)), periods)
    depth = np.linspace(0, normal - bed + 15, 12)
    area_m2 = d.one(0.5e6, 1.5e6) * depth / (normal - bed)
    volumes, areas = {"volume_hm3": area_m2 * depth / 2e6}, {"area_ha": area_m2 / 1e4}
    site.dam |= {
        "name": "Drawn",
        "note": d.maybe("Made up.", 0.1),
        "units": d.maybe("si"),
        "type": kind,
        "criteria": criteria,
        "levels": {
            "normal": At(normal),
            "crest": At(crest),
            "bed": At(bed),
            "max_flood": d.maybe(At(min(crest, normal + head * d.number(0.9, 1.4))), 0.25),
            "core_top": d.maybe(At(crest - d.number(0, 0.6)), 0.05 if kind.startswith("concrete") else 0.5),
            "parapet_top": d.maybe(At(crest + d.number(0.5, 1.2)), 0.2),
        },
        "height": d.maybe(round(crest - bed + 2, 2), 0.7),
        "settlement": d.maybe(d.one(0, d.number(0.05, 0.5)), 0.1 if kind.startswith("concrete") else 0.95),
        "crest_length": d.maybe(d.number(80, 400), 0.9 if kind == "rockfill" else 0.5),
        "crest_coefficient": d.maybe(d.number(1.4, 1.7), 0.2),
        "atmospheric_head": d.maybe(d.number(9, 10.3), 0.5),
        "storage": Table(level_m=bed + depth, **d.one(volumes, volumes, areas, volumes | areas)),
        "random_state": d.maybe(7, 0.05),
    }
    return site


def _floods(d, site):
    curves = {"regional": floods.quantiles, "fitted": floods.flow_frequency, "storm_flood": rain.rainfall_runoff}
    names = d.one(*[()] * 5, *[("regional",), ("fitted",), ("storm_flood",)] * 2, ("regional", "fitted"))
    names += ("storm_flood",) * (names[:1] in [("regional",), ("fitted",)] and d.chance(0.08))
    roles = [role for role in (*site.periods, "info") if d.chance(0.05 if role == "info" else 0.2 if names else 0.98)]
    given = {f"{role}_flood": floods.given(d, site, role) for role in roles or ["design"] * (not names)}
    return given | {name: curves[name](d, site) for name in names}


# In the order in which they are drawn. Each may read the earlier ones in `site.dam`.
_SECTIONS = {
    "outlets": works.outlets,
    "operation": works.operation,
    "floods": _floods,
    "adopt": floods.adopt,
    "cross_checks": floods.cross_checks,
    "routing": works.routing,
    "scenarios": works.scenarios,
    "waves": structures.waves,
    "chutes": structures.chutes,
    "sections": structures.sections,
    "overflow": structures.overflow,
    "sediment": studies.sediment,
    "supply": studies.supply,
    "downstream": studies.downstream,
    "risk": studies.risk,
    "remedies": studies.remedies,
    "alternatives": studies.alternatives,
    "accept": studies.accept,
    "records": records.records,
}


def _pruned(node):
    """Without the keys that were left out, and the sections that they leave empty."""
    return mapped(node, lambda path, value: None if isinstance(value, dict) and not value else value)


def draw_dam(d):
    site = _frame(d)
    site.dam = _pruned(site.dam)
    for name, section in _SECTIONS.items():
        if drawn := _pruned(section(d, site)):
            site.dam[name] = drawn
    return site.dam


def dams():
    """The strategy. Hypothesis makes every choice, so it can shrink a dam that breaks a property."""
    return st.randoms(use_true_random=False).map(Dice).map(draw_dam)
