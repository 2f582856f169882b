"""Store the file of another dam as a table, and rebuild that dam from the table."""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, cast

import pandas as pd
import pyarrow as pa

from resguardo.dam.model import Dam
from resguardo.dam.rules.rule_set import BASE_SCENARIO
from resguardo.methods.runoff.river.reservoir_release import Pool
from resguardo.store.artefacts import Store
from resguardo.tasks.job import Inputs, Job, Output
from resguardo.tasks.routing.works import Hydraulics, Works


@dataclass(frozen=True)
class _Settings:
    name: str
    content: str
    flood: str | None


def job(key: str, name: str, content: Mapping[str, Any], flood: str | None) -> Job[_Settings]:
    """`name` and `content` are those of the other dam's file. `flood` is its flood that describes its basin."""
    return Job("upstream", _compute, _Settings(name, json.dumps(content, default=str), flood), key=key)


def _compute(settings: _Settings, inputs: Inputs) -> Output:
    return Output({"file": pd.DataFrame([vars(settings)])})


@lru_cache(maxsize=16)
def _dam_of(content: str) -> Dam:
    return Dam.model_validate(json.loads(content), context=[])


@dataclass(frozen=True)
class _Held:
    """A replacement for the store, which holds tables that have already been read."""

    tables: Mapping[str, pd.DataFrame]

    def table(self, name: str) -> pd.DataFrame:
        return self.tables[name]

    def rows(self, name: str) -> list[dict[str, Any]]:
        return list(pa.Table.from_pandas(self.tables[name]).to_pylist())


@dataclass(frozen=True)
class OtherDam:
    dam: Dam
    file_name: str
    flood: str | None
    works: Works
    element: Pool

    @classmethod
    def of(cls, file: pd.DataFrame, tables: Mapping[str, pd.DataFrame]) -> "OtherDam":
        """`tables` are the tables of its works. The dam is taken in its base scenario."""
        [row] = _Held({"": file}).rows("")
        dam = _dam_of(row["content"])
        works = Works(Hydraulics.of(dam), Inputs(cast(Store, _Held(tables)), {name: name for name in tables}, {}))
        reservoir = works.reservoir(works.availability.get(BASE_SCENARIO, {}))
        return cls(dam, row["name"], row["flood"], works, Pool(reservoir, dam.start_level_m))
