"""Fit a baseline once, and monitor many futures of it: the fit is what takes the time."""

from dataclasses import replace

import numpy as np
import pandas as pd

import tocsin
from tocsin.monitoring.chart_run import ChartRun, run_chart
from tocsin.monitoring.expectation import Expectation, Forecaster, Holds
from tocsin.monitoring.holding import run_lead
from tocsin.monitoring.phases import Phases
from tocsin.monitoring.result import workings


class Fitted:
    """`frame` has the baseline and any one future."""

    def __init__(self, frame: pd.DataFrame, **options: object) -> None:
        self.result = tocsin.monitor(frame, **{"charts": ["LR"], "refit_months": 0} | options)
        self._phases, self._fits = workings(self.result)

    def run(self, future: np.ndarray) -> tuple[Expectation, ChartRun]:
        """As `tocsin.monitor` would with these counts in the monitored periods."""
        return run_lead(self._with(future), self._fits)[:2]

    def statistic(self, future: np.ndarray) -> np.ndarray:
        """The chart over its threshold had it never alarmed, to be read at any other limit."""
        never = Holds.none(len(future) + 1)
        expectation = Forecaster(self._with(future), self._fits).expectation(never)
        settings = self._phases.settings.changed(restart=False)
        run = run_chart("LR", self._fits, expectation, settings)
        return run.values / np.maximum(run.thresholds, 1e-9)

    def _with(self, future: np.ndarray) -> Phases:
        phases = self._phases
        counts = np.append(phases.series.counts[: phases.first_monitored], future)
        return replace(phases, series=replace(phases.series, counts=counts))
