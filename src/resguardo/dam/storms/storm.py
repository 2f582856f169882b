"""The design storm of a flood from rain."""

from collections.abc import Iterator
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, PlainValidator, ValidationInfo, model_validator

from resguardo.dam.fields import Curve, HasCurves, Hours, Model, Number, TableFile, in_unit, refuse
from resguardo.findings import N_
from resguardo.methods.storms.idf import IntensityFormula
from resguardo.records.inputs.curves import CurveKind
from resguardo.records.tables.headers import Quantity
from resguardo.records.tables.meanings import MASS
from resguardo.records.tables.numbers import Decimal
from resguardo.records.tables.variables import RAIN_WORDS
from resguardo.units import In

Duration = Annotated[Hours, Field(le=240)]

MASS_CURVE = CurveKind(
    Quantity("time", None, "time t tiempo hour hours hora horas duration duracion fraction fraccion", "time"),
    (Quantity("rain", None, f"{RAIN_WORDS} depth altura mass masa", "cumulative_rain", MASS),),
    "mass_curve",
)
_AREAL_REDUCTION = CurveKind(
    Quantity("area", "km2", "area a superficie", "area_km2"),
    (Quantity("factor", None, "factor reduction reduccion areal arf fra ka k coeficiente ratio", "factor"),),
    "areal_reduction",
    (Quantity("duration", "h", "duration duracion time tiempo", ""),),
)
_CURVE_KEYS = ("torrentiality", "exponent", "formula", "idf", "maxima", "gauge")


class DurationFile(Model):
    """A table of rain by duration."""

    path: str
    """Relative to the workspace."""
    unit: str | None = None
    """mm or in for depths, mm/h or in/h for intensities, where the file states none."""
    duration_unit: Literal["min", "h", "d"] | None = None
    """The unit of the durations, if the file states none."""
    decimal: Decimal | None = None
    """The decimal mark, where the file leaves it in doubt."""
    sheet: str | None = None
    """The sheet of a workbook, where several hold such a table."""


def _as_section(value: Any) -> Any:
    return {"path": value} if isinstance(value, str) else value


_ByDuration = Annotated[DurationFile, BeforeValidator(_as_section, json_schema_input_type=str | DurationFile)]


class Formula(Model):
    """The intensity c T^m / ((D + b)^e + f), for a duration D and a return period T."""

    c: Annotated[float, in_unit("mm/h"), Field(gt=0)]
    """The scale, whose unit is that of the intensity."""
    m: Annotated[Number, Field(ge=0, lt=1)] = 0
    """The exponent of the return period."""
    e: Annotated[Number, Field(ge=0.2, le=1)]
    """The exponent of the duration."""
    b: Annotated[Number, Field(ge=0)] = 0
    """Added to the duration."""
    f: Annotated[Number, Field(ge=0)] = 0
    """The constant f, which is added to the power of the duration."""
    duration_unit: Literal["min", "h"]
    """The unit of D that the constants are for."""

    @property
    def intensity(self) -> IntensityFormula:
        return IntensityFormula(self.c, self.m, self.b, self.e, self.f, 1 / 60 if self.duration_unit == "min" else 1)


class Pmp(Model):
    """Hershfield's probable maximum precipitation, from the flood's record."""

    km: Annotated[Number, Field(ge=3, le=30)] | None = None
    """The number of standard deviations above the mean, classically 15; by default it is read from the WMO's chart."""
    adjusted: bool = False
    """Corrects the mean and the deviation for the largest value and for the length of the record."""


def _switch(value: Any) -> Any:
    word = str(value).lower()
    return {} if word in ("true", "yes") else None if word in ("false", "no") else value


def _factor_or_table(value: Any, validation: ValidationInfo) -> float | TableFile:
    if isinstance(value, dict | TableFile) or any(letter.isalpha() for letter in str(value)):
        return TableFile.model_validate(_as_section(value), context=validation.context)
    if not 0 < (factor := In(None)(value)) <= 1:
        raise refuse(N_("The factor must be above 0 and at most 1. For a reduction of 15 %, write 0.85."))
    return factor


_Reduction = Annotated[Any, PlainValidator(_factor_or_table, json_schema_input_type=float | str | TableFile)]


