"""Rain read more often than once a day: each value is what fell since the reading before."""

import numpy as np
import pandas as pd

from resguardo.findings import N_, InputError, error
from resguardo.methods import Array
from resguardo.methods.storms.depth import world_record_mm
from resguardo.records.quality.merging import instants_s
from resguardo.records.series import date_of
from resguardo.records.tables.date_spellings import NO_OFFSET

DAY_S = 86_400
_RISES_PER_FALL = 20


def readings_of(counted: pd.DataFrame) -> pd.DataFrame:
    """The `year`, `instant_s` and `rain_mm` of each reading, and the `step_s` that is usual in its year."""
    if len(counted) < 2:
        raise InputError(error("record.no_values", "Every value is missing. Add the data."))
    readings = pd.DataFrame({"year": counted["year"], "instant_s": instants_s(counted), "rain_mm": counted["value"]})
    steps_s = readings["instant_s"].diff().bfill().clip(1, DAY_S)
    # The lower quartile, since some loggers write nothing while it is dry.
    usual_s = steps_s.groupby(readings["year"]).quantile(0.25, interpolation="lower")
    readings["step_s"] = readings["year"].map(usual_s).astype(np.int64)

    rain_mm = readings["rain_mm"].to_numpy()
    if is_running_total(rain_mm):
        text = N_("The values rise and hardly ever fall, as a running total does. Give the rain of each interval.")
        raise InputError(error("record.running_total", text).at(file=counted["file"].iloc[0] or None))
    for row in counted[rain_mm > 1.25 * world_record_mm(steps_s / 3600)][:1].itertuples():
        text = N_(
            "The rain of {date}, {value:.6g} mm, is above the world record for its interval. Check it, and its unit."
        )
        finding = error("record.out_of_range", text, date=date_of(row), value=row.value)
        raise InputError(finding.at(file=row.file, line=row.line or None))
    return readings


def is_running_total(rain_mm: Array) -> bool:
    """Return whether the values are a running total, including one that is sometimes reset to zero."""
    changes_mm = np.diff(rain_mm)[(rain_mm[1:] > 0) & (rain_mm[:-1] > 0)]
    return bool((changes_mm > 0).sum() > _RISES_PER_FALL * ((changes_mm < 0).sum() + 1))


def daily_totals(counted: pd.DataFrame, step_s: pd.Series) -> pd.DataFrame:
    """A row for each date with readings, and the share of it that they cover."""
    dates = counted["time"].dt.floor("D")
    sums = pd.DataFrame({"value": counted["value"], "covered": step_s / DAY_S}).groupby(dates).sum()
    days = counted.assign(time=dates, offset_min=np.int16(NO_OFFSET)).drop_duplicates("time").sort_values("time")
    days.loc[:, ["precision", "flag"]] = ["D", "measured"]
    days = days.reset_index(drop=True)
    return days.assign(value=sums["value"].to_numpy(), covered=sums["covered"].clip(upper=1).to_numpy())
