"""What `read` prints."""

from resguardo.cli.terminal import Result, echo, list_findings, table
from resguardo.findings import N_
from resguardo.records.tables.wording import FLAG_NAMES, measure
from resguardo.report import words
from resguardo.report.language import formatted, say, shown


def print_reading(result: Result) -> None:
    (_print_record if result["kind"] == "record" else _print_curve)(result)
    list_findings(result["findings"])


def _print_columns(columns: list[Result]) -> None:
    for use in columns:
        if use["key"] and use["unit"]:
            echo(say("Column '{name}' is read as `{key}`, in {unit}.", **use))
        elif use["key"]:
            echo(say("Column '{name}' is read as `{key}`.", name=use["name"], key=use["key"]))
    if left := [f"'{use['name']}'" for use in columns if not use["key"]]:
        echo(say("These columns are not read: {names}.", names=", ".join(left)))


def _print_curve(result: Result) -> None:
    rows = result["curve"]
    echo(
        say(
            "A table of the kind `{kind}`, with {count:,} rows. It is shown in SI.",
            kind=result["kind"],
            count=len(rows),
        )
    )
    _print_columns(result["columns"])
    echo()
    names = [name for name in rows[0] if name != "line"]
    cells = (["" if row[name] is None else formatted(row[name], ".9g") for name in names] for row in rows)
    table(names, cells, numbers=range(len(names)))


def _print_record(result: Result) -> None:
    (unit, factor), largest = shown(words.unit(result["unit"])), result["max"]
    extent = {name: words.date(result[name]) for name in ("first", "last")}
    extent |= {name: result[name] for name in ("variable", "format")}
    echo(say("{variable} in {unit}, read as {format}, from {first} to {last}", unit=unit, **extent))
    text = N_("{valid:,} values, {missing:,} missing; the largest is {value} ({date})")
    value = measure(largest["value"], result["unit"])
    echo(say(text, valid=result["valid"], missing=result["missing"], value=value, date=words.date(largest["date"])))
    _print_columns(result["columns"])
    echo(_years(result), "\n")
    rows = (
        (str(year["year"]), words.date(year["date"]) or "", formatted(year["value"], ".6g", factor), _use_of(year))
        for year in result["annual_maxima"]
    )
    table((say("Year"), say("Date"), say("Maximum, {unit}", unit=unit), say("Used")), rows, numbers=[2])


def _years(result: Result) -> str:
    if result["year_start"] == 1:
        return say("Years start in January.")
    month = words.month(result["year_start"])
    if result["named_by_start"]:
        return say("Years start in {month} and are named by their start.", month=month)
    return say("Years start in {month} and are named by their end.", month=month)


def _use_of(year: Result) -> str:
    used = say("yes") if year["used"] else say("no")
    if year["converted"]:
        return f"{used} ({say('from the daily mean')})"
    return used if year["kind"] == "systematic" else f"{used} ({say(FLAG_NAMES[year['kind']])})"
