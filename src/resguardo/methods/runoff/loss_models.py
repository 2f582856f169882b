"""The register of loss models, and of the forms in which they are fitted to recorded storms."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, Generic, Literal, TypeVar

from resguardo.findings import N_
from resguardo.methods.runoff.infiltration import GreenAmpt, Horton, Philip
from resguardo.methods.runoff.losses import CurveNumber, InitialAndConstant, LossModel, MixedGround

LossName = Literal["curve_number", "phi_index", "initial_and_constant", "horton", "philip", "green_ampt"]
T = TypeVar("T")

# Green and Ampt's moisture deficit is fixed, because storms show only its product with the suction.
DEFICIT = 0.3

LOSS_MODELS: dict[str, type[LossModel]] = {
    model.name: model for model in (CurveNumber, MixedGround, InitialAndConstant, Horton, Philip, GreenAmpt)
}


@dataclass(frozen=True)
class Family(Generic[T]):
    """A model to be fitted, with the starting values and the limits of its parameters."""

    make: Callable[..., T]
    starts: Sequence[tuple[float, ...]]
    lowest: tuple[float, ...]
    highest: tuple[float, ...]


@dataclass(frozen=True)
class LossFamily(Family[LossModel]):
    """A loss model to be fitted. It has its own title only if it is a special case of the model."""

    special_title: str | None = None

    @property
    def title(self) -> str:
        return self.special_title or self._example.title

    @property
    def _example(self) -> LossModel:
        return self.make(*self.starts[0])

    def of_row(self, row: Mapping[str, Any]) -> LossModel:
        """Rebuild the fitted model from a stored row, which has a column for each of its parameters."""
        return type(self._example)(**{name: row[name] for name in vars(self._example)})


FITTED_LOSSES: dict[LossName, LossFamily] = {
    "curve_number": LossFamily(CurveNumber, [(20,)], (1e-3,), (2000,)),
    "phi_index": LossFamily(lambda rate: InitialAndConstant(0, rate), [(5,)], (1e-3,), (1000,), N_("phi index")),
    "initial_and_constant": LossFamily(InitialAndConstant, [(5, 5), (20, 3), (40, 1)], (1e-3, 1e-3), (2000, 1000)),
    "horton": LossFamily(
        lambda surplus, final, decay: Horton(final + surplus, final, decay),
        [(50, 5, 2), (20, 2, 0.3), (100, 2, 1)],
        (1e-3, 1e-3, 0.01),
        (500, 500, 100),
    ),
    "philip": LossFamily(Philip, [(5, 5), (1, 30)], (1e-3, 1e-3), (1000, 1000)),
    "green_ampt": LossFamily(partial(GreenAmpt, deficit=DEFICIT), [(5, 30), (1, 300)], (1e-3, 1e-2), (1000, 2000)),
}
