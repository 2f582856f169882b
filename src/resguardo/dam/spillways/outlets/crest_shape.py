"""The `shape` of an ogee crest."""

from typing import Annotated, Literal, Self

import numpy as np
from pydantic import BeforeValidator, Field, model_validator

from resguardo.dam.fields import Allowance, Length, MetricNumber, Model, Number, kind_alone, refuse
from resguardo.findings import N_
from resguardo.methods import Array
from resguardo.methods.spillways.ogee import Ogee
from resguardo.methods.spillways.shapes import DrawnProfile, HagerProfile, UsbrProfile, WesEquationProfile, WesProfile

_KEYS = {"usbr": {"k", "n"}, "polynomial": {"coefficients", "end"}}


class CrestShape(Model):
    """The curve of an ogee crest. The distance x is measured downstream from its apex."""

    kind: Literal["wes", "wes_equation", "hager", "usbr", "polynomial"]
    """The family of the curve. Upstream of the apex, `wes` is made of circular arcs, and `wes_equation` follows one
    equation."""
    k: Annotated[Number, Field(ge=0.3, le=0.7)] | None = None
    """For `usbr`, the coefficient K in drop/H = K (x/H)^n, from the USBR chart."""
    n: Annotated[Number, Field(ge=1.5, le=2)] | None = None
    """For `usbr`, the exponent n in that equation."""
    coefficients: Annotated[list[MetricNumber], Field(min_length=2, max_length=12)] | None = None
    """For `polynomial`, the coefficients of the height above the apex as a function of x, in metres. Give the highest
    power first and the constant last."""
    end: Length | None = None
    """For `polynomial`, the largest x at which the polynomial holds."""
    jet_from: Allowance | None = None
    """The x of the seat of the gates. From there on, the crest follows the path of the jet from a small opening."""

    @model_validator(mode="after")
    def _has_its_keys(self) -> Self:
        wanted = _KEYS.get(self.kind, set())
        given = {key for key in self.model_fields_set - {"kind"} if getattr(self, key) is not None}
        if missing := wanted - given:
            raise refuse(N_("This shape needs `{keys}`."), keys="`, `".join(sorted(missing)))
        if unused := given - wanted - ({"jet_from"} if self.kind != "polynomial" else set()):
            raise refuse(N_("This shape does not use `{keys}`. Remove that."), keys="`, `".join(sorted(unused)))
        return self

    def points_m(self) -> tuple[Array, Array]:
        x_m = np.linspace(0, self.end or 0, 101)
        return x_m, np.asarray(np.polyval(self.coefficients or [], x_m), dtype=float)

    def drawn(self, ogee: Ogee, face_slope: float, chute_slope: float | None) -> DrawnProfile:
        around = face_slope, chute_slope, self.jet_from
        if self.k and self.n:
            return UsbrProfile(ogee.total_design_head_m, *around, k=self.k, n=self.n)
        if self.kind == "hager":
            return HagerProfile(ogee.total_design_head_m, *around)
        return (WesProfile if self.kind == "wes" else WesEquationProfile)(ogee.design_head_m, *around)


AnyShape = Annotated[CrestShape, BeforeValidator(kind_alone, json_schema_input_type=str | CrestShape)]
