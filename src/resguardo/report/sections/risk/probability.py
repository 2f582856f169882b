"""How a yearly probability is worded."""

from resguardo.findings import phrase
from resguardo.report import words
from resguardo.report.language import say
from resguardo.report.sections import title_of
from resguardo.report.words import Row

RAREST_AEP = 1e-7  # The sampling has the same constant, but importing it would slow the command line.
CAUSES = {
    "flood": phrase("The flood, even with every gate open"),
    "gates": phrase("Gates that fail each on its own"),
    "common_cause": phrase("Gates that fail from a common cause"),
    "wind": phrase("Waves, with the still water under the crest"),
}
_EVENTS = {
    "overtopping": phrase("Overtopping by still water"),
    "overwash": phrase("Overwash by waves"),
    "settled_crest": phrase("Crest, once settled"),
    "settled_overwash": phrase("Overwash, once the crest has settled"),
    "max_flood": phrase("Maximum flood level"),
    "core_top": phrase("Top of the core"),
    "parapet_top": phrase("Top of the parapet"),
    "end_of_tables": phrase("End of the reservoir's tables"),
}


def chance(aep: float | None) -> str:
    """Write a probability as `1 in 4,700`. Any probability under the rarest that is reported is shown as that limit."""
    if aep is None:
        return "–"
    if aep <= RAREST_AEP:
        return say("under 1 in {years}", years=words.number(1 / RAREST_AEP))
    return say("1 in {years}", years=words.number(1 / aep, 2))


def sentence(overtopping: Row) -> str:
    """Return the sentence that gives the probability in the row of `risk.overtopping`."""
    aep, lower, upper = (chance(overtopping[key]) for key in ("aep", "lower", "upper"))
    if overtopping["upper"] is None or overtopping["upper"] <= RAREST_AEP:
        return say("Yearly probability of overtopping: {chance}.", chance=aep)
    return say(
        "Yearly probability of overtopping: {chance}, with 90 % bounds from {lower} to {upper}.",
        chance=aep,
        lower=lower,
        upper=upper,
    )


def event(row: Row) -> str:
    """Name the event in a row of `risk.levels`."""
    if row["kind"] == "spillway":
        return say("Sill of {outlet}", outlet=row["name"])
    if row["kind"] == "overwash" and row.get("level_m") is not None:
        return say("Overwash, if the design wind blows")
    if row["kind"] == "limit":
        return say("Fails: {check}", check=title_of({"check": row["check"], "structure": row["name"]}))
    return say(_EVENTS[row["kind"]]) if row["kind"] in _EVENTS else str(row["name"])


def curve(row: Row) -> str:
    """Name the frequency curve in a row of `risk.floods`."""
    return row["flood"] or "risk.inflow"


def ranking_headers() -> list[str]:
    return [say("Dam"), say("Verdict"), say("Governed by"), say("Margin"), say("Overtopping in a year")]


def bound(row: Row, side: str) -> str | None:
    return None if row[side] is None else chance(row[side])


def error_percent(row: Row) -> float | None:
    return None if row["standard_error"] is None else 100 * row["standard_error"] / row["aep"]


def life_percent(row: Row) -> float | None:
    return 100 * row["life_chance"] if row["bound"] == "equal" else None


def month(row: Row) -> str | None:
    return words.month(row["month"]) if row["month"] else None
