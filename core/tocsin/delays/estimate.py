"""What is still to come of each recent period, and how wrong such estimates have been."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import special

from tocsin.arrays import Flags, Floats, Ints
from tocsin.counts.periods import Frequency
from tocsin.delays.ladder import shares_in
from tocsin.delays.triangle import Triangle
from tocsin.distribution import log_probability

_REPLAYS = {Frequency.DAILY: 90, Frequency.WEEKLY: 78, Frequency.MONTHLY: 24}
FEWEST_BINS = {Frequency.DAILY: 14, Frequency.WEEKLY: 6, Frequency.MONTHLY: 4}
_PHIS = np.geomspace(0.3, 3000, 41)
_PRIOR_PHI, _PRIOR_SPREAD = 10.0, 2.0  # for a short history: a lognormal
_WIDENING = 1.2  # of the variance beyond counting: past errors overlap, and are few
_LEAST_SHARE, _MOST_VARIANCE = 1e-3, 0.5
_RUNS = 2.0  # errors in the share come in runs of periods, so they weigh this much more
_MOMENTUM, _FASTEST_WEEK = 0.85, 2.0
_LEAST_MEAN, _TELLS_A_WEEKDAY = 0.01, 20.0  # cases a period


@dataclass(frozen=True, eq=False)
class Estimate:
    """Arrays have a row for each replay, today's first, and a column for each age, 0 first."""

    triangle: Triangle
    like: Triangle | None = None
    memory: float = 1.0  # times the ladder's shortest

    @cached_property
    def shares(self) -> Floats:
        """Of each period, that which was in."""
        ages = np.arange(self.triangle.longest + 1)
        return np.maximum(self._shares[:, ages, ages], _LEAST_SHARE)

    @cached_property
    def share_variance(self) -> Floats:
        """By age, the relative variance of the share that is in, beyond that of counting."""
        part = self._part_of_today
        wanted = self._seen_today * part
        excess = (self.seen - wanted) ** 2 - wanted * (1 - part)
        # A few very large periods must not decide it, nor ones too young to have shown much.
        weights = self._known / (wanted + 5) ** 2
        shown = np.minimum((1 - part) / np.maximum(1 - self.shares, 1e-9), 1) ** 2
        prior = (1 - self.shares[0]) ** 2 / _PRIOR_PHI
        found = ((excess * weights).sum(axis=0) + 3 * prior) / (
            (wanted**2 * weights * shown).sum(axis=0) + 3
        )
        return np.asarray(np.clip(found, 0, _MOST_VARIANCE))

    @cached_property
    def replay_errors(self) -> Floats:
        """By replay: how many cases its shares were off, judged by the counts as they are today."""
        return np.asarray(np.abs(self.seen - self._seen_today * self._part_of_today).sum(axis=1))

    @cached_property
    def seen(self) -> Floats:
        return self._totals_at(np.arange(self.triangle.longest + 1))

    @cached_property
    def to_come(self) -> Floats:
        """Between the ladder's own figure and what the periods before suggest, by credibility."""
        triangle, lag = self.triangle, 7 if self.triangle.frequency is Frequency.DAILY else 1
        width = triangle.longest + 1
        rows = self._rows[:, :1] - np.arange(width + 2 * lag)
        known = (rows >= 0) & triangle.known[rows.clip(0)]
        totals = np.where(known, triangle.totals[rows.clip(0), -1], np.nan)
        wander = self._wander(lag)
        for age in range(width - 1, -1, -1):
            seen, share = self.seen[:, age], self.shares[:, age]
            guess = _carried_on(totals[:, age + 1 :], lag)
            alone = (seen + 1.01 - share) / share
            prior = np.where(np.isnan(guess), np.minimum(alone, 10 * (seen + 1)), guess)
            # In cases, what the guess is worth; the error in the share caps what the count is.
            worth = 1 / (wander + 1 / prior / (1 + (lag > 1)))
            damping = 1 / (1 + share * prior * self.share_variance[age] * _RUNS)
            rate = prior * (worth + damping * seen) / (worth + damping * share * prior)
            cases = seen + (1 - share) * rate
            totals[:, age] = np.where(known[:, age], cases, guess)
        return np.asarray(np.nan_to_num(totals[:, :width] - self.seen) * self._known)

    def interval(self, window: int) -> tuple[Floats, Floats, Floats]:
        """Today, by the age of its last period: what a window has to come, from lower to upper."""
        left = np.maximum(1 - self.shares, 1e-9)
        due = _windows(self.to_come * (self._shares_today - self.shares).clip(0) / left, window)
        came = _windows((self._seen_today - self.seen) * self._known, window)
        mean = _windows(self.to_come, window)[0]
        phi = _dispersion(came[1:], np.maximum(due[1:], 0.05), due[1:] > 0) / _WIDENING
        chance = phi / (phi + np.maximum(mean, 1e-9))
        lower, upper = (
            np.ceil(special.nbdtrik(level, phi, chance) - 1e-9).clip(0) for level in (0.025, 0.975)
        )
        return mean, np.minimum(lower, mean), np.maximum(upper, mean)

    @cached_property
    def _shares(self) -> Floats:
        # The earliest replays would rest on too little.
        usable = self.triangle.history - FEWEST_BINS[self.triangle.frequency] // 2
        replays = int(np.clip(usable, 1, _REPLAYS[self.triangle.frequency]))
        return shares_in(self.triangle, replays, self.like, self.memory)

    @cached_property
    def _rows(self) -> Ints:
        replays, ages = np.ogrid[: len(self._shares), : self.triangle.longest + 1]
        return np.asarray(len(self.triangle.days) - 1 - replays - ages)

    @cached_property
    def _known(self) -> Flags:
        return np.asarray((self._rows >= 0) & self.triangle.known[self._rows.clip(0)])

    @cached_property
    def _ages_today(self) -> Ints:
        return np.minimum(len(self.triangle.days) - 1 - self._rows, self.triangle.longest)

    @cached_property
    def _seen_today(self) -> Floats:
        return self._totals_at(self._ages_today)

    @cached_property
    def _shares_today(self) -> Floats:
        """That which each replay expected to be in by today."""
        return np.take_along_axis(self._shares, self._ages_today[..., None], axis=2)[..., 0]

    @property
    def _part_of_today(self) -> Floats:
        """Of what is in today, the share that each replay took itself to have."""
        return np.asarray(self.shares / np.maximum(self._shares_today, _LEAST_SHARE))

    def _totals_at(self, delays: Ints) -> Floats:
        return np.asarray(self.triangle.totals[self._rows.clip(0), delays] * self._known)

    def _wander(self, lag: int) -> float:
        """The relative variance of a guess from the periods before, beyond that of counting."""
        triangle, shares = self.triangle, self.shares[0]
        totals = np.where(triangle.known, triangle.totals[:, -1], np.nan)[::-1].copy()
        shares = shares[: len(totals)]
        totals[: len(shares)] /= np.where(shares > 0.5, shares, np.nan)
        padded = np.pad(
            totals[: 2 * _REPLAYS[triangle.frequency]], (0, 2 * lag + 1), constant_values=np.nan
        )
        views = np.lib.stride_tricks.sliding_window_view(padded, 2 * lag + 2)
        actual, guess = views[:, 0], _carried_on(views[:, 1:], lag)
        excess = ((actual - guess) ** 2 - 2 * guess) / (guess + 5) ** 2
        both = ~np.isnan(excess)
        found = (excess[both].clip(None, 1).sum() + 0.3) / (
            ((guess / (guess + 5))[both] ** 2).sum() + 3
        )
        return max(float(found), 1e-3)


