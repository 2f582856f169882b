"""Units as engineers spell them. Values are converted once, where a file is read."""

import re
import threading
import unicodedata
from dataclasses import dataclass
from functools import cache
from typing import Any

from resguardo.findings import N_, InputError, error, phrase

# Only these spellings are accepted: left to itself Pint reads Mm3 as a cubic megametre and "t" as a tonne.
_SPELLINGS: dict[str, dict[str, str]] = {
    "length": {
        "m": "m metre metres meter meters metro metros msnm masl mslm msnmm",
        "mm": "mm milimetros millimetres millimeters lm2 mmd mmday mmdia mm24h",
        "0.1 mm": "01mm",
        "cm": "cm",
        "km": "km",
        "ft": "ft foot feet pies",
        "inch": "in inch inches pulg pulgadas",
        "mile": "mi mile miles",
    },
    "area": {
        "m**2": "m2",
        "km**2": "km2",
        "hectare": "ha has hm2 hectareas hectares",
        "ft**2": "ft2 sqft",
        "43560 ft**2": "ac acre acres",
        "mile**2": "mi2 sqmi",
    },
    "volume": {
        "m**3": "m3",
        "hm**3": "hm3 mm3 mcm 106m3 millonesdem3 millonesm3 millionm3",
        "dam**3": "dam3 1000m3 103m3 milesdem3 milesm3",
        "km**3": "km3",
        "ft**3": "ft3",
        "43560 ft**3": "acft af acreft acrefeet acrefoot",
    },
    "flow": {
        "m**3/s": "m3s m3ps m3seg m3sec m3s1 cms cumec cumecs cubicmetrespersecond cubicmeterspersecond "
        "metroscubicosporsegundo",
        "ft**3/s": "cfs ft3s ft3sec cusec cusecs cubicfeetpersecond",
        "1000 ft**3/s": "kcfs",
        "liter/s": "ls lps lseg",
    },
    "flow per width": {"liter/s/m": "lsm lpsm", "m**2/s": "m3sm m2s", "ft**2/s": "cfsft ft3sft ft2s"},
    "speed": {"m/s": "ms mps", "km/hour": "kmh kph", "mph": "mph", "knot": "kn kt knots", "ft/s": "fts fps"},
    "rain rate": {"mm/hour": "mmh mmhr mmhora", "cm/hour": "cmh cmhr", "inch/hour": "inh inhr iph"},
    "sorptivity": {"mm/hour**0.5": "mmh05", "inch/hour**0.5": "inh05"},
    "time": {
        "hour": "h hr hrs hour hours hora horas",
        "minute": "min minute minutes minutos",
        "s": "s sec seg seconds segundos",
        "day": "d day days dia dias",
    },
    "hoist speed": {"m/minute": "mmin", "ft/minute": "ftmin fpm"},
    "share": {"percent": "% pct percent porcentaje porciento", "m/m": "fraction fraccion"},
    "angle": {"degree": "deg degree degrees grados"},
    "weir coefficient": {"m**0.5/s": "m05s m12s", "ft**0.5/s": "ft05s ft12s"},
    # Engineers write tonnes, kilograms and pounds for their weight.
    "stress": {
        "kPa": "kpa knm2",
        "MPa": "mpa nmm2",
        "1000 kgf/m**2": "tm2 tfm2",
        "kgf/cm**2": "kgcm2 kgfcm2 kpcm2",
        "psi": "psi",
        "lbf/ft**2": "psf lbft2",
        "kip/ft**2": "ksf",
    },
    "unit weight": {"kN/m**3": "knm3", "1000 kgf/m**3": "tm3 tfm3", "kgf/m**3": "kgm3", "lbf/ft**3": "pcf lbft3"},
    "line load": {"kN/m": "knm", "1000 kgf/m": "tm tfm", "kip/ft": "kipft kipsft klf", "lbf/ft": "lbft plf"},
}
_UNITS = {
    spelling: (dimension, expression)
    for dimension, expressions in _SPELLINGS.items()
    for expression, spellings in expressions.items()
    for spelling in spellings.split()
}
# What each dimension is called, and the units that a message suggests.
_DIMENSIONS = {
    "length": (phrase("length"), "m, mm, km, ft, in, mi"),
    "area": (phrase("area"), "m2, ha, km2, acre, mi2"),
    "volume": (phrase("volume"), "m3, hm3, acre-ft"),
    "flow": (phrase("flow"), "m3/s, l/s, cfs"),
    "flow per width": (phrase("flow per unit of width"), "l/s/m, m3/s/m, cfs/ft"),
    "speed": (phrase("speed"), "m/s, km/h, mph, knots"),
    "rain rate": (phrase("rain rate"), "mm/h, cm/h, in/h"),
    "sorptivity": (phrase("sorptivity"), "mm/h0.5, in/h0.5"),
    "time": (phrase("time"), "h, min, s, d"),
    "hoist speed": (phrase("hoist speed"), "m/min, ft/min"),
    "share": (phrase("proportion"), "%, fraction"),
    "angle": (phrase("angle"), "deg"),
    "weir coefficient": (phrase("weir coefficient"), "m0.5/s, ft0.5/s"),
    "stress": (phrase("stress"), "kPa, MPa, t/m2, kg/cm2, psi, psf"),
    "unit weight": (phrase("unit weight"), "kN/m3, t/m3, kg/m3, pcf"),
    "line load": (phrase("line load"), "kN/m, t/m, kip/ft"),
}
# The unit of a bare number under `units: us`, by its unit otherwise. None where both systems have the same.
US_UNITS: dict[str, str | None] = {
    "m": "ft",
    "mm": "in",
    "km": "mi",
    "m2": "ft2",
    "km2": "mi2",
    "m3": "acre-ft",
    "m3/s": "cfs",
    "l/s/m": "cfs/ft",
    "m/s": "mph",
    "m/min": "ft/min",
    "mm/h": "in/h",
    "mm/h0.5": "in/h0.5",
    "m0.5/s": "ft0.5/s",
    "kPa": "psi",
    "kN/m3": "pcf",
    "t/m3": "pcf",
    "kN/m": "kip/ft",
    **dict.fromkeys(("s", "h", "d", "deg")),
}
_OF_THE_US = re.compile(r"ft|inch|mile|mph|psi")  # in Pint's expression
_CONVERTING = threading.Lock()  # two threads could each build a registry, and Pint will not mix them
_QUANTITY = re.compile(r"([-+]?(?:\d[\d.,]*|[.,]\d+)(?:[eE][-+]?\d+)?)\s*(.*)")
_GROUPED_BY_COMMA = re.compile(r"[-+]?[1-9]\d{0,2},\d{3}")


