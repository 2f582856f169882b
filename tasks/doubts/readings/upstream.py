"""Worse readings of the doubts about a dam upstream. Each is given that dam, and the warning with its key there."""

import pandas as pd

from resguardo.dam.model import Dam
from resguardo.findings import Finding, phrase
from resguardo.store.artefacts import Tables
from resguardo.tasks.doubts.reading import Reading, WorseReading, value_in
from resguardo.tasks.doubts.readings.works import dam_setting, of_outlet, opened, passing_more

_ENDLESS_CREST_M = 10_000.0


def _in_its_scenario(finding: Finding, dam: Dam, tables: Tables) -> Reading:
    shares = value_in(finding, "shares")

    def substitute(states: pd.DataFrame) -> pd.DataFrame:
        left = states["outlet"].map(lambda name: shares[name] if dam.outlets[name].counts else 1.0)
        return states.assign(availability=states["availability"] * left)

    words = phrase("the scenario '{state}'", state=value_in(finding, "state"))
    return Reading(words, tables={"outlet_states": substitute})


READINGS: dict[str, WorseReading] = {
    "upstream.outlet_not_counted": of_outlet(opened),
    "upstream.low_rating": passing_more,
    "upstream.no_crest_flow": dam_setting(phrase("no water held above the crest"), crest_length=_ENDLESS_CREST_M),
    "upstream.scenario_releases_more": _in_its_scenario,
}
