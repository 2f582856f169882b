"""The `remedies` of a dam file: how far each change may go, and what it costs."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from resguardo.dam.fields import Length, MetricNumber, Model, Number, as_list, in_unit, refuse
from resguardo.findings import N_

Amount = Annotated[Number, Field(ge=0, le=1e15)]
_Cut = Annotated[float, in_unit("m2"), Field(ge=0)]
Estimated = Literal["slab", "walls", "shotcrete", "anchors", "gates"]
_NEEDS: dict[Estimated, tuple[str, ...]] = {
    "slab": ("chute_length",),
    "walls": ("chute_length", "wall_height"),
    "shotcrete": ("approach_cut", "chute_cut"),
    "anchors": ("approach_cut", "chute_cut"),
    "gates": (),
}


class CostItem(Model):
    """One item of a remedy's cost: its price times its quantity."""

    price: Amount
    """The price of one unit of the quantity."""
    quantity: Amount = 0
    """The part that does not depend on the remedy's size."""
    per_metre: Annotated[MetricNumber, Field(ge=0, le=1e15)] = 0
    """The quantity added by each metre of the remedy's size."""
    of: Annotated[list[Estimated], BeforeValidator(as_list, json_schema_input_type=Estimated | list[Estimated])] = []
    """Estimated quantities to add: `slab` and `walls` in m³, `shotcrete` in m², `anchors` in m, `gates` in tonnes."""
    times: Amount = 1
    """A factor on the quantities under `of`, such as a ratio of steel."""

    @model_validator(mode="after")
    def _multiplies_something(self) -> Self:
        if self.times != 1 and not self.of:
            raise refuse(N_("`times` multiplies the estimates under `of`. Add those, or remove it."))
        return self


class Remedy(Model):
    """One kind of change."""

    at_most: Annotated[Length, Field(le=2000)] | None = None
    """The largest size that the site allows: the change of level or of length, or the new crest's length."""
    costs: dict[str, CostItem] = {}
    """By item, such as excavation or concrete. With them, the remedies are ranked by cost."""

    @model_validator(mode="after")
    def _has_measures(self) -> Self:
        for name in sorted({name for item in self.costs.values() for name in item.of}):
            for key in (key for key in _NEEDS[name] if getattr(self, key, None) is None):
                text = N_("To estimate `{name}`, add `{key}`, which only a new spillway takes. Or give the `quantity`.")
                raise refuse(text, name=name, key=key)
        return self


class LowerSpillway(Remedy):
    """A lower crest for the existing spillway."""

    bays: Annotated[int, Field(ge=1)] | None = None
    """How many of its gated bays are lowered; by default all."""


class NewSpillway(Remedy):
    """An auxiliary spillway."""

    outlet: dict[str, Any] = {}
    """Keys of the new outlet, in place of those assumed, such as `{crest: 985, gates: 1}`. Its `length` is sought."""
    chute_length: Length | None = None
    """The length of the chute. This key and the others here serve only the estimates of `costs`."""
    chute_width: Length | None = None
    """By default that of the crest, the labyrinth, the trough or the fan's own chute."""
    wall_height: Length | None = None
    """The same all along the chute."""
    approach_cut: _Cut | None = None
    """The surface of the slopes that are cut for the approach."""
    chute_cut: _Cut | None = None
    """The surface of the slopes that are cut for the chute."""


class Remedies(Model):
    """The changes that are tried on a dam that fails on flood level or freeboard. All are tried by default."""

    strict: bool = False
    """Whether to remedy also the shortfalls that only warn, such as a pool above `levels.max_flood`."""
    currency: str = ""
    """The currency of the prices."""
    damage: Amount | None = None
    """What overtopping would cost, with no price on lives. With it, each remedy gets an expected total cost."""
    discount_rate: Annotated[Number, Field(ge=0, le=0.3)] | None = None
    """The discount rate for the expected cost: 0.05 is 5 % a year."""
    lower_normal_level: Remedy = Remedy()
    """A lower normal level."""
    higher_crest: Remedy = Remedy()
    """A higher crest, with its core and parapet."""
    longer_spillway: Remedy = Remedy()
    """A longer crest for the existing spillway."""
    lower_spillway: LowerSpillway = LowerSpillway()
    """A lower crest for the existing spillway."""
    free_ogee: NewSpillway = NewSpillway()
    """An auxiliary ogee spillway without gates."""
    gated_ogee: NewSpillway = NewSpillway()
    """An auxiliary ogee spillway with gates."""
    labyrinth: NewSpillway = NewSpillway()
    """An auxiliary labyrinth spillway."""
    side_channel: NewSpillway = NewSpillway()
    """An auxiliary side-channel spillway."""
    fan: NewSpillway = NewSpillway()
    """An auxiliary fan spillway."""

    @model_validator(mode="after")
    def _discounts_its_damage(self) -> Self:
        if (self.damage is None) != (self.discount_rate is None):
            raise refuse(N_("The expected cost needs both `damage` and `discount_rate`. Give the other."))
        return self