def fold(text: str) -> str:
    """Lower case without accents or superscripts, for comparing what people type."""
    if text.isascii():
        return text.lower().strip()
    plain = unicodedata.normalize("NFKD", text.replace("°", " deg"))
    return "".join(char for char in plain if not unicodedata.combining(char)).lower().strip()


def _spelling(unit: str) -> str:
    return re.sub(r"[\s_./^*·,()\-−⁄]", "", fold(unit))  # noqa: RUF001


def is_unit(text: str, like: str | None = None) -> bool:
    """Whether the text is a known unit; with `like`, one of the same dimension as that unit."""
    known = _UNITS.get(_spelling(text))
    return known is not None and (like is None or known[0] == _UNITS[_spelling(like)][0])


def is_us(unit: str) -> bool:
    """Whether the text is a US customary unit."""
    known = _UNITS.get(_spelling(unit)) if unit else None
    return known is not None and bool(_OF_THE_US.search(known[1]))


def split_quantity(text: str) -> tuple[str, str] | None:
    """The number that a text starts with, and what follows it."""
    match = _QUANTITY.fullmatch(text.replace("−", "-").strip())
    return (match[1], match[2]) if match else None


@cache
def _registry() -> Any:
    import pint  # Loading Pint takes a third of a second, which files in SI do not need to spend.

    return pint.UnitRegistry()


@cache
def factor(unit: str, target: str) -> float:
    """What to multiply a value in `unit` by to have it in `target`."""
    dimension, wanted = _UNITS[_spelling(target)]
    if not is_unit(unit, like=target):
        name, examples = _DIMENSIONS[dimension]
        text = N_("'{unit}' is not a unit of {dimension} that resguardo knows. Use one of these: {examples}.")
        raise InputError(error("unit.unknown", text, unit=unit, dimension=name, examples=examples))
    given = _UNITS[_spelling(unit)][1]
    if given == wanted:
        return 1.0
    with _CONVERTING:
        return float((_registry()(given) / _registry()(wanted)).to("dimensionless").magnitude)


@dataclass(frozen=True)
class In:
    """Reads a number, or text such as `3881.8 ft`, as a number in `unit` (None: a pure number)."""

    unit: str | None

    def __call__(self, value: object) -> float:
        parts = split_quantity(str(value))
        if parts is None or (parts[1] and self.unit is None) or len(re.findall("[.,]", parts[0])) > 1:
            raise InputError(
                error(
                    "dam.not_a_number",
                    "'{value}' is not a number. Write it like {example}, with no thousands separator.",
                    value=str(value)[:60],
                    example=phrase("12.5 or 12.5 {unit}", unit=self.unit) if self.unit else "12.5",
                )
            )
        number, unit = parts
        if _GROUPED_BY_COMMA.fullmatch(number):
            raise InputError(
                error(
                    "dam.ambiguous_number",
                    "'{number}' can be read in two ways. Write {whole} or {fraction}.",
                    number=number,
                    whole=number.replace(",", ""),
                    fraction=number.replace(",", "."),
                )
            )
        return float(number.replace(",", ".")) * (factor(unit, self.unit) if unit and self.unit else 1.0)
