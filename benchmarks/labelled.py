"""The Robert Koch Institute's 14 weekly series, whose outbreaks come labelled."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from benchmarks.detection.methods import watch_all
from benchmarks.detection.scoring import DAYS_PER_FALSE_ALARM, first_false_alarms
from benchmarks.detection.trials import Trial
from benchmarks.report import SHARED, table

WEEKS, YEARS = 52, 4
DAYS = pd.date_range("2001-01-01", periods=WEEKS * YEARS, freq="7D")


def years() -> Iterator[tuple[Trial, np.ndarray, bool]]:
    """Each year with its labels, and whether an outbreak begins in it.

    Most outbreaks are in the first year or two, so a year's past is the three others, in a ring.
    """
    frame = pd.read_csv(SHARED / "data" / "series" / "weekly_rki_labelled_outbreaks.csv")
    for name, series in frame.groupby("series"):
        counts, labels = series[["count", "outbreak"]].to_numpy()[: len(DAYS)].T
        for year in range(YEARS):
            past, future = np.split(np.roll(counts, -(year + 1) * WEEKS), [-WEEKS])
            trial = Trial(str(name), DAYS, past, future[None, None], np.zeros((0, 1, 2)), None, 52)
            yield trial, labels.reshape(YEARS, WEEKS)[year] > 0, labels.argmax() // WEEKS == year


def run() -> str:
    trials, labels, begins = zip(*years(), strict=True)
    watches, labels = watch_all(trials, len(trials)), np.array(labels)
    rows = []
    for name in watches[0]:
        found = np.array([watch[name].statistics[0, 0] for watch in watches])
        quiet = [
            np.maximum.accumulate(path[: weeks.argmax() if weeks.any() else None])
            for path, weeks in zip(found, labels, strict=True)
        ]

        def weeks_per_false_alarm(threshold: float, quiet: list = quiet) -> float:
            counted = [first_false_alarms(each, threshold) for each in quiet if len(each)]
            alarms, weeks = np.sum(counted, axis=0)
            return weeks / max(alarms, 1e-9)

        peaks = sorted(each[-1] for each in quiet if len(each))
        matched = next(h for h in peaks if 7 * weeks_per_false_alarm(h) >= DAYS_PER_FALSE_ALARM)
        lags = [
            hits.argmax()
            for path, weeks, scored in zip(found, labels, begins, strict=True)
            if scored and (hits := path[weeks] > matched).any()
        ]
        detected = f"{len(lags)} of {sum(begins)}"
        rows.append((name, detected, f"{np.mean(lags):.1f}", f"{weeks_per_false_alarm(1):.0f}"))
    header = ("Method", "Detected", "Weeks after the first", "Weeks to a false alarm, own limit")
    return table(header, rows)
