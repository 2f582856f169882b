"""The keys of floods estimated without a gauge. A flood in a dam file and the command `fit` share them."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from resguardo.dam.fields import MetricNumber, Model, Number, refuse
from resguardo.dam.frequency import Area, Confidence, DistributionName
from resguardo.findings import N_
from resguardo.methods.estimates.ungauged import MOMENT_DISTRIBUTIONS
from resguardo.methods.frequency.fitting import CONFIDENCE

_Properties = dict[str, Annotated[Number, Field(gt=0)]]


class Formula(Model):
    """The peak (a + b log10 T) A^exponent in m³/s, with T in years and A in km²."""

    a: MetricNumber
    """The coefficient a, for m³/s and km², whatever the units of the source."""
    b: Annotated[MetricNumber, Field(ge=0)] = 0
    """With 0 the peak has no return period."""
    exponent: Annotated[Number, Field(gt=0, le=1)]
    """The exponent of the area."""

    @model_validator(mode="after")
    def _gives_a_flood(self) -> Self:
        if self.a + self.b <= 0:
            raise refuse(N_("These coefficients give no flow for a return period of 10 years. Check `a` and `b`."))
        return self


class GaugedBasin(Model):
    """The basin above one record."""

    area: Area
    """The area of the basin above the gauge."""
    properties: _Properties = {}
    """The same properties as for the dam's basin, in the same units."""


class Regression(Model):
    """A power law in the area, and in other properties, through the floods of gauged basins."""

    sites: dict[str, GaugedBasin]
    """The gauged basins, by the name of their record."""
    properties: _Properties = {}
    """Other properties of the dam's basin, such as mean annual rain or slope, under names of your choice."""
    of: Literal["moments", "quantiles"] = "moments"
    """Regress the mean and Cv of the annual maxima, or each quantile."""
    distribution: DistributionName
    """With `moments`: `gumbel`, `gamma` or `lognormal`. With `quantiles`: the distribution fitted at every site."""
    confidence: Confidence = CONFIDENCE
    """The confidence level of the two-sided prediction limits."""

    @model_validator(mode="after")
    def _keys_agree(self) -> Self:
        if self.of == "moments" and self.distribution not in MOMENT_DISTRIBUTIONS:
            raise refuse(
                N_("The mean and Cv give `gumbel`, `gamma` or `lognormal`. Name one, or write `of: quantiles`.")
            )
        if "area" in self.properties:
            raise refuse(N_("The area has a key of its own. Remove it from `properties`."))
        for name, site in self.sites.items():
            if odd := sorted(site.properties.keys() ^ self.properties.keys()):
                text = N_("Of the dam and '{site}', only one has the property `{name}`. Give it for all, or for none.")
                raise refuse(text, site=name, name=odd[0])
        return self
