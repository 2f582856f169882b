"""The losses of a dam file, as the methods take them."""

from collections.abc import Iterator

import numpy as np

from resguardo.dam.runoff.losses import Cover, Losses
from resguardo.findings import N_, Finding, info, neutral, unsafe
from resguardo.methods.runoff.covers import CURVE_NUMBERS, SOILS, THRESHOLDS_MM
from resguardo.methods.runoff.infiltration import GreenAmpt, Horton, Philip
from resguardo.methods.runoff.losses import (
    CurveNumber,
    InitialAndConstant,
    LossModel,
    MixedGround,
    curve_number_of,
    curve_number_when,
    threshold_mm,
)

LOWEST_USUAL_NUMBER = 40  # TR-55 asks for another method below it
_WIDEST_SPREAD = 30


def losses_of(losses: Losses) -> LossModel:
    if losses.constant is not None:
        return InitialAndConstant(losses.initial or 0.0, losses.constant)
    if losses.horton:
        return Horton(losses.horton.initial_rate, losses.horton.final_rate, losses.horton.decay)
    if losses.philip:
        return Philip(losses.philip.conductivity, losses.philip.sorptivity)
    if soil := losses.green_ampt:
        return GreenAmpt(soil.conductivity, soil.suction, soil.deficit)
    if losses.covers and losses.average == "runoff":
        thresholds_mm = tuple(_adjusted_mm(_number_of(part, losses), losses) for part in losses.covers)
        return MixedGround(thresholds_mm, tuple(part.share for part in losses.covers))
    return CurveNumber(_adjusted_mm(mean_curve_number(losses), losses))


def _adjusted_mm(curve_number: float, losses: Losses) -> float:
    return threshold_mm(curve_number_when(losses.moisture, curve_number)) * losses.multiplier


def mean_curve_number(losses: Losses) -> float:
    if losses.covers:
        shares = [part.share for part in losses.covers]
        return float(np.average([_number_of(part, losses) for part in losses.covers], weights=shares))
    return losses.curve_number or curve_number_of(losses.threshold or 0.0)


def _number_of(part: Cover, losses: Losses) -> float:
    if part.curve_number:
        return part.curve_number
    assert part.cover and part.soil
    if losses.cover_table == "tr55":
        return CURVE_NUMBERS[part.cover][SOILS.index(part.soil)]
    return curve_number_of(THRESHOLDS_MM[part.cover][-1 if part.flat else 0][SOILS.index(part.soil)])


def loss_findings(losses: Losses) -> Iterator[Finding]:
    if losses.moisture == "dry":
        yield unsafe(
            "losses.dry_ground",
            "The ground is taken to be dry before the storm, which lowers the flood. Remove `moisture`.",
        )
    if losses.multiplier > 1:
        text = N_(
            "The threshold is multiplied by {factor:g}, which cuts the flood sharply. The sensitivity shows how much."
        )
        yield info("losses.multiplier", text, factor=losses.multiplier)
    if losses.threshold is None and (losses.curve_number or losses.covers):
        number = mean_curve_number(losses)
        if number < LOWEST_USUAL_NUMBER and losses.cover_table == "tr55":
            text = N_("A curve number of {number:.0f} is under 40, where the method is not meant to be used.")
            yield unsafe("losses.low_curve_number", text, number=number)
    if losses.covers and losses.cover_table == "temez":
        text = N_(
            "Témez's thresholds are from a copy of the table, unconfirmed. Check them against Instrucción 5.2-IC."
        )
        yield neutral("losses.unconfirmed_table", text)
    numbers = [_number_of(part, losses) for part in losses.covers or ()]
    if numbers and losses.average == "curve_number" and np.ptp(numbers) > _WIDEST_SPREAD:
        text = N_(
            "The covers differ too much for one mean curve number. Set `average: runoff`, or make them sub-basins."
        )
        yield unsafe("losses.unlike_covers", text)


def loss_row(losses: Losses) -> dict[str, object]:
    """The model, and its parameters as they are used."""
    model = losses_of(losses)
    if isinstance(model, CurveNumber):
        return {"losses": "curve_number", "curve_number": curve_number_of(model.threshold_mm), **vars(model)}
    if isinstance(model, MixedGround):
        least_mm, most_mm = min(model.thresholds_mm), max(model.thresholds_mm)
        return {"losses": "mixed", "least_threshold_mm": least_mm, "most_threshold_mm": most_mm}
    kind = next(key for key in ("constant", "horton", "philip", "green_ampt") if getattr(losses, key) is not None)
    return {"losses": kind, **vars(model)}
