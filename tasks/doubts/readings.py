"""The worse reading of each doubt that has one, by the code of its warning.

A doubt that is not listed cannot be tested, and stays until the dam file is corrected or accepts it.
"""

from collections.abc import Mapping
from dataclasses import replace

from resguardo.dam.model import Dam
from resguardo.findings import Finding, phrase
from resguardo.store.artefacts import Tables
from resguardo.tasks.doubts import (
    basin_readings,
    flood_readings,
    hydrograph_readings,
    input_readings,
    record_readings,
    structure_readings,
    upstream_readings,
    wave_readings,
    works_readings,
)
from resguardo.tasks.doubts.reading import Reading, WorseReading, value_in

READINGS: dict[str, WorseReading] = {
    **record_readings.READINGS,
    **flood_readings.READINGS,
    **hydrograph_readings.READINGS,
    **input_readings.READINGS,
    **basin_readings.READINGS,
    **wave_readings.READINGS,
    **structure_readings.READINGS,
    **upstream_readings.READINGS,
    **works_readings.READINGS,
}


def reading_upstream(finding: Finding, upstream: Mapping[str, tuple[Dam, Tables]]) -> Reading | None:
    """A doubt that a dam upstream passes on has the reading that it has there."""
    name = value_in(finding, "upstream")
    worse = READINGS.get(finding.code) or READINGS.get(finding.code.removeprefix("upstream."))
    if worse is None or name not in upstream:
        return None
    dam, tables = upstream[name]
    there = finding.reworded(finding.values["message"]) if "message" in finding.values else finding
    if (own := worse(replace(there, key=value_in(finding, "place")), dam, tables)) is None:
        return None
    return Reading(phrase("{reading} at {dam}", reading=own.words, dam=dam.name), upstream={name: own}, about=name)
