"""Simulated outbreaks added to real series, a quarter of a year at a time."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

import tocsin
from benchmarks.detection.trials import RISES, Trial, with_outbreaks
from benchmarks.real_series import KNOWN_EVENTS
from benchmarks.report import SHARED

QUARTER = 91
SHORTEST_PAST = 2 * 364 + 35  # Farrington's windows reach three weeks beyond two years
LONGEST_PAST = 6 * 364
NEW_YORK_EVENTS = KNOWN_EVENTS["nyc_ed_respiratory_65plus"]

# By signal: its files, their known events, and the public holidays.
SOURCES = {
    "Rio": (["rio_respiratory_admissions"], {}, "BR-RJ"),
    "New York": (
        ["nyc_ed_respiratory_65plus", "nyc_ed_respiratory_by_borough"],
        NEW_YORK_EVENTS,
        "US-NY",
    ),
    "Puerto Rico": (["puerto_rico_deaths"], KNOWN_EVENTS["puerto_rico_deaths"], "PR"),
    "Germany": (["germany_meningococcal_small_counts"], {}, "DE"),
}


def series_in(file: str) -> Iterator[pd.Series]:
    """The peers cannot take an unknown day, so for all methods it repeats the week before."""
    by = "region" if file.endswith("borough") else None
    frame = tocsin.read(SHARED / "data" / "series" / f"{file}.csv", group=by).frame
    for name, group in frame.groupby(frame.get("group", pd.Series("", frame.index))):
        if name != "Unknown":
            counts = group.set_index("date")["count"].astype(float)
            yield counts.groupby(counts.index.day_of_week).ffill().bfill()


def quarter(rng: np.random.Generator, signal: str, counts: pd.Series, runs: int) -> Trial:
    values = counts.to_numpy()
    past, quiet = values[:-QUARTER], np.tile(values[-QUARTER:], (runs, 1))
    # Outbreaks are sized by a standard deviation that owes nothing to any method's fit.
    dispersion = np.mean((past[7:] - past[:-7]) ** 2) / 2 / past.mean()
    level = counts.rolling(57, center=True, min_periods=1).mean().to_numpy()[-QUARTER:]
    risen = [quiet + rng.poisson(rise / 100 * quiet) for rise in RISES]
    spreads = np.sqrt(dispersion * level)
    outbreaks = with_outbreaks(rng, quiet, risen, spreads, counts.index[-QUARTER:])
    return Trial(signal, counts.index, past, *outbreaks, SOURCES[signal][2])


def trials(seed: int, runs: int) -> Iterator[Trial]:
    """Every quarter that has two years before it and touches no known event."""
    rng = np.random.default_rng(seed)
    for signal, (files, events, _) in SOURCES.items():
        for counts in (each for file in files for each in series_in(file)):
            for start in range(SHORTEST_PAST, len(counts) - QUARTER + 1, QUARTER):
                ahead = counts.iloc[start : start + QUARTER]
                if not any(len(ahead[first:last]) for first, last in events.values()):
                    span = counts.iloc[max(start - LONGEST_PAST, 0) : start + QUARTER]
                    yield quarter(rng, signal, span, runs)
