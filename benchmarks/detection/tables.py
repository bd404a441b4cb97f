"""The detection benchmark's tables. Intervals are 95%, from a bootstrap of the trials."""

import numpy as np

from benchmarks.detection import scoring
from benchmarks.detection.methods import DEFAULT, PEERS
from benchmarks.detection.scoring import DETECTED, TIMELINESS, Record
from benchmarks.detection.trials import SIZES
from benchmarks.report import table

Signals = list[dict[str, Record]]  # for each signal, by method
Beds = dict[str, Signals]

BEDS = PUBLISHED, CORRELATED, REAL = ("As published", "Correlated", "Real series")
KINDS = {"outbreaks": slice(len(SIZES)), "lasting rises": slice(len(SIZES), None)}
REPEATS = 400


def markdown(beds: Beds) -> str:
    samples = {bed: _samples(beds, bed) for bed in beds}
    each_bed = [f"**{bed}**\n\n{_of_bed(beds[bed], samples[bed])}" for bed in beds]
    return "\n\n".join([_against_the_best(samples), *each_bed])


def days_to_false_alarm(signals: Signals, name: str) -> tuple[float, float, float]:
    """At the method's own limit, pooled over the signals, with its interval."""
    by_trial = [
        np.array([scoring.first_false_alarms(quiet, 1) for quiet in signal[name].quiet])
        for signal in signals
    ]
    rng = np.random.default_rng(0)
    alarms, days = sum(rng.choice(each, (REPEATS, len(each))).sum(axis=1) for each in by_trial).T
    low, high = np.percentile(days / np.maximum(alarms, 1), [2.5, 97.5])
    alarms, days = np.concatenate(by_trial).sum(axis=0)
    return days / alarms, low, high


def _samples(beds: Beds, bed: str) -> dict[str, np.ndarray]:
    """By method, the signals' mean scores: as measured, then in each bootstrap sample."""

    def of(found: Record, signal: int) -> np.ndarray:
        return np.array([scoring.scores(found), *scoring.resampled(found, signal, REPEATS)])

    signals = list(enumerate(beds[bed], start=100 * BEDS.index(bed)))
    return {
        name: np.mean([of(signal[name], number) for number, signal in signals], axis=0)
        for name in beds[bed][0]
    }


def _cell(values: np.ndarray, sign: str = "") -> str:
    """In per cent. A bootstrap of a matched threshold is biased, so it gives the width alone."""
    return f"{100 * values[0]:{sign}.1f} ± {196 * values[1:].std():.1f}".replace("-", "−")


def _of_bed(signals: Signals, samples: dict[str, np.ndarray]) -> str:
    rows = []
    for name, scores in samples.items():
        cells = [
            _cell(scores[:, score, kinds].mean(axis=1))
            for kinds in KINDS.values()
            for score in (DETECTED, TIMELINESS)
        ]
        alarms = sum(signal[name].alarm_days.sum() for signal in signals)
        specificity = 100 * (1 - alarms / sum(signal[name].quiet.size for signal in signals))
        days = "{:,.0f} ({:,.0f}–{:,.0f})".format(*days_to_false_alarm(signals, name))
        rows.append((name, *cells, days, f"{specificity:.2f}"))
    header = ("Method", "Outbreaks detected", "Lateness", "Rises detected", "Lateness")
    return table((*header, "Own limit: days to a false alarm", "Specificity"), rows)


def _against_the_best(samples: dict[str, dict[str, np.ndarray]]) -> str:
    whole = {
        name: (scores + samples[CORRELATED][name]) / 2
        for name, scores in samples[PUBLISHED].items()
    }
    parts = [("**Whole test bed**", whole, slice(None))]
    for bed, scores in {"Whole test bed": whole, **samples}.items():
        parts += [(f"{bed}, {kind}", scores, kinds) for kind, kinds in KINDS.items()]
    rows = []
    for label, scores, kinds in parts:
        row = [label]
        for score, best_of in ((DETECTED, max), (TIMELINESS, min)):
            means = {name: each[:, score, kinds].mean(axis=1) for name, each in scores.items()}
            best = best_of(PEERS, key=lambda name, means=means: means[name][0])
            row += [_cell(means[DEFAULT] - means[best], "+"), best]
        rows.append(row)
    header = ("Tocsin less the best peer", "Detected (more is better)", "Best peer")
    return table((*header, "Lateness (less is better)", "Best peer"), rows)
