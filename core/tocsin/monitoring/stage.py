"""A baseline with its charts' designs: all that is fixed before its periods are monitored."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from tocsin.arrays import Floats
from tocsin.baseline.dependence import Dependence, estimate_dependence, no_dependence
from tocsin.baseline.logit import fit_logit
from tocsin.baseline.model import Baseline
from tocsin.baseline.recipe import build_baseline
from tocsin.baseline.series import Series
from tocsin.charts.catalogue import ALL_CHARTS, GLR
from tocsin.charts.scores import Scoring, Weights
from tocsin.monitoring.settings import Settings
from tocsin.progress import Progress
from tocsin.thresholds.chain import Chain
from tocsin.thresholds.futures import Futures
from tocsin.thresholds.glr import GlrSimulation
from tocsin.thresholds.run_lengths import RunLengths
from tocsin.thresholds.search import Design, design_chart, honest_design, natural_k
from tocsin.thresholds.simulation import Simulation
from tocsin.thresholds.weights import rogerson_weights
from tocsin.thresholds.year import DesignYear


@dataclass(frozen=True, eq=False)
class Stage:
    rows: slice  # of the series, that its baseline was fitted on
    first: int  # the row of the series from which it applies
    baseline: Baseline
    scoring: Scoring
    designs: dict[str, Design]
    lag_one: float  # of the baseline's residuals

    def on(self, series: Series | None) -> Self:
        """With its baseline's periods taken from `series`; or without them, to be stored."""
        past = (
            self.baseline.series[np.zeros(len(self.baseline.series), dtype=bool)]
            if series is None
            else series[self.rows]
        )
        return replace(self, baseline=replace(self.baseline, series=past))

    def steps(self, code: str, counts: Floats, expected: Floats) -> Floats:
        return ALL_CHARTS[code].score(counts, expected, self.scoring) - self.designs[code].k


@dataclass(frozen=True, eq=False)
class Bench:
    """A fitted baseline, ready for any chart to be designed on it.

    With a `lean_error`, ARL₀ is simulated only to that error, and no other k or h is tried.
    """

    baseline: Baseline
    settings: Settings
    lean_error: float | None = None

    @classmethod
    def fit(cls, past: Series, settings: Settings, lean_error: float | None = None) -> Self:
        usable = ~past.within(settings.exclude)
        if settings.model == "logit":
            return cls(fit_logit(past, usable), settings, lean_error)
        return cls(build_baseline(past, settings.recipe(), usable), settings, lean_error)

    @cached_property
    def year(self) -> DesignYear:
        return DesignYear(
            self.baseline.expected(self.baseline.design_year()), self.baseline.fit.phi
        )

    @cached_property
    def dependence(self) -> Dependence:
        return estimate_dependence(self.baseline)

    def scoring(self, shift: float) -> Scoring:
        if shift not in self._scorings:
            settings = self.settings
            phi = math.inf if settings.poisson_scores else self.baseline.fit.phi
            plain = Scoring(phi, shift, settings.jk_offsets)

            def weights(code: str, wanted: bool) -> Weights:
                if not (wanted and settings.arl0 and code in settings.charts):
                    return Weights()
                return rogerson_weights(self.year, ALL_CHARTS[code], plain, settings.arl0)

            self._scorings[shift] = replace(
                plain,
                ry_weights=weights("RY", settings.ry_weights),
                rare_weights=weights("RE", True),
            )
        return self._scorings[shift]

    def engine(self, code: str, shift: float) -> RunLengths:
        """Run lengths under the settings' calibration."""
        if self.settings.calibration == "independent":
            return self._independent_engine(code, shift)
        return self._simulation(self._futures, code, shift)

    def design(self, code: str, arl0: float) -> Design:
        settings = self.settings
        shift = settings.shift or settings.factor()
        asked = arl0, settings.factor(), settings.k.get(code), settings.h.get(code)
        if self.lean_error is not None:
            engine = self.engine(code, shift)
            k = settings.k.get(code, natural_k(engine, settings.factor()))
            return design_chart(engine, arl0, settings.factor(), k, settings.h.get(code))
        if settings.calibration == "independent":
            return design_chart(self.engine(code, shift), *asked)
        return honest_design(
            self.engine(code, shift), self._independent_engine(code, shift), *asked
        )

    def stage(self, rows: slice, first: int, arl0: float, progress: Progress) -> Stage:
        codes, designs = self.settings.charts, {}
        for done, code in enumerate(codes, start=1):
            progress(done / (len(codes) + 1), f"Setting the {ALL_CHARTS[code].name} threshold")
            designs[code] = self.design(code, arl0)
        scoring = self.scoring(self.settings.shift or self.settings.factor())
        return Stage(rows, first, self.baseline, scoring, designs, self.dependence.lag_one)

    def _independent_engine(self, code: str, shift: float) -> RunLengths:
        if self.settings.warning() is None and code != GLR.code:
            return Chain(self.year, ALL_CHARTS[code], self.scoring(shift))
        # The chain has no room for the length of a run of warnings, or for many values of Δ.
        return self._simulation(self._independent_futures, code, shift)

    def _simulation(self, futures: Futures, code: str, shift: float) -> Simulation:
        kind = GlrSimulation if code == GLR.code else Simulation
        return kind(
            futures, ALL_CHARTS[code], self.scoring(shift), self.settings.warning(), self.lean_error
        )

    @cached_property
    def _scorings(self) -> dict[float, Scoring]:
        return {}

    @cached_property
    def _futures(self) -> Futures:
        return Futures(self.year, self.dependence)

    @cached_property
    def _independent_futures(self) -> Futures:
        return Futures(self.year, no_dependence(self.baseline.series.frequency))
