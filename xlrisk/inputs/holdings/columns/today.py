"""Today's date, as the reader of holdings knows it. It tells a date that is to come from one that has passed."""

import datetime
import math

import numpy as np

from ....engine.core.arrays import Settings
from ...cells.dates import to_serial
from ...layout.table import Table

_LAST_DAY = "last day of the data"  # No option that a user can give has such a name.


def with_last_day(options: Settings, table: Table) -> Settings:
    """Return the options for reading a position that is held in this table's market."""
    dates = table.series[0].calendar.dates
    if dates is None or not len(dates):
        return options
    return {**options, _LAST_DAY: float(np.max(dates))}


def today_of(options: Settings) -> int:
    """Return `date=`, or else the data's last day, or for data with no dates the day of the clock."""
    day = options.get("date", options.get(_LAST_DAY))
    if day is None:
        day = to_serial(datetime.date.today())
    return math.floor(day)
