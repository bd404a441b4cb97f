"""The default method."""

from dataclasses import replace

from tocsin.arrays import Flags
from tocsin.baseline.following import fit_following
from tocsin.baseline.model import Baseline
from tocsin.baseline.recipe import Recipe
from tocsin.baseline.series import Series
from tocsin.charts.departure_fit import fit_departure
from tocsin.charts.detector import Detector
from tocsin.methods.method import Method


class Auto(Method):
    """A level that follows the counts, and a watch for departures where they are large enough."""

    adapts = follows = pools = True

    def fit(self, series: Series, recipe: Recipe, usable: Flags) -> Baseline:
        return fit_following(series, recipe, usable)

    def detector(self, plain: Detector, baseline: Baseline, lag_one: float) -> Detector:
        if departure := fit_departure(baseline):
            return replace(plain, departure=departure)
        return super().detector(plain, baseline, lag_one)
