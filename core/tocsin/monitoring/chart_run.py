"""One chart run over the monitored periods."""

from dataclasses import dataclass

import numpy as np

from tocsin.arrays import Flags, Floats, Ints
from tocsin.charts.catalogue import CHARTS, Chart
from tocsin.charts.recursion import least_count, run_cusum
from tocsin.monitoring.settings import Settings
from tocsin.monitoring.stage import Stage
from tocsin.thresholds.search import Design


@dataclass(frozen=True, eq=False, repr=False)
class ChartRun:
    """The arrays have an entry for each monitored period."""

    chart: Chart
    design: Design
    values: Floats
    thresholds: Floats
    alarms: Flags
    needed: Ints  # the smallest count that would have alarmed
    needed_next: int
    onsets: Ints  # the period in which the climb to each value began

    def __repr__(self) -> str:
        return f"<ChartRun {self.chart.code}: {self.design}, {self.alarms.sum()} alarms>"


def run_chart(
    code: str, stage: Stage, observed: Floats, expected: Floats, settings: Settings
) -> ChartRun:
    """`observed` and `expected` end with the period to come, whose count is unknown."""
    design = stage.designs[code]
    thresholds = np.full(len(observed), design.h)
    path = run_cusum(
        stage.steps(code, observed, expected),
        thresholds,
        restart=settings.restart,
        cases=observed,
        min_cases=settings.min_cases,
    )
    needed = least_count(
        lambda counts: path.carried + stage.steps(code, counts, expected) > thresholds, expected
    )
    whole = np.maximum(needed, path.missing_cases).astype(np.int64)
    return ChartRun(
        CHARTS[code],
        design,
        path.values[:-1],
        thresholds[:-1],
        path.alarms[:-1],
        whole[:-1],
        int(whole[-1]),
        path.onsets[:-1],
    )
