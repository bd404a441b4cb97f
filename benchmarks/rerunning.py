"""Fit a baseline once, and monitor many futures of it: the fit is what takes the time."""

from dataclasses import replace

import numpy as np
import pandas as pd

import tocsin
from tocsin.monitoring.chart_run import ChartRun, run_chart
from tocsin.monitoring.expectation import Expectation
from tocsin.monitoring.holding import run_lead
from tocsin.monitoring.result import workings


class Fitted:
    """`frame` has the baseline and any one future."""

    def __init__(self, frame: pd.DataFrame, **options: object) -> None:
        self.result = tocsin.monitor(frame, charts=["LR"], refit_months=0, **options)
        self._scope, self._stages = workings(self.result)

    def run(self, future: np.ndarray) -> tuple[Expectation, ChartRun]:
        """As `tocsin.monitor` would with these counts in the monitored periods."""
        scope = self._scope
        counts = np.append(scope.series.counts[: scope.first_monitored], future)
        other = replace(scope, series=replace(scope.series, counts=counts))
        return run_lead(other, self._stages)[:2]

    def without_restarts(self, expectation: Expectation) -> ChartRun:
        settings = self._scope.settings.changed(restart=False)
        return run_chart("LR", self._stages, expectation, settings)
