"""Units as engineers spell them. Values are converted once, where a file is read."""

import re
import threading
import unicodedata
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import Any

from resguardo.findings import N_, InputError, error, phrase

# Only these spellings are accepted: left to itself Pint reads Mm3 as a cubic megametre and "t" as a tonne.
_SPELLINGS: dict[str, dict[str, str]] = {
    "length": {
        "m": "m metre metres meter meters metro metros mts mslm",
        "mm": "mm milimetros millimetre millimetres millimeter millimeters lm2 mmd mmday mmdia mm24h",
        "0.1 mm": "01mm",
        "cm": "cm centimetros centimetres centimeters",
        "km": "km",
        "ft": "ft foot feet pies",
        "inch": "in inch inches pulg pulgadas",
        "mile": "mi mile miles",
    },
    "area": {
        "m**2": "m2 sqm metroscuadrados squaremetres squaremeters",
        "km**2": "km2 sqkm",
        "hectare": "ha has hm2 hectareas hectares",
        "ft**2": "ft2 sqft squarefeet",
        "43560 ft**2": "ac acre acres",
        "mile**2": "mi2 sqmi sqmiles squaremiles",
    },
    "volume": {
        "m**3": "m3",
        "hm**3": "hm3 mm3 mmm3 mcm mmc 106m3 millonesdem3 millonesm3 millionm3 hectometroscubicos gl "
        "gigalitres gigaliters",
        "dam**3": "dam3 1000m3 103m3 milesdem3 ml megalitre megalitres megaliter megaliters megalitros",
        "hectare*m": "ham hectaremetres hectaremeters",
        "km**3": "km3 bcm",
        "ft**3": "ft3",
        "43560 ft**3": "acft af acreft acrefeet acrefoot acfeet acrepie acrespie acrepies",
        "43560000 ft**3": "taf kaf kacft",
        "43560000000 ft**3": "maf",
    },
    "flow": {
        "m**3/s": "m3s m3ps m3seg m3sec m3s1 m3second m3segundo cms mcs cumec cumecs",
        "ft**3/s": "cfs ft3s ft3s1 ft3sec ft3seg ft3second ft3segundo cusec cusecs",
        "1000 ft**3/s": "kcfs",
        "liter/s": "ls ls1 lps lseg lsec lts ltss ltseg ltsseg litross litrossegundo litressecond literssecond",
        "liter/minute": "lmin lpm",
    },
    "flow per width": {"liter/s/m": "lsm lpsm", "m**2/s": "m3sm m2s", "ft**2/s": "cfsft ft3sft ft2s"},
    "speed": {"m/s": "ms mps", "km/hour": "kmh kph", "mph": "mph", "knot": "kn kt knots", "ft/s": "fts fps"},
    "rain rate": {
        "mm/hour": "mmh mmhr mmhora mmhour",
        "cm/hour": "cmh cmhr",
        "inch/hour": "inh inhr iph inhour incheshour",
    },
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
# "mil" is left out, because it is a thousand in Spanish and a million in English. So is the Spanish "billón".
_MULTIPLES = {
    "1e3": r"1[,. ]?000'?s?|'000s?|10(\^|\*\*)3|1e\+?0?3|thousands?|miles|milhares",
    "1e6": r"1[,. ]?000[,. ]?000|10(\^|\*\*)6|1e\+?0?6|millions?|millon(es)?|milhoes|mill|mio|mln",
    "1e9": r"10(\^|\*\*)9|1e\+?0?9|billions?",
}
_MULTIPLE = "|".join(_MULTIPLES.values())
_MULTIPLE_FIRST = re.compile(
    rf"(?:[x×*] ?|[ie]n )?(?P<times>{_MULTIPLE})(?![,. ]?000)[ .x×*·]*(?:de |of )?(?P<unit>\D.*)"
)
_MULTIPLE_LAST = re.compile(rf"(?P<unit>.+?) ?[x×*·] ?(?P<times>{_MULTIPLE})")
_VOLUME_IN_TIME = re.compile(r"(.+?)(?:(?P<day>d|day|dia)|(?P<hour>h|hr|hour|hora)|(?P<minute>min))1?")
_ABOVE_DATUM = re.compile(
    r"(m|metres|meters|metros|ft|feet|pies)(?:above|abv)?"
    r"(?:a?msl|asl|snmm?|ahd|aod|(?:navd|ngvd|cgvd|igld|egm)\d*|(?:mean)?sealevel|sobreelnivel(?:medio)?delmar)"
)
_CUBES = (
    ("cubicmet(er|re)s?(?!econd)|metroscubicos|^cum(?!ec)", "m3"),
    ("cubicf(ee|oo)?t|cuft|piescubicos|pies?3", "ft3"),
)
# What each dimension is called, and the units that a message suggests.
_DIMENSIONS = {
    "length": (phrase("length"), "m, mm, km, ft, in, mi"),
    "area": (phrase("area"), "m2, ha, km2, acre, mi2"),
    "volume": (phrase("volume"), "m3, 1000 m3, hm3, ML, acre-ft"),
    "flow": (phrase("flow"), "m3/s, l/s, cfs, ML/d"),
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


def unaccented(text: str) -> str:
    """The text without accents or superscripts."""
    if text.isascii():
        return text.strip()
    plain = unicodedata.normalize("NFKD", text.replace("°", " deg"))
    return "".join(char for char in plain if not unicodedata.combining(char)).strip()


def fold(text: str) -> str:
    """Lower case without accents or superscripts, for comparing what people type."""
    return unaccented(text).lower()


def with_powers(text: str) -> str:
    """Write 10³ as 10^3, which stays a power when the superscripts go."""
    return re.sub("(?<=10)(?=[⁻³⁶⁹])", "^", text)


def _spelling(unit: str) -> str:
    return re.sub(r"[\s_./^*·,()\-−⁄]", "", unit)  # noqa: RUF001


@lru_cache(maxsize=4096)
def _known(text: str) -> tuple[str, str] | None:
    """The dimension of a unit, and Pint's expression for it."""
    if len(text) > 60:
        return None
    written = unaccented(with_powers(text))
    words = " ".join(re.sub(r"[_()]", " ", written.lower()).split())
    # A millilitre is no megalitre, 10^-3 is not 10^3, and "k m3" is no cubic kilometre.
    if re.search(r"(?<![A-Za-z])m[lL](?![a-z]{2})", written) or re.search(r"10\^? ?[-−]\d|^k m", words):
        return None
    if known := _simple(words):
        return known
    # "m3/s x 1000" may as well say that the flows were multiplied. Only volumes have the habit of that order.
    for pattern, dimensions in ((_MULTIPLE_FIRST, ("volume", "area", "flow")), (_MULTIPLE_LAST, ("volume", "area"))):
        if (match := pattern.fullmatch(words)) and (known := _simple(match["unit"])) and known[0] in dimensions:
            times = next(times for times, spelt in _MULTIPLES.items() if re.fullmatch(spelt, match["times"]))
            return known[0], f"{times} * ({known[1]})"
    return None


def _simple(words: str) -> tuple[str, str] | None:
    """A unit with no multiple: a listed one, a height above a datum, or a volume in a time."""
    if known := _UNITS.get(_spelling(words)):
        return known
    spelling = _spelling(re.sub(r"(?<=\S) p[eo]r (?=\S)", "", words))
    for pattern, symbol in _CUBES:
        spelling = re.sub(pattern, symbol, spelling)
    spelling = re.sub(r"(?<=3)p[eo]r(?=.)", "", spelling)
    if height := _ABOVE_DATUM.fullmatch(spelling):
        return _UNITS[height[1]]
    if (rate := _VOLUME_IN_TIME.fullmatch(spelling)) and (volume := _UNITS.get(rate[1])) and volume[0] == "volume":
        return "flow", f"({volume[1]})/{rate.lastgroup}"
    return _UNITS.get(spelling)


def is_unit(text: str, like: str | None = None) -> bool:
    """Whether the text is a known unit; with `like`, one of the same dimension as that unit."""
    known = _known(text)
    return known is not None and (like is None or known[0] == _sure(like)[0])


def _sure(unit: str) -> tuple[str, str]:
    known = _known(unit)
    assert known is not None, unit
    return known


def folded_unit(text: str) -> str:
    """A unit in lower case, unless its capitals matter: ML is not ml."""
    return fold(text) if is_unit(fold(text)) or not is_unit(text) else text


def is_us(unit: str) -> bool:
    """Whether the text is a US customary unit."""
    known = _known(unit) if unit else None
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
    dimension, wanted = _sure(target)
    if not is_unit(unit, like=target):
        name, examples = _DIMENSIONS[dimension]
        text = N_("'{unit}' is not a unit of {dimension} that resguardo knows. Use one of these: {examples}.")
        raise InputError(error("unit.unknown", text, unit=unit, dimension=name, examples=examples))
    given = _sure(unit)[1]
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
