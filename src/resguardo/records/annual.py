"""Annual maxima, and which years count."""

import numpy as np
import pandas as pd

from resguardo.records.series import Variable, date_text


def annual_maxima(values: pd.DataFrame, variable: Variable, complete_year_days: int) -> pd.DataFrame:
    """One row per year that has a value.

    The maximum of an incomplete year is only a lower bound. Dropping it can lose the largest storm on
    record, and keeping a low one drags the fit down, so it is used when it reaches the median of the
    complete years.
    """
    known = values.dropna(subset="value")
    by_year = known.groupby("year")["value"]
    maxima = known.loc[by_year.idxmax()].set_index("year")
    if variable.cadence == "annual":
        days = pd.Series(np.nan, index=maxima.index)
        peaks = by_year.size()
    else:
        days = known["time"].dt.floor("D").groupby(known["year"]).nunique().astype(float)
        peaks = pd.Series(1, index=maxima.index)
    complete = ~(days < complete_year_days)
    table = pd.DataFrame(
        {
            "date": [date_text(row.time, row.precision) for row in maxima.itertuples()],
            "value": maxima["value"],
            "used": complete | (maxima["value"] >= maxima["value"][complete].median()),
            "kind": "systematic",
            "highest_since": pd.Series(pd.NA, maxima.index, "Int64"),
            "days": days,
            "peaks": peaks,
            "file": maxima["file"].astype("str"),
            "line": maxima["line"],
        }
    ).reset_index()
    return table.assign(years_missing_before=table["year"].diff().fillna(1).astype(int) - 1)
