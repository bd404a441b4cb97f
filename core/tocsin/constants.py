"""The hand-set numbers of the default method. docs/methods.md says what each part is for.

Grids, tolerances and the rules that every method shares stay beside their code.

A result is worked out again from its stored fits whenever it is opened. So the numbers that this
needs, `Running`, have versions, and each fit names its own. Never change a released version: add
one, and monitors take it up at their next refit. The numbers of `Fitting` leave their whole effect
in the stored fit, so they may change freely.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from types import MappingProxyType

from tocsin.counts.periods import Frequency


@dataclass(frozen=True)
class ByFrequency:
    daily: tuple[float, ...]
    weekly: tuple[float, ...]
    monthly: tuple[float, ...]

    def __getitem__(self, frequency: Frequency) -> tuple[float, ...]:
        values: tuple[float, ...] = getattr(self, frequency.name.lower())
        return values


@dataclass(frozen=True)
class Running:
    version: int

    # The level
    lag_days: int = 28  # before a count is used, so that an outbreak can alarm first
    prior_cases: float = 20  # so that a few cases, or their absence, cannot carry it away
    clip_z: float = 3  # a count's score is cut off at this many of its standard deviations,
    clip_cases: float = 2  # plus this many cases
    most_remembered_lags: float = 26  # the weight of the level that it starts from
    tracking_days: int = 28  # the half-life of the tracking signal
    shift_z: float = 3.5  # of that signal, beyond which the level forgets as fast as it does
    learning_days: int = 14  # to learn a new level,
    fewest_learning: int = 3  # and at least this many periods
    above_any_seen: float = 1.25  # the cap on an expected count

    # The detector
    deepest_fall_z: float = 3.5  # that a prediction learns from, or a holiday's end would alarm
    least_trace: float = 0.02  # so that more cases never alarm less
    gross_z: float = 7  # by chance once in 10¹² periods, a thousandth of the rarest rate on offer
    sudden_days: int = 3  # an alarm that came as quickly as this is called a surge

    # Episodes
    linger_days: int = 7  # open after the last alarm
    # Counts are clearly high while a sum of their residuals less an allowance stays above zero.
    # The sum's ceiling sets how long an episode outlasts its last high count.
    allowance_and_ceiling: ByFrequency = ByFrequency((0.6, 3.5), (1.0, 1.0), (1.2, 0.5))
    least_excess: float = 0.1  # a smaller one may be certain, but is no outbreak
    longest_lull_days: int = 84
    look_back_days: int = 28  # for an onset in the baseline
    highest_residual: float = 4  # so that a few huge counts do not hide the foot of a rise

    # Holding the level
    regrowth: float = 2  # a hold ends after a year without a rise by this factor
    least_height: float = 1.5  # from the first alarm's ratio, or from this one if it is higher
    departure_allowance: float = 0.8  # the share of an episode's raised reference that it gets
    inherits_past_holds: bool = True  # at a refit, and not only the one that is still on
    collapse_share: float = 0.25  # of the expected count
    collapse_z: float = 3.5
    collapse_windows: tuple[int, ...] = (1, 3, 7, 14, 28, 56, 112)  # days
    lasting_collapse_days: float = math.inf  # after which it may be a new level


_FIRST = Running(version=1)  # of stored formats 1 and 2
_SECOND = replace(
    _FIRST, version=2, departure_allowance=1, inherits_past_holds=False, lasting_collapse_days=56
)
VERSIONS: Mapping[int, Running] = MappingProxyType({1: _FIRST, 2: _SECOND})
LATEST = _SECOND


@dataclass(frozen=True)
class Fitting:
    # Outbreaks of a rare disease
    rare_cases: float = 5  # in a typical week, at most
    rare_median_days: int = 35  # single spikes are found after the fit, as any series' are
    rare_season_days: int = 63  # a season may come a month early or late
    rare_extent: float = 2  # an outbreak lasts while it is this many times the usual count,
    rare_peak: float = 4  # and must reach this many times it
    rare_peak_cases: float = 2  # plus these cases
    rare_share: float = 0.5  # of all cases, that such outbreaks must hold
    rare_recent_share: float = 0.4  # of the last two years, that they may fill

    # Long eras
    block_days: int = 28
    fewest_blocks: int = 20
    longest_era_share: float = 0.5
    least_gain: float = 6  # in log likelihood, for a stretch to be set aside
    open_penalty: float = 4  # of two readings, prefer the one in which today is normal
    slope_ridge: float = 25  # a line must not lean on a pandemic and the return from it
    wave_ridge: float = 0.3
    block_variance: float = 0.04  # of an ordinary block's logarithm, beside that of counting
    era_z: float = 2.5  # that an era must reach,
    lasting_era_z: float = 5  # or add up to
    least_era: float = 1.3  # as a factor; anything smaller is a level that wanders
    # A season fitted to little more than a year fits it too well, and makes any other look odd.
    well_known_days: int = 640
    least_era_if_unknown: float = 2.5

    # Brief outbreaks and dips
    outbreak_days: tuple[int, ...] = (1, 7, 21)
    false_find: float = 0.003  # for each length, were windows side by side
    extent_z: float = 1  # an era or an outbreak lasts while counts are this high
    least_spread: float = 0.5  # of residuals, whose dispersion an epidemic may have inflated
    rounds: int = 3  # of fitting and setting aside, at most
    most_left_out: float = 0.6
    new_level_days: int = 365  # a rise that has lasted longer is the level, as a held one is

    # The calendar
    plain_waves: int = 3  # while eras are sought; more would take an outbreak for the season
    most_waves: int = 6
    cases_per_wave: float = 50
    yearly_rise: tuple[float, float] = (0.01, 0.35)  # in logarithms; steeper is a rebound
    date_clip_z: float = 3  # so that one year alone cannot make a date special
    date_z: float = 3.7  # one series in twelve has such a date by chance

    # The level
    half_lives: tuple[int, ...] = (104, 52, 26, 13)  # weeks
    least_signal_sd: float = 0.8
    largest_allowance: float = 1.7  # how far an episode may raise the lead chart's reference

    # The detector
    least_mean: float = 2  # with fewer cases a period, the recent past says too little
    fewest_periods: int = 24
    knees: tuple[float, ...] = (0.05, 0.5, 5)  # times the typical count
    memories: ByFrequency = ByFrequency((0.5, 2, 7, 28), (0.3, 1.5, 5), (0.3, 2))  # half-lives
    windows: ByFrequency = ByFrequency((1, 2, 3, 5, 8, 14, 21), (1, 2, 3, 4, 6, 8), (1, 2, 3))
    huber_z: float = 2.5
    most_persistence: float = 0.8
    tail_share: float = 0.01  # of the baseline, that shows how heavy its upper tail is
    widening: tuple[float, float] = (1.01, 1.2)  # of a window's spread: the least and the most
    climb_share: float = 1 / 3  # of the false alarms; the rest go to departures, or to surges
    # Correlated counts often stay a little high for days, so only a larger surge stands out.
    surge_z: float = 2.2
    surge_z_per_correlation: float = 4
    largest_surge_z: float = 4

    # Dependence. Lasting swings have heavier tails than normal ones, so their spread is widened.
    spread_margin: float = 0.055
    pooled_margin: float = 0.035  # more, where pooling has left no doubt to make up for it
    slight_correlation: float = 0.1
    prior_no_fast: float = 0.4
    prior_no_slow: float = 0.6
    slow_days: int = 90
    implausible: float = 0.005  # this tail of the posterior alone would set very rare rates
    lasting_days: int = 30  # an error in the fit that changes more slowly is a wrong level


FITTING = Fitting()