def _carried_on(before: Floats, lag: int) -> Floats:
    """A guess at a period from those before it, latest first: the last, or for a day the same
    weekday's, moved as the days between have moved."""
    level = _mean_of_known(before[:, :lag])
    # One case's worth of the longer past, so that a sparse series expects neither none nor many.
    usual = np.maximum(_mean_of_known(before), level / 2) + _LEAST_MEAN
    level = (lag * level + 1) / (lag + 1 / usual)
    if lag == 1:
        return np.where(np.isnan(before[:, 0]), np.nan, level)
    recent, earlier = before[:, : lag - 1], before[:, lag : 2 * lag - 1]
    weights = _MOMENTUM ** np.arange(lag - 1) * ~np.isnan(recent + earlier)
    now, then = ((np.nan_to_num(each) * weights).sum(axis=1) + 5 for each in (recent, earlier))
    growth = np.clip(now / then, 1 / _FASTEST_WEEK, _FASTEST_WEEK)
    trust = np.minimum(level, then) / (np.minimum(level, then) + _TELLS_A_WEEKDAY)
    # The week's mean is half a week old.
    return np.asarray(trust * before[:, lag - 1] * growth + (1 - trust) * level * np.sqrt(growth))


def _mean_of_known(values: Floats) -> Floats:
    return np.asarray(np.nansum(values, axis=1) / np.maximum((~np.isnan(values)).sum(axis=1), 1))


def _windows(values: Floats, window: int) -> Floats:
    """Of each age and the older ones in its window."""
    older = np.cumsum(values[:, ::-1], axis=1)[:, ::-1]
    return np.asarray(older - np.pad(older, ((0, 0), (0, window)))[:, window:]).clip(0)


def _dispersion(came: Floats, due: Floats, usable: Flags) -> Floats:
    """By age: the posterior mean of 1/φ, inverted."""
    evidence = np.array(
        [(log_probability(came, due, phi) * usable).sum(axis=0) for phi in _PHIS.tolist()]
    )
    evidence -= (np.log(_PHIS / _PRIOR_PHI) ** 2 / (2 * _PRIOR_SPREAD**2))[:, None]
    return np.asarray(1 / (special.softmax(evidence, axis=0).T @ (1 / _PHIS)))
