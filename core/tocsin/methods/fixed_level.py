"""The methods whose level stays where the baseline left it."""

from tocsin.arrays import Flags
from tocsin.baseline.logit import fit_logit
from tocsin.baseline.model import Baseline
from tocsin.baseline.recipe import Recipe
from tocsin.baseline.series import Series
from tocsin.baseline.static import fit_static
from tocsin.methods.method import Method


class Static(Method):
    """Terms chosen from the data. Monitors of stored format 1 use it, so it does not change."""

    adapts = statutory_holidays = True
    composite_at_rare_rates = False

    def fit(self, series: Series, recipe: Recipe, usable: Flags) -> Baseline:
        return fit_static(series, recipe, usable, choose=True)


class Paper(Method):
    """The terms of Alencar, Ho and Albarracin (2015)."""

    def fit(self, series: Series, recipe: Recipe, usable: Flags) -> Baseline:
        return fit_static(series, recipe, usable, choose=False)


class Logit(Method):
    """Rogerson's model for rare events, which selects its own terms."""

    takes_terms = False
    uses_lags = True

    def fit(self, series: Series, recipe: Recipe, usable: Flags) -> Baseline:
        return fit_logit(series, usable)
