"""What a dam file says of its own site: the area of the basin, and which records are of the dam's inflow."""

from resguardo.dam.floods.flows import FittedFlood, GaugedFlood, QuantileFlood
from resguardo.dam.model import Dam
from resguardo.dam.runoff.rain_flood import RainFlood
from resguardo.names import flood_key
from resguardo.records.series import VARIABLES

SAME_AREA = 1.05  # own choice: the largest ratio between two figures for one basin
_LEAST_SHARE = 0.5  # own choice: a gauge on this much of the basin gives a lower bound on the inflow


def basin_areas_km2(dam: Dam) -> dict[str, float]:
    """Every area that the dam file gives for the dam's basin, by key. The first is the one to use."""
    areas = {"cross_checks.area": dam.cross_checks.area}
    for name, flood in dam.floods.items():
        if isinstance(flood, RainFlood):
            areas[flood_key(name, "basin.area")] = flood.basin.area
        elif isinstance(flood, GaugedFlood | QuantileFlood):
            areas[flood_key(name, "area")] = flood.area
    for name, flood in dam.floods.items():
        if not isinstance(flood, RainFlood) and flood.triangle:
            areas[flood_key(name, "triangle.area")] = flood.triangle.area
    return {key: area for key, area in areas.items() if area}


def basin_area_km2(dam: Dam) -> float | None:
    """Return the largest area given for the basin.

    If none is, use that of a gauge at the site, or that for sediment.
    """
    gauges = [dam.records[name].basin_area for name in inflow_records(dam)]
    soil_loss = dam.sediment and dam.sediment.soil_loss
    others = [area for area in (*gauges, soil_loss and soil_loss.area) if area]
    return max(basin_areas_km2(dam).values() or others, default=None)


def recorded_flood(dam: Dam, record: str) -> str:
    """The name under which the floods of a record are routed. No flood of the dam file has it."""
    name = f"record:{record}"
    while name in dam.floods:
        name += "'"
    return name


def inflow_records(dam: Dam) -> dict[str, list[GaugedFlood]]:
    """The flow records of the dam's own site, each with the floods that carry it there, if any do.

    A record is the site's if the dam file uses it as the inflow, or if nothing marks it as another site's.
    """
    flows = {name: record for name, record in dam.records.items() if VARIABLES[record.variable].quantity == "flow"}

    def with_its_days(*names: str | None) -> set[str]:
        """Add the daily record that `fill_from` names, because it is of the same station."""
        named = {name for name in names if name in flows}
        return named | {days for name in named if (days := flows[name].fill_from)}

    gauged = [flood for flood in dam.floods.values() if isinstance(flood, GaugedFlood)]
    carried = {
        name: [flood for flood in gauged if name in with_its_days(flood.record, flood.continuous_record)]
        for name in flows
    }
    used = with_its_days(*(section.record for section in (dam.risk.inflow, dam.supply) if section))
    elsewhere = with_its_days(*_other_sites(dam))
    disowned = with_its_days(*(name for name, record in flows.items() if not record.inflow))
    return {
        name: floods
        for name, floods in carried.items()
        if floods or (name not in disowned and (name in used or name not in elsewhere))
    }


def unfitted_inflows(dam: Dam) -> list[str]:
    """The flow records of the dam's own site that no flood is fitted to."""
    return [name for name, floods in inflow_records(dam).items() if not floods]


def unused_rain_gauges(dam: Dam) -> list[str]:
    """The records of daily rain that serve no flood and no other record, and that `inflow` does not disown."""
    used = set(_other_sites(dam))
    for record in dam.records.values():
        used.update(record.basin_rain.gauges if record.basin_rain else ())
    for flood in dam.floods.values():
        used.update(filter(None, (flood.record, flood.storm.gauge)) if isinstance(flood, RainFlood) else ())
    return [
        name
        for name, record in dam.records.items()
        if VARIABLES[record.variable].quantity == "rain" and record.inflow and name not in used
    ]


def _other_sites(dam: Dam) -> list[str]:
    names = [other for record in dam.records.values() if record.inflow for other in record.neighbours or ()]
    for flood in dam.floods.values():
        if isinstance(flood, FittedFlood):
            names += flood.region
        elif isinstance(flood, QuantileFlood) and flood.regression:
            names += flood.regression.sites
    if areas_km2 := basin_areas_km2(dam).values():
        least_km2, most_km2 = min(areas_km2) * _LEAST_SHARE, max(areas_km2) * SAME_AREA
        names += [
            name for name, one in dam.records.items() if not least_km2 <= (one.basin_area or least_km2) <= most_km2
        ]
    return names
