"""Calendar rules. A period is named by its first day."""

from datetime import date, timedelta
from enum import StrEnum

import numpy as np
import pandas as pd
from numpy.typing import NDArray

DAYS_PER_YEAR = 365.25


class Frequency(StrEnum):
    DAILY = "daily"
    WEEKLY = "weekly"
    MONTHLY = "monthly"

    @property
    def unit(self) -> str:
        return {"daily": "day", "weekly": "week", "monthly": "month"}[self]

    @property
    def units(self) -> str:
        return self.unit + "s"

    @property
    def days(self) -> float:
        """Mean length of a period."""
        return {"daily": 1, "weekly": 7, "monthly": DAYS_PER_YEAR / 12}[self]

    @property
    def per_year(self) -> int:
        return int(DAYS_PER_YEAR / self.days + 0.01)

    def periods_in(self, days: float) -> int:
        """The whole number of periods nearest to a span of days, at least one."""
        return max(1, round(days / self.days))

    def span(self, first: date, last: date) -> pd.DatetimeIndex:
        return pd.date_range(first, last, freq=self._step, unit="s", name="date")

    def following(self, period: date, count: int) -> pd.DatetimeIndex:
        """The `count` periods that come after `period`."""
        return pd.date_range(period, periods=count + 1, freq=self._step, unit="s", name="date")[1:]

    def last_day(self, period: date) -> date:
        if self is not Frequency.MONTHLY:
            return period + timedelta(self.days - 1)
        return (self.following(period, 1)[0] - pd.Timedelta(days=1)).date()

    @property
    def _step(self) -> str:
        return {"daily": "D", "weekly": "7D", "monthly": "MS"}[self]


def periods_later(
    period: np.datetime64, steps: NDArray[np.int64], frequency: Frequency
) -> NDArray[np.datetime64]:
    """The first days of the periods so many steps on. Far quicker than `Frequency.following`."""
    if frequency is Frequency.MONTHLY:
        return np.asarray(period.astype("datetime64[M]") + steps, dtype="datetime64[D]")
    return np.asarray(period + steps * int(frequency.days))


def infer_frequency(dates: pd.DatetimeIndex) -> Frequency:
    """The coarsest calendar on which all the dates fall."""
    distinct = dates.unique()
    if len(distinct) < 3:
        return Frequency.DAILY
    if (
        distinct.day.nunique() == 1 and (distinct.day[0] == 1 or len(distinct) > 5)
    ) or distinct.is_month_end.all():
        return Frequency.MONTHLY
    if distinct.day_of_week.nunique() == 1:
        return Frequency.WEEKLY
    return Frequency.DAILY
