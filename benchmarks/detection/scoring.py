"""Set every method to the same measured false-alarm rate, then count what each detects."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from benchmarks.detection.methods import Watch
from benchmarks.detection.trials import Trial

DAYS_PER_FALSE_ALARM = 500
RUN_IN = 56  # an outbreak is not scored if a false alarm came this shortly before it
LONGEST = 56
DETECTED, TIMELINESS = range(2)


class Record(NamedTuple):
    """One method on one signal; each array has a row a trial."""

    quiet: np.ndarray  # the highest value so far, by run and day
    before: np.ndarray  # the highest value in the run-in, by kind and run
    during: np.ndarray  # the highest value so far, by kind, run and day of the outbreak
    lengths: np.ndarray  # from each outbreak's first day to its last
    alarm_days: np.ndarray

    def of_trials(self, rows: np.ndarray) -> "Record":
        return Record(*(each[rows] for each in self))


def record(trials: Sequence[Trial], watches: Sequence[Watch]) -> Record:
    found = np.array([watch.statistics for watch in watches], dtype=np.float32)
    spans = np.array([trial.spans for trial in trials[: len(watches)]])
    first, last, day = spans[..., :1], spans[..., 1:], np.arange(found.shape[-1])
    run_in = (day < first) & (day >= first - RUN_IN)
    during = np.take_along_axis(found[:, 1:], np.minimum(first + np.arange(LONGEST), last), -1)
    return Record(
        np.maximum.accumulate(found[:, 0], axis=-1),
        np.where(run_in, found[:, 1:], -np.inf).max(axis=-1),
        np.maximum.accumulate(during, axis=-1),
        (last - first)[..., 0],
        np.array([watch.alarm_days for watch in watches]),
    )


def first_false_alarms(quiet: np.ndarray, threshold: float) -> tuple[int, int]:
    """Runs with a false alarm, and days watched until it or the run's end.

    Only a run's first counts, so a method that does not restart is not charged for each day.
    """
    alarms = int((quiet[..., -1] > threshold).sum())
    return alarms, int((quiet <= threshold).sum()) + alarms


def matched_threshold(quiet: np.ndarray, days_per_false_alarm: float) -> float:
    """The lowest that gives no more false alarms than asked."""
    peaks = np.unique(quiet[..., -1])
    low, high = -1, len(peaks) - 1
    while high - low > 1:
        middle = (low + high) // 2
        alarms, days = first_false_alarms(quiet, peaks[middle])
        low, high = (low, middle) if alarms * days_per_false_alarm <= days else (middle, high)
    return float(peaks[high])


def scores(found: Record, days_per_false_alarm: float = DAYS_PER_FALSE_ALARM) -> np.ndarray:
    """By score and kind. Timeliness is the first alarm's place in the outbreak; 1 if missed."""
    threshold = matched_threshold(found.quiet, days_per_false_alarm)
    detected = found.during[..., -1] > threshold
    place = (found.during <= threshold).sum(axis=-1) / np.maximum(found.lengths, 1)
    scored = found.before <= threshold
    both = np.array([detected, np.where(detected, place, 1)])
    return (both * scored).sum(axis=(1, 3)) / np.maximum(scored.sum(axis=(0, 2)), 1)


def resampled(found: Record, signal: int, repeats: int) -> np.ndarray:
    """Scores on bootstrap samples of the trials, the threshold matched afresh for each.

    Methods get the same samples of a signal, so that their differences are paired.
    """
    trials = len(found.quiet)
    samples = np.random.default_rng(signal).integers(trials, size=(repeats, trials))
    return np.array([scores(found.of_trials(rows)) for rows in samples])
