"""The US customary unit in which each SI unit is shown. Stored results are always in SI."""

import re
from typing import NamedTuple

_FT = 0.3048
_KIP_KN = 4.4482216152605


class Shown(NamedTuple):
    name: str
    factor: float = 1.0


US = {
    "m": Shown("ft", 1 / _FT),
    "mm": Shown("in", 1 / 25.4),
    "cm": Shown("in", 1 / 2.54),
    "km": Shown("mi", 1 / 1.609344),
    "m²": Shown("ft²", _FT**-2),
    "ha": Shown("acres", 1e4 / (43_560 * _FT**2)),
    "km²": Shown("mi²", 1.609344**-2),
    "m³": Shown("ft³", _FT**-3),
    "hm³": Shown("acre-ft", 1e6 / (43_560 * _FT**3)),
    "m³/s": Shown("cfs", _FT**-3),
    "m²/s": Shown("cfs/ft", _FT**-2),
    "m³/s/m": Shown("cfs/ft", _FT**-2),
    "l/s/m": Shown("cfs/ft", _FT**-2 / 1000),
    "m/s": Shown("ft/s", 1 / _FT),
    "km/h": Shown("mph", 1 / 1.609344),
    "m/min": Shown("ft/min", 1 / _FT),
    "mm/h": Shown("in/h", 1 / 25.4),
    "kg": Shown("lb", 1 / 0.45359237),
    "kPa": Shown("psi", 1000 * (_FT / 12) ** 2 / _KIP_KN),
    "MPa": Shown("psi", 1e6 * (_FT / 12) ** 2 / _KIP_KN),
    "kN": Shown("kip", 1 / _KIP_KN),
    "kN/m": Shown("kip/ft", _FT / _KIP_KN),
    "kN·m/m": Shown("kip·ft/ft", 1 / _KIP_KN),
    "kN/m³": Shown("pcf", 1000 * _FT**3 / _KIP_KN),
}
# This matches a unit only as a whole word, so it does not match the `m` of `m/m`, `min` or `m^0.5/s`.
UNIT = "(" + "|".join(map(re.escape, sorted(US, key=len, reverse=True))) + r")(?![\w/^·²³])"
