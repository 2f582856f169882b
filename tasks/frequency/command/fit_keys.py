"""The options of `fit`, checked as the keys of a flood are."""

from collections.abc import Mapping
from typing import Annotated, Any, Self

from pydantic import Field, ValidationError, model_validator

from resguardo.dam.estimates.cross_checks import RecordFlood
from resguardo.dam.estimates.ungauged import Formula, Regression
from resguardo.dam.fields import Number, refuse
from resguardo.dam.floods.flows import SERVICE_LIFE_YR, ClimateFactor
from resguardo.dam.frequency import Area, Fitting, RainFitting, Transfer, Volumes, Years
from resguardo.dam.reading.schema_errors import findings_of
from resguardo.findings import N_, InputError, error
from resguardo.records.series import VARIABLES

_OF_FLOWS = ("volumes", "area", "transfer", "formula", "regression", "record_floods")


class FitKeys(Fitting):
    area: Area | None = None
    service_life: Years = SERVICE_LIFE_YR
    volumes: Volumes | None = None
    by_month: bool = False
    transfer: Transfer | None = None
    climate_factor: ClimateFactor = 1
    construction_years: Annotated[Years, Field(ge=1)] | None = None
    diversion_risk: Annotated[Number, Field(ge=0.001, le=0.5)] | None = None
    formula: Formula | None = None
    regression: Regression | None = None
    record_floods: list[RecordFlood] = []

    @model_validator(mode="after")
    def _keys_agree(self) -> Self:
        if (self.construction_years is None) != (self.diversion_risk is None):
            raise refuse(
                N_("The diversion flood needs both `construction_years` and `diversion_risk`. Give the other.")
            )
        if self.area is None and (keys := [key for key in _OF_FLOWS[2:] if getattr(self, key)]):
            raise refuse(N_("`{key}` needs the area of the dam's basin. Add `area`."), key=keys[0])
        return self

    @property
    def needs_series(self) -> bool:
        return bool(self.volumes or self.by_month or self.over_threshold)


class _RainKeys(RainFitting, FitKeys):
    pass


def keys_for(records: Mapping[str, Mapping[str, Any]], given: Mapping[str, Any]) -> FitKeys:
    """Refuse keys that are wrong, or do not suit these records. The first record is the site's."""
    path, record = next(iter(records.items()))
    variable = VARIABLES[record["variable"]]
    if variable.quantity == "level":
        text = N_("Levels depend on how the dam is operated, so no distribution is fitted to them. Fit the inflows.")
        raise InputError(error("frequency.level", text).at(file=path))
    for site, other in ((site, VARIABLES[own["variable"]]) for site, own in records.items()):
        if other.quantity != variable.quantity or (other.name == "daily_flow") != (variable.name == "daily_flow"):
            text = N_("This record holds {other}, and the site's holds {own}. A region needs one kind.")
            raise InputError(error("region.site", text, other=other.name, own=variable.name).at(file=site))
    if variable.quantity != "flow" and (wrong := [key for key in _OF_FLOWS if given.get(key)]):
        text = N_("`{key}` is for flows, and this record holds `{variable}`. Remove it.")
        raise InputError(error("frequency.wrong_record", text, key=wrong[0], variable=variable.name).at(file=path))
    try:
        keys = (_RainKeys if variable.quantity == "rain" else FitKeys).model_validate(given)
    except ValidationError as problems:
        raise InputError(*(finding for _, finding in findings_of(problems, given))) from None
    if keys.needs_series and variable.cadence == "annual":
        text = N_(
            "Volumes, months and peaks over a threshold need a daily or finer record, and this one holds only annual "
            "maxima. Give another."
        )
        raise InputError(error("frequency.wrong_record", text).at(file=path))
    return keys
