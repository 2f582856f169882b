"""Writes a HEC-DSS file's catalogue of time series, or one of them, as JSON."""

import json
import sys
from pathlib import Path


def main(file: str, answer: str, path: str | None = None) -> None:
    from hecdss import HecDss

    HecDss.set_global_debug_level(0)
    found: object
    with HecDss(file) as dss:
        if path is None:
            found = [str(entry) for entry in dss.get_catalog() if entry.recType.name.endswith("TimeSeries")]
        else:
            series = dss.get(path)
            found = {
                "times": [time.replace(tzinfo=None).isoformat() for time in series.times],
                "values": [float(value) for value in series.values],
                "units": series.units,
                "type": series.data_type,
            }
    Path(answer).write_text(json.dumps(found), encoding="utf-8")


if __name__ == "__main__":
    main(*sys.argv[1:])
