"""How results are worded and rounded, alike in the report and the terminal."""

import math
from collections.abc import Mapping
from typing import Any

Row = Mapping[str, Any]

MONTHS = (
    "January", "February", "March", "April", "May", "June", "July", "August", "September", "October", "November",
    "December",
)  # fmt: skip


def status(name: str) -> str:
    return name.replace("_", " ").upper()


def unit(name: str) -> str:
    return {"m3/s": "m³/s", "m3s": "m³/s"}.get(name, name)


def count(number: int, noun: str) -> str:
    return f"{number} {noun}{'' if number == 1 else 's'}"


def number(value: float | None, figures: int = 4) -> str:
    """So many significant figures, never in scientific notation."""
    if value is None or not math.isfinite(value):
        return "–"
    places = figures - 1 - math.floor(math.log10(abs(value))) if value else 0
    return f"{round(value, places):,.{min(max(places, 0), 6)}f}"


def level(value_m: float | None) -> str:
    return "–" if value_m is None else f"{value_m:.2f}"


def amount(value: float | None, unit_name: str) -> str:
    if value is None:
        return "–"
    return f"{level(value) if unit_name == 'm' else number(value, 4 if abs(value) >= 1000 else 3)} {unit(unit_name)}"


def margin(check: Row) -> str:
    return ("+" if (check["margin"] or 0) > 0 else "") + amount(check["margin"], check["unit"])


def years(value: float | None) -> str:
    return "–" if value is None else f"{value:,.10g}"


def threshold(row: Row) -> str:
    if row["bound"] == "equal":
        return f"about {number(row['return_period_yr'], 2)}"
    return f"{'over' if row['bound'] == 'above' else 'under'} {years(row['return_period_yr'])}"


def flood(row: Row) -> str:
    """`regional, 10,000 yr`, from a row of checks or routings."""
    if row["flood"] is None:
        return "–"
    period = f", {years(row['return_period_yr'])} yr" if row["return_period_yr"] else ""
    return f"{row['flood']}{period}{', upper limit' if row['estimate'] == 'upper' else ''}"


def case(row: Row) -> str:
    if row["flood"] is None:
        return ""
    return flood(row) + ("" if row["scenario"] == "base" else f", {row['scenario']}")


def governed_by(check: Row) -> str:
    return ", ".join(filter(None, (check["check"], case(check))))


CHECK_HEADERS = ("Check", "Flood", "Scenario", "Level, m", "Margin", "Status")


def check_cells(check: Row) -> tuple[str, str, str, str, str]:
    """All but the status, which each medium shows in its own way."""
    return check["check"], flood(check), check["scenario"], level(check["level_m"]), margin(check)


def ranking_cells(row: Row) -> list[str]:
    verdict = status(row["status"]) + (" (out of date)" if row["out_of_date"] and row["run"] else "")
    return [row["dam"], verdict, row["problem"] or row["governed_by"] or "", margin(row)]


def parameters(values: Mapping[str, float]) -> str:
    return ", ".join(f"{name} {value:.6g}" for name, value in values.items())


def flags(codes: str) -> str:
    return ", ".join(code.partition(".")[2].replace("_", " ") for code in codes.split())
