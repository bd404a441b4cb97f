"""Tocsin beside R's surveillance package, on the same outbreaks.

trials (noufaily, real) → methods → scoring → tables and plots
"""

from concurrent.futures import ProcessPoolExecutor
from itertools import groupby

from benchmarks.detection import noufaily, plots, real, tables
from benchmarks.detection.methods import watch_all
from benchmarks.detection.scoring import Record, record
from benchmarks.detection.trials import Trial

SEED = 2026  # the method, and the peers' set-ups, were tuned on 1
HISTORIES, FUTURES, FARRINGTON_HISTORIES = 24, 8, 4


def records(trials: list[Trial], slow_too: int) -> dict[str, Record]:
    watches = watch_all(trials, slow_too)
    return {
        name: record(trials, [each[name] for each in watches if name in each])
        for name in watches[0]
    }


def measure(seed: int) -> tables.Beds:
    with ProcessPoolExecutor(2) as pool:
        by_signal = groupby(real.trials(seed, FUTURES), lambda trial: trial.signal)
        of_real = [
            pool.submit(records, trials := list(group), len(trials)) for _, group in by_signal
        ]
        published, correlated = (
            [
                pool.submit(
                    records,
                    [noufaily.trial(seed, signal, n, serial, FUTURES) for n in range(HISTORIES)],
                    FARRINGTON_HISTORIES,
                )
                for signal in range(len(noufaily.SIGNALS))
            ]
            for serial in (False, True)
        )
        jobs = zip(tables.BEDS, (published, correlated, of_real), strict=True)
        return {bed: [job.result() for job in signals] for bed, signals in jobs}


def run() -> str:
    beds = measure(SEED)
    plots.draw(beds)
    return tables.markdown(beds)
