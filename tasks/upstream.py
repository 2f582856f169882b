"""Another dam's file as a stored table, and that dam again from the table."""

import json
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, cast

import pandas as pd
import pyarrow as pa

from resguardo.dam.model import Dam
from resguardo.dam.rules import BASE_SCENARIO
from resguardo.findings import Finding, unsafe
from resguardo.methods.river.reservoir_release import Pool, Release
from resguardo.store.artefacts import Store
from resguardo.tasks.hydraulics import Hydraulics, Works
from resguardo.tasks.job import Inputs, Job, Output
from resguardo.tasks.routing_caveats import caveats_of


@dataclass(frozen=True)
class _Settings:
    content: str
    flood: str | None


def job(key: str, content: Mapping[str, Any], flood: str | None) -> Job[_Settings]:
    """`content` is the other dam's file, and `flood` the one whose basin it brings."""
    return Job("upstream", _compute, _Settings(json.dumps(content, default=str), flood), key=key)


def _compute(settings: _Settings, inputs: Inputs) -> Output:
    return Output({"file": pd.DataFrame([vars(settings)])})


@lru_cache(maxsize=16)
def _dam_of(content: str) -> Dam:
    return Dam.model_validate(json.loads(content), context=[])


@dataclass(frozen=True)
class _Held:
    """Stands in for the store, for tables that are already read."""

    tables: Mapping[str, pd.DataFrame]

    def table(self, name: str) -> pd.DataFrame:
        return self.tables[name]

    def rows(self, name: str) -> list[dict[str, Any]]:
        return list(pa.Table.from_pandas(self.tables[name]).to_pylist())


@dataclass(frozen=True)
class OtherDam:
    dam: Dam
    flood: str | None
    element: Pool

    @classmethod
    def of(cls, file: pd.DataFrame, tables: Mapping[str, pd.DataFrame]) -> "OtherDam":
        """`tables` are those of its works. It is in its base scenario, in which it lets most water go."""
        [row] = _Held({"": file}).rows("")
        dam = _dam_of(row["content"])
        works = Works(Hydraulics.of(dam), Inputs(cast(Store, _Held(tables)), {name: name for name in tables}, {}))
        reservoir = works.reservoir(works.availability.get(BASE_SCENARIO, {}))
        return cls(dam, row["flood"], Pool(reservoir, dam.start_level_m))

    def cautions(self, release: Release) -> Iterator[Finding]:
        routed, name = release.routed, self.dam.name
        if (excess_m := routed.peak_level_m - self.dam.levels.crest) > 0:
            text = (
                "{dam}, upstream, is overtopped by up to {excess:.2f} m. It is taken to stand; "
                "if it failed, the flood here would be far larger."
            )
            yield unsafe("upstream.overtopped", text, dam=name, excess=excess_m)
        if not release.settled:
            yield unsafe("upstream.understated", "The routing through {dam}, upstream, did not settle.", dam=name)
        if not release.is_whole:
            text = "{dam}, upstream, still releases {flow:,.3g} m³/s 30 days after the storm. The rest is left out."
            yield unsafe("upstream.understated", text, dam=name, flow=float(release.flow_m3s[-1]))
        for caveat in caveats_of(routed, self.element.reservoir, Hydraulics.of(self.dam)):
            if caveat.severity == "warning":
                code = "upstream.understated" if caveat.is_doubt else "upstream." + caveat.code.partition(".")[2]
                yield unsafe(code, "At {dam}, upstream: {message}", dam=name, message=caveat.words)
