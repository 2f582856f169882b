"""The unit that the name of a column states."""

import re

from resguardo.units import folded_unit, is_unit, unaccented, with_powers

# A header like "storage (thousand m3)" or "rain_tenths_mm" does not have the unit that it ends in.
_MULTIPLIER = re.compile(
    r"thousand|mil+(es|ions?|on(es)?|hoes|hares)?(?![a-z])|billi?on|tenths|decimas|hundred|(?<![a-wyz\d])10|0[.,]0*1|"
    r"(?<![a-z])(mio|mln|lakhs?|crores?)(?![a-z])|\de\+?\d|(?<!\d)1[,. ]000|'000|[(\[]k ?$"
)
_LONGEST_UNIT = 7  # words, as in "metros sobre el nivel medio del mar"
# The number in "T=1000", "100-yr" or "AEP 0.01" tells one flood from another, and multiplies nothing.
_LABEL = re.compile(
    r"(?<![a-z])(tr?|ari|aep) ?[=:]? ?[\d.,]*\d|\d[\d.,]*[ _-]?(yrs?|years?|anos|%)(?![a-z])|\[[\d.,]+\] $"
)


def name_and_unit(text: str) -> tuple[str, str | None]:
    """The name in lower case without its unit, and that unit."""
    name, unit = _split(unaccented(with_powers(re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", text[:300]))))
    if unit is None or _MULTIPLIER.search(_LABEL.sub("", name.lower())):
        return name.lower(), None
    return name.lower(), folded_unit(unit)


def _split(name: str) -> tuple[str, str | None]:
    if (bracket := re.search(r"[(\[]([^()\[\]]+)[)\]]\W*$", name)) and is_unit(bracket[1]):
        before = name[: bracket.start()]
        times = re.search(r"(?i)(?<![a-z])[x×] ?10\S* *$", before)
        if times and is_unit(whole := f"{times[0]} {bracket[1]}", like="m3"):
            return before[: times.start()], whole
        return before, bracket[1]
    if (is_unit(name, like="m3/s") and not name[0].isdigit()) or name.lower() == "mm":
        return "", name
    tokens = re.split(r"(?i)[\s_]+|,(?!000)[\s_,]*|(?<=[a-z]{3})[.-](?=[a-z])", name)
    for start in range(max(len(tokens) - _LONGEST_UNIT, 1), len(tokens)):
        candidate = " ".join(tokens[start:]).strip()
        # The number in "Q 1000 m3/s" is rather a return period.
        if is_unit(candidate) and not (candidate[0].isdigit() and is_unit(candidate, like="m3/s")):
            return " ".join(tokens[:start]), candidate
    return name, None
