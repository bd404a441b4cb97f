"""How earlier nowcasts turned out. Each is made again from the reports that were in on its day."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from tocsin.arrays import Ints
from tocsin.counts import Counts
from tocsin.counts.periods import Frequency
from tocsin.delays.estimate import FEWEST_BINS
from tocsin.delays.lateness import NEARLY_ALL, Lateness
from tocsin.nowcasting import nowcast
from tocsin.wording import number

WINDOW = {Frequency.DAILY: 7, Frequency.WEEKLY: 1, Frequency.MONTHLY: 1}  # a day is too rough
_MOST, _FEWEST = 20, 5
# In periods. Eight days apart, weekly sums do not overlap and every weekday has its turn.
_WIDEST_STEP = {Frequency.DAILY: 8, Frequency.WEEKLY: 4, Frequency.MONTHLY: 1}
_COLUMNS = ["date", "observed", "estimate", "lower", "upper", "now"]


@dataclass(frozen=True, eq=False)
class PastNowcasts:
    frame: pd.DataFrame  # each nowcast's latest row, with its count as it is `now`
    window: int
    overlapping: bool

    @property
    def held(self) -> "pd.Series[bool]":
        return self.frame["now"].between(self.frame["lower"], self.frame["upper"])

    @property
    def headline(self) -> str:
        error, raw = (
            float((self.frame[column] - self.frame["now"]).abs().mean())
            for column in ("estimate", "observed")
        )
        return (
            f"The estimate was off by {number(error)} on average, "
            f"{'which is worse than' if error > raw else 'against'} {number(raw)} for the count as "
            f"it stood, and its 95% interval held {self.held.sum()} times in {len(self.frame)}."
        )


def past_nowcasts(counts: Counts) -> PastNowcasts | None:
    """Of the total: seven-day sums of days, or else single periods. None if too few can be told."""
    whole = counts.combined()
    late = Lateness.of(whole)
    if late is None or late.estimate is None:
        return None
    window = WINDOW[counts.frequency]
    now = whole.frame["count"].rolling(window).sum().to_numpy()
    rows, days = _occasions(late)
    step = int(np.clip(len(rows) // _MOST, 1, _WIDEST_STEP[counts.frequency]))
    chosen: list[int] = []
    for place in np.flatnonzero(~np.isnan(now[rows]))[::-1].tolist():
        if len(chosen) < _MOST and (not chosen or rows[chosen[0]] - rows[place] >= step):
            chosen.insert(0, place)
    found = []
    for row, day in zip(rows[chosen], days[chosen].astype("datetime64[D]").tolist(), strict=True):
        found.append([*nowcast(whole, day, window).to_frame().iloc[row], now[row]])
    frame = pd.DataFrame(found, columns=_COLUMNS).dropna().reset_index(drop=True)
    return PastNowcasts(frame, window, step < window) if len(frame) >= _FEWEST else None


def _occasions(late: Lateness) -> tuple[Ints, Ints]:
    """The periods that are nearly all in by now, and the last day of each that brought reports.

    On other days a monitor that is fed now and then would have made no nowcast.
    """
    days = np.unique(late.arrivals.reported)
    days = days[days >= max(late.days[0], late.arrivals.first_day)]
    rows = np.searchsorted(late.days, days, side="right") - 1
    incomplete = np.flatnonzero(late.shares(late.days)[0] < NEARLY_ALL)
    usable = (
        (np.diff(rows, append=len(late.days)) > 0)
        & (rows >= rows.min(initial=len(late.days)) + FEWEST_BINS[late.frequency])
        & (rows < incomplete.min(initial=len(late.days) - 1))
    )
    return rows[usable], days[usable]
