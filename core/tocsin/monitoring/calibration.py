"""Fit a baseline, and calibrate each chart on it to the false-alarm rate."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

from tocsin.baseline.dependence import Dependence, Periodogram, estimate_dependence, no_dependence
from tocsin.baseline.model import Baseline
from tocsin.baseline.series import Series
from tocsin.charts.catalogue import ALL_CHARTS, GLR
from tocsin.charts.detector import Detector
from tocsin.charts.scores import Scoring, Weights
from tocsin.monitoring.calibrated_fit import CalibratedFit
from tocsin.monitoring.settings import Settings
from tocsin.progress import Progress
from tocsin.thresholds.chain import Chain
from tocsin.thresholds.composite import design_composite, too_rare_to_count
from tocsin.thresholds.engine import Engine
from tocsin.thresholds.futures import Futures
from tocsin.thresholds.glr import GlrSimulation
from tocsin.thresholds.search import Design, beside_shortcut, design_chart, natural_k
from tocsin.thresholds.simulation import Simulation
from tocsin.thresholds.weights import rogerson_weights
from tocsin.thresholds.year import DesignYear


@dataclass(frozen=True, eq=False)
class Calibrator:
    """A fitted baseline, ready for any chart to be designed on it.

    With a `lean_error`, ARL₀ is simulated only to that error, and no other k or h is tried.
    """

    baseline: Baseline
    periodogram: Periodogram | None  # of its residuals, or of those of alike series too
    settings: Settings
    lean_error: float | None = None

    @classmethod
    def fit(cls, past: Series, settings: Settings, lean_error: float | None = None) -> Self:
        usable = ~past.within(settings.exclude)
        baseline = settings.method.fit(past.completed(), settings.recipe(), usable)
        return cls(baseline, Periodogram.of(baseline), settings, lean_error)

    @cached_property
    def year(self) -> DesignYear:
        return DesignYear.of(self.baseline)

    @cached_property
    def dependence(self) -> Dependence:
        if self.periodogram:
            return estimate_dependence(self.periodogram)
        return no_dependence(self.baseline.series.frequency)

    @property
    def lag_one(self) -> float:
        return self.periodogram.lag_one if self.periodogram else 0.0

    def scoring(self, shift: float) -> Scoring:
        if shift not in self._scorings:
            settings, fit = self.settings, self.baseline.glm
            plain = Scoring(math.inf, shift, settings.jk_offsets)
            if not settings.poisson_scores:
                plain = replace(plain, phi=fit.phi, variance_ratio=fit.variance_ratio)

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

    def engine(self, code: str, shift: float) -> Engine:
        """Run lengths of a single sum, under the settings' calibration."""
        if self.settings.calibration == "independent":
            return self._independent_engine(code, shift)
        return self._simulation(self._futures, code, shift)

    def design(
        self, code: str, arl0: float, *, rise: float | None = None, k: float | None = None
    ) -> tuple[Design, Engine]:
        """With its run lengths. `rise`, as a factor, and `k` override the settings'."""
        settings, lean = self.settings, self.lean_error is not None
        rise, h = rise or settings.factor(), settings.h.get(code)
        shift, k = settings.shift or rise, settings.k.get(code) if k is None else k
        single, found = self.engine(code, shift), None
        if code == "LR" and settings.watches_surges():
            found = self._composite(shift, arl0, rise, k, h)
        k = natural_k(single, rise) if k is None and lean else k
        design, engine = found or (design_chart(single, arl0, rise, k, h), single)
        if lean or h is not None or settings.calibration == "independent":
            return design, engine
        independent = self._independent_engine(code, shift)
        return beside_shortcut(design, single, independent, arl0, rise), engine

    def calibrate(
        self, rows: slice, first: int, arl0: float, progress: Progress, lr: Design | None = None
    ) -> CalibratedFit:
        """`lr` is that chart's design, if it has been made already."""
        codes, designs = self.settings.charts, {}
        for done, code in enumerate(codes, start=1):
            progress(done / (len(codes) + 1), f"Setting the {ALL_CHARTS[code].name} threshold")
            designs[code] = lr if lr and code == "LR" else self.design(code, arl0)[0]
        scoring = self.scoring(self.settings.shift or self.settings.factor())
        return CalibratedFit(rows, first, self.baseline, scoring, designs, self.lag_one)

    def _composite(
        self, shift: float, arl0: float, rise: float, k: float | None, h: float | None
    ) -> tuple[Design, Simulation] | None:
        method = self.settings.method
        if too_rare_to_count(len(self.year.means), arl0) and not method.composite_at_rare_rates:
            return None
        plain = self._simulation(self._own_futures, "LR", shift)
        detector = method.detector(plain.detector, self.baseline, self.lag_one)
        return design_composite(plain, detector, arl0, rise, k, h)

    def _independent_engine(self, code: str, shift: float) -> Engine:
        if self.settings.warning() is None and code != GLR.code:
            return Chain(self.year, ALL_CHARTS[code], self.scoring(shift))
        # The chain has no room for the length of a run of warnings, or for many values of Δ.
        return self._simulation(self._independent_futures, code, shift)

    def _simulation(self, futures: Futures, code: str, shift: float) -> Simulation:
        kind = GlrSimulation if code == GLR.code else Simulation
        detector = Detector(ALL_CHARTS[code], self.scoring(shift), self.settings.warning())
        return kind(futures, detector, self.lean_error)

    @cached_property
    def _scorings(self) -> dict[float, Scoring]:
        return {}

    @property
    def _own_futures(self) -> Futures:
        return self._futures if self.settings.calibration == "robust" else self._independent_futures

    @cached_property
    def _futures(self) -> Futures:
        return Futures(self.year, self.dependence)

    @cached_property
    def _independent_futures(self) -> Futures:
        return Futures(self.year, no_dependence(self.baseline.series.frequency))
