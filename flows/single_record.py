"""Reading one record, outside any dam."""

from pathlib import Path
from typing import Any

from resguardo.findings import located
from resguardo.records.record import read_record, validate_record
from resguardo.records.series import ReadOptions, date_text
from resguardo.sources import Sources


def describe_record(path: str, options: ReadOptions) -> dict[str, Any]:
    with located(file=path):
        record, findings = read_record(Sources(Path.cwd()).read_all(path), options)
        valid = validate_record(record)
    known = valid.values.dropna(subset="value")
    first, last, largest = known.iloc[0], known.iloc[-1], known.loc[known["value"].idxmax()]
    return {
        "format": record.format,
        "variable": record.variable.name,
        "unit": record.variable.unit,
        "valid": len(known),
        "missing": len(valid.values) - len(known),
        "first": date_text(first["time"], first["precision"]),
        "last": date_text(last["time"], last["precision"]),
        "max": {"value": float(largest["value"]), "date": date_text(largest["time"], largest["precision"])},
        "year_start": record.year_start,
        "annual_maxima": valid.annual_maxima[["year", "value", "used", "date", "kind", "highest_since"]].to_dict(
            "records"
        ),
        "findings": [finding.at(file=path).to_dict() for finding in [*findings, *valid.findings]],
    }
