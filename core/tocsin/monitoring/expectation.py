"""What was expected of each monitored period, from the counts before it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Self, TypeVar

import numpy as np
from numpy.typing import NDArray

from tocsin.arrays import Flags, Floats, Ints, trailing_sums
from tocsin.baseline.level import lag_of, learning_periods
from tocsin.baseline.series import Series
from tocsin.constants import VERSIONS, Running
from tocsin.distribution import deviance_residual
from tocsin.monitoring.calibrated_fit import CalibratedFit
from tocsin.monitoring.incomplete import Completion, completion
from tocsin.monitoring.phases import Phases
from tocsin.monitoring.schedule import rows_by_fit

_POISSON_PHI = 1e12
_Value = TypeVar("_Value", bound=np.generic)


class Holds(NamedTuple):
    """What the alarms and collapses so far ask of the level, by period."""

    held: Flags  # it does not learn
    in_episode: Flags
    restarts: Flags  # it starts afresh

    @classmethod
    def none(cls, size: int) -> Self:
        return cls(*np.zeros((3, size), dtype=bool))


@dataclass(frozen=True, eq=False)
class Expectation:
    """Each array has the monitored periods and the one to come, whose count is unknown."""

    ahead: Series
    expected: Floats  # by now
    reference: Floats  # what the charts compare with, when complete; in an episode, maybe higher
    phi: Floats  # of what is in
    predicted: Floats  # from the recent past, on the scale of LR's `Departure`; or NaN
    follows: Flags  # the level follows the counts
    learning: Flags  # a new level is being learnt
    held: Flags  # the level is held
    restarts: Flags  # it started afresh after a collapse
    shares: Floats  # of each count that is in
    completion: Completion
    versions: Ints  # of the constants of each period's fit

    def constants_at(self, row: int) -> Running:
        return VERSIONS[int(self.versions[row])]

    def by_version(self, compute: Callable[[Running], NDArray[_Value]]) -> NDArray[_Value]:
        """Each period's value under the constants of its own fit."""
        return _by_version(self.versions, compute)

    @property
    def judged(self) -> Floats:
        """The counts that the charts see, before they are completed."""
        return np.where(self.learning, np.nan, self.ahead.counts)

    @cached_property
    def surprise(self) -> Floats:
        return deviance_residual(self.ahead.counts, self.expected, self.phi)


class Forecaster:
    """Gives the expectation for any choice of periods in which the level is held."""

    def __init__(self, phases: Phases, fits: Sequence[CalibratedFit]) -> None:
        self._whole = whole = phases.series.extended(1)
        self._split, self._fits = phases.first_monitored, fits
        self.ahead = whole[self._split :]
        self._restarts = phases.settings.restart
        self._accepted = whole.rows_of(phases.settings.new_levels)
        stops = [*(fit.first for fit in fits[1:]), len(whole)]
        self._spans = [
            slice(fit.rows.start if fit.baseline.level else fit.first, stop)
            for fit, stop in zip(fits, stops, strict=True)
        ]
        self._shares, self._variances = whole.shares_in()
        self._shares[-1], self._variances[-1] = 1, 0  # the outlook is for a complete count
        self._calendars = [
            fit.baseline.calendar(whole[span]) * self._shares[span]
            for fit, span in zip(fits, self._spans, strict=True)
        ]

    def expectation(self, holds: Holds) -> Expectation:
        whole, size = self._whole, len(self.ahead)
        fresh = np.union1d(self._accepted, self._split + np.flatnonzero(holds.restarts))
        expected, phi, predicted, base, slope = np.full((5, size), np.nan)
        follows, learning = np.zeros((2, size), dtype=bool)
        allowance, versions = np.ones(size), np.zeros(size, dtype=np.int64)
        parts = zip(rows_by_fit(self._fits), self._spans, self._calendars, strict=True)
        for (fit, rows), span, means in parts:
            baseline, own = fit.baseline, slice(fit.first - span.start, None)
            resting, versions[rows] = self._learning(fresh, fit)[span], fit.constants.version
            if baseline.level:
                unused = self._unused(holds.held, fit)[span]
                means = baseline.followed(whole[span], means, unused, fresh - span.start)
                follows[rows], allowance[rows] = True, baseline.level.allowance
                learning[rows] = resting[own]
            shares, variances = self._shares[span], self._variances[span]
            full = means / shares
            phis = np.minimum(np.broadcast_to(baseline.glm.phi_at(full), len(full)), _POISSON_PHI)
            completed = completion(whole.counts[span], full, phis, shares, variances, fit.lag_one)
            if (design := fit.designs.get("LR")) and design.departure:
                counts = np.where(resting, full, completed.of(whole.counts[span]))
                predicted[rows] = design.departure.predict(counts, full)[0][own]
            expected[rows], phi[rows] = means[own], (phis / (1 + phis * variances))[own]
            base[rows], slope[rows] = completed.base[own], completed.slope[own]

        # A level that has only wandered up, and is held, would otherwise alarm week after week.
        ratios = np.clip(recent_ratios(self.ahead, expected, versions), 1, allowance)
        raised = np.append(1, np.where(holds.in_episode & self._restarts, ratios, 1)[:-1])
        shares = self._shares[self._split :]
        full, reference = expected / shares, expected * raised / shares
        for fit, rows in rows_by_fit(self._fits):
            if (design := fit.designs.get("LR")) and (departure := design.departure):
                rise = departure.scale(reference[rows]) - departure.scale(full[rows])
                unpredicted = 1 - sum(departure.coefficients)
                predicted[rows] += fit.constants.departure_allowance * unpredicted * rise
        return Expectation(
            self.ahead, expected, reference, phi, predicted, follows, learning, holds.held,
            holds.restarts, shares, Completion(base, slope), versions,
        )  # fmt: skip

    def _unused(self, held: Flags, fit: CalibratedFit) -> Flags:
        """The counts that this fit's level does not learn from."""
        held = np.pad(held, (self._split, 0))
        if not fit.constants.inherits_past_holds:  # it has judged those with hindsight
            held[: np.flatnonzero(~held[: fit.first])[-1]] = False
        # Counts that were still waiting to be used when a hold began are part of it.
        waiting = np.ones(lag_of(self._whole.frequency, fit.constants))
        return np.asarray(np.convolve(held, waiting)[len(waiting) - 1 :] > 0)

    def _learning(self, fresh: Ints, fit: CalibratedFit) -> Flags:
        learning = np.zeros(len(self._whole), dtype=bool)
        for row in fresh.tolist():
            learning[row : row + learning_periods(self._whole.frequency, fit.constants)] = True
        return learning


def recent_ratios(series: Series, expected: Floats, versions: Ints) -> Floats:
    """Observed over expected, in the four weeks to each period."""

    def ratios(constants: Running) -> Floats:
        seen, wanted = (
            trailing_sums(np.where(series.known, each, 0), lag_of(series.frequency, constants))
            for each in (series.counts, expected)
        )
        return (seen + 1) / (wanted + 1)

    return _by_version(versions, ratios)


def _by_version(versions: Ints, compute: Callable[[Running], NDArray[_Value]]) -> NDArray[_Value]:
    first, *later = np.unique(versions).tolist()
    values = compute(VERSIONS[first])
    for version in later:
        values = np.where(versions == version, compute(VERSIONS[version]), values)
    return values
