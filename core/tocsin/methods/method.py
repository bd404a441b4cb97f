"""What the rest of Tocsin may ask of a method."""

from abc import ABC, abstractmethod
from dataclasses import replace

from tocsin.arrays import Flags
from tocsin.baseline.model import Baseline
from tocsin.baseline.recipe import Recipe
from tocsin.baseline.series import Series
from tocsin.charts.detector import Detector
from tocsin.charts.surge import surge_for


class Method(ABC):
    # Unless told otherwise it sets outbreaks aside, refits yearly, and gives LR a second statistic.
    adapts = False
    follows = False  # its baseline has a `Level`, which can be held or started afresh
    pools = False  # regions/pipeline/ fits it in steps, so that alike series share what they know
    takes_terms = True  # waves, weekdays, holidays and covariates can be set
    uses_lags = False  # the two counts before the baseline are part of its input
    statutory_holidays = False  # only those in law, and not those of custom
    composite_at_rare_rates = True  # LR keeps its second statistic at rates too rare to count

    @abstractmethod
    def fit(self, series: Series, recipe: Recipe, usable: Flags) -> Baseline:
        """`usable` marks the periods that the user has not left out."""

    def detector(self, plain: Detector, baseline: Baseline, lag_one: float) -> Detector:
        """The `plain` LR with its second statistic, which calibration then weights.

        `lag_one` is the correlation of the baseline's residuals.
        """
        return replace(plain, surge=surge_for(lag_one))