class Storm(HasCurves):
    """The design storm built from the daily rain. One of the first six keys gives its depth by duration."""

    torrentiality: Annotated[Number, Field(gt=1, le=24)] | None = None
    """Témez's I1/Id, the hourly over the daily intensity; 8 to 12 in mainland Spain."""
    exponent: Annotated[Number, Field(ge=0.2, lt=1)] | None = None
    """The intensity falls as the duration to this power, normally 0.5 to 0.73."""
    formula: Formula | None = None
    idf: _ByDuration | None = None
    """A table of depths or intensities by duration and return period."""
    maxima: _ByDuration | None = None
    """A table of annual maxima by duration, from a recording gauge."""
    gauge: str | None = None
    """A record of `rain`. Beside `torrentiality` or `exponent`, one of `daily_rain`, for storms of several days."""
    smoothed: bool = False
    """Up to 24 h, the depths take the proportions of the formula fitted to `idf`, `maxima` or `gauge`."""
    reading_factor: Annotated[Number, Field(ge=1, le=1.25)] | None = None
    """The largest rain in 24 h divided by the daily rain; by default 1.13, or from `gauge`. Not for Témez's curve."""
    reading_interval: Annotated[float, in_unit("h"), Field(ge=0, le=24)] | None = None
    """The time between the fixed readings behind `maxima` or `idf`: 1 for clock hours, or 0 for a continuous record.
    The depths are raised for what such readings miss. If it is left out beside `maxima`, that is tested as a doubt."""
    duration: Duration | None = None
    """One fixed duration, instead of searching for the one that raises the pool most."""
    durations: Annotated[list[Duration], Field(min_length=1, max_length=40)] | None = None
    """The durations to search among; by default a range from the concentration time upward."""
    pattern: Literal["blocks", "keifer_chu", "triangle", "recorded"] = "blocks"
    """How the rain is spread in time: alternating blocks, their continuous form, a triangle, or as at the `gauge`."""
    peak_position: Annotated[Number, Field(ge=0, le=1)] = 0.5
    """Where the heaviest rain falls, from 0 (at the start) to 1 (at the end)."""
    mass_curve: Curve | None = None
    """Time and cumulative rain in any units, instead of `pattern`. It is stretched to each storm."""
    areal_reduction: _Reduction | None = None
    """Basin rain over point rain: a number, or a table by area and perhaps duration.

    By default 1 − log10(area) / 15.
    """
    pmp: Annotated[Pmp | None, BeforeValidator(_switch, json_schema_input_type=bool | Pmp)] = None
    """`true` adds the probable maximum precipitation, as a cross-check."""

    @model_validator(mode="after")
    def _keys_agree(self) -> Self:
        given = [key for key in _CURVE_KEYS if getattr(self, key)]
        if len(given) != 1 and given not in (["torrentiality", "gauge"], ["exponent", "gauge"]):
            raise refuse(N_("Give the depth by duration with one of `{keys}`."), keys="`, `".join(given or _CURVE_KEYS))
        if self.torrentiality and self.reading_factor:
            raise refuse(N_("Témez's curve already allows for fixed reading hours. Remove `reading_factor`."))
        if self.smoothed and given not in (["idf"], ["maxima"], ["gauge"]):
            raise refuse(N_("`smoothed` fits a formula to `idf`, `maxima` or `gauge` alone. Remove it."))
        if self.reading_interval is not None and not (self.maxima or self.idf):
            raise refuse(N_("`reading_interval` describes a table in `maxima` or `idf`. Remove it."))
        if self.pattern == "recorded" and (given != ["gauge"] or "peak_position" in self.model_fields_set):
            raise refuse(
                N_("The `recorded` pattern needs a `gauge` of rain at steps under a day, and no `peak_position`.")
            )
        if self.duration and self.durations:
            raise refuse(N_("Give `duration` or `durations`, not both."))
        if self.mass_curve and self.model_fields_set & {"pattern", "peak_position"}:
            raise refuse(N_("A `mass_curve` is the whole pattern. Remove `pattern` and `peak_position`."))
        return self

    @property
    def has_frequency(self) -> bool:
        """Whether its curves may give the rain of each return period, for a flood with no `record` or `table`."""
        return bool(self.idf or self.maxima or (self.formula and self.formula.m))

    @property
    def holds_shorter_storms(self) -> bool:
        """Whether its pattern holds the depth of every shorter duration."""
        return not self.mass_curve and self.pattern in ("blocks", "keifer_chu")

    def curves(self) -> Iterator[tuple[str, CurveKind, TableFile]]:
        if self.mass_curve:
            yield "mass_curve", MASS_CURVE, self.mass_curve
        if isinstance(self.areal_reduction, TableFile):
            yield "areal_reduction", _AREAL_REDUCTION, self.areal_reduction
