"""The unit that the name of a column states."""

import re

from resguardo.units import fold, is_unit

# A header like "storage (thousand m3)" or "rain_tenths_mm" does not have the unit that it ends in.
_MULTIPLIER = re.compile(r"thousand|mil+(es|ions?|on(es)?)?(?![a-z])|tenths|decimas|hundred|(?<![a-wyz\d])10|0[.,]0*1")
# The number in "T=1000", "100-yr" or "AEP 0.01" tells one flood from another, and multiplies nothing.
_LABEL = re.compile(
    r"(?<![a-z])(tr?|ari|aep) ?[=:]? ?[\d.,]*\d|\d[\d.,]*[ _-]?(yrs?|years?|anos|%)(?![a-z])|\[[\d.,]+\] $"
)


def name_and_unit(text: str) -> tuple[str, str | None]:
    """The name in lower case without its unit, and that unit."""
    name = fold(re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", text[:300]))
    unit = None
    if (bracket := re.search(r"[(\[]([^()\[\]]+)[)\]]\W*$", name)) and is_unit(bracket[1]):
        name, unit = name[: bracket.start()], bracket[1]
    elif is_unit(name, like="m3/s") or name == "mm":
        name, unit = "", name
    else:
        tokens = re.split(r"[\s_,]+|(?<=[a-z]{3})[.-](?=[a-z])", name)
        for start in range(max(len(tokens) - 4, 1), len(tokens)):
            if is_unit(candidate := " ".join(tokens[start:])):
                name, unit = " ".join(tokens[:start]), candidate
                break
    return name, None if _MULTIPLIER.search(_LABEL.sub("", name)) else unit
