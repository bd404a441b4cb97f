"""One chart run over the monitored periods."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from tocsin.arrays import Flags, Floats, Ints
from tocsin.charts.catalogue import CHARTS, Chart
from tocsin.charts.recursion import least_count, run_cusum
from tocsin.monitoring.schedule import stage_rows
from tocsin.monitoring.settings import Settings
from tocsin.monitoring.stage import Stage
from tocsin.thresholds.search import Design


@dataclass(frozen=True, eq=False, repr=False)
class ChartRun:
    """The arrays have an entry for each monitored period."""

    chart: Chart
    designs: tuple[Design, ...]  # one for each fit of the baseline
    values: Floats
    thresholds: Floats
    warning_limits: Floats | None
    alarms: Flags
    needed: Ints  # the smallest count that would have alarmed
    needed_next: int
    onsets: Ints  # the period in which the climb to each value began

    def __repr__(self) -> str:
        return f"<ChartRun {self.chart.code}: {self.design}, {self.alarms.sum()} alarms>"

    @property
    def design(self) -> Design:
        """The design that monitoring started with."""
        return self.designs[0]

    @property
    def warnings(self) -> Flags:
        if self.warning_limits is None:
            return np.zeros_like(self.alarms)
        return (self.values > self.warning_limits) & ~self.alarms


def run_chart(
    code: str, stages: Sequence[Stage], observed: Floats, expected: Floats, settings: Settings
) -> ChartRun:
    """`observed` and `expected` end with the period to come, whose count is unknown."""
    parts, warning = list(stage_rows(stages)), settings.warning()

    def steps(counts: Floats) -> Floats:
        return np.concatenate(
            [each.steps(code, counts[rows], expected[rows]) for each, rows in parts]
        )

    thresholds = np.empty(len(observed))
    for stage, rows in parts:
        thresholds[rows] = stage.designs[code].h
    path = run_cusum(
        steps(observed),
        thresholds,
        restart=settings.restart,
        cases=observed,
        min_cases=settings.min_cases,
        warning=warning,
    )
    needed = least_count(lambda counts: path.carried + steps(counts) > path.limits, expected)
    whole = np.maximum(needed, path.missing_cases).astype(np.int64)
    return ChartRun(
        CHARTS[code],
        tuple(stage.designs[code] for stage in stages),
        path.values[:-1],
        thresholds[:-1],
        None if warning is None else warning.share * thresholds[:-1],
        path.alarms[:-1],
        whole[:-1],
        int(whole[-1]),
        path.onsets[:-1],
    )
