"""Values that the readers put in their findings, as phrases that can be translated and shown in other units."""

from resguardo.findings import Phrase, phrase

CADENCES = {
    "annual": phrase("annual"),
    "monthly": phrase("monthly"),
    "daily": phrase("daily"),
    "instantaneous": phrase("instantaneous"),
}
FLAG_NAMES = {
    "measured": phrase("measured"),
    "trace": phrase("trace"),
    "estimated": phrase("estimated"),
    "corrected": phrase("corrected"),
    "reverse_flow": phrase("reverse flow"),
    "accumulated": phrase("accumulated"),
    "less_than": phrase("less than"),
    "greater_than": phrase("greater than"),
    "historic": phrase("historic"),
    "excluded": phrase("excluded"),
}
_QUANTITIES = {
    "angle": phrase("the angle"),
    "area": phrase("the area"),
    "bed": phrase("the bed level"),
    "demand": phrase("the demand"),
    "distance": phrase("the distance"),
    "drop": phrase("the drop"),
    "duration": phrase("the duration"),
    "evaporation": phrase("the evaporation"),
    "factor": phrase("the factor"),
    "flow": phrase("the flow"),
    "inflow": phrase("the inflow"),
    "level": phrase("the level"),
    "lift": phrase("the lift"),
    "lower": phrase("the lower limit"),
    "max": phrase("the greatest depth"),
    "min": phrase("the least depth"),
    "month": phrase("the month"),
    "opening": phrase("the opening"),
    "outflow": phrase("the outflow"),
    "probability": phrase("the probability"),
    "radius": phrase("the radius"),
    "rain": phrase("the rain"),
    "return_period": phrase("the return period"),
    "seepage": phrase("the seepage"),
    "station": phrase("the station along the chute"),
    "time": phrase("the time"),
    "upper": phrase("the upper limit"),
    "volume": phrase("the volume"),
    "wall": phrase("the height of the wall"),
    "width": phrase("the width"),
    "wind": phrase("the wind"),
    "x": phrase("the distance"),
    "year": phrase("the year"),
}


def quantity_name(name: str) -> Phrase | str:
    return _QUANTITIES.get(name, f"`{name}`")


def measure(value: float, unit: str, figures: int = 6) -> Phrase:
    """A value with its record's unit."""
    return Phrase(f"{{value:.{figures}g}} {unit.replace('m3', 'm³')}", {"value": float(value)})
