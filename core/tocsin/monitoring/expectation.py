"""What was expected of each monitored period, from the counts before it."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from tocsin.arrays import Flags, Floats, trailing_sums
from tocsin.baseline.level import lag_of, learning_periods
from tocsin.baseline.series import Series
from tocsin.distribution import deviance_residual
from tocsin.monitoring.calibrated_fit import CalibratedFit
from tocsin.monitoring.incomplete import Completion, completion
from tocsin.monitoring.phases import Phases
from tocsin.monitoring.schedule import rows_by_fit

_POISSON_PHI = 1e12
_WANDERS, _LARGEST_ALLOWANCE = 3.0, 1.7
_OF_THE_ALLOWANCE = 0.8  # for departures, so that a second wave on top of the first alarms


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
    shares: Floats  # of each count that is in
    completion: Completion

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

    def expectation(self, held: Flags, open_: Flags) -> Expectation:
        whole, size = self._whole, len(self.ahead)
        # Counts that were still waiting to be used when a hold began are part of it.
        waiting = np.ones(lag_of(whole.frequency))
        unused = np.convolve(np.pad(held, (self._split, 0)), waiting)[len(waiting) - 1 :] > 0
        fresh = np.isin(np.arange(len(whole)), self._accepted)
        learning = np.convolve(fresh, np.ones(learning_periods(whole.frequency)))[: len(whole)] > 0

        expected, phi, predicted, base, slope = np.full((5, size), np.nan)
        follows, wander = np.zeros(size, dtype=bool), np.zeros(size)
        parts = zip(rows_by_fit(self._fits), self._spans, self._calendars, strict=True)
        for (fit, rows), span, means in parts:
            baseline, own = fit.baseline, slice(fit.first - span.start, None)
            if baseline.level:
                means = baseline.followed(
                    whole[span], means, unused[span], self._accepted - span.start
                )
                follows[rows], wander[rows] = True, baseline.level.wander
            shares, variances = self._shares[span], self._variances[span]
            full = means / shares
            phis = np.minimum(np.broadcast_to(baseline.glm.phi_at(full), len(full)), _POISSON_PHI)
            completed = completion(whole.counts[span], full, phis, shares, variances, fit.lag_one)
            if (design := fit.designs.get("LR")) and design.departure:
                counts = np.where(learning[span], full, completed.of(whole.counts[span]))
                predicted[rows] = design.departure.predict(counts, full)[0][own]
            expected[rows], phi[rows] = means[own], (phis / (1 + phis * variances))[own]
            base[rows], slope[rows] = completed.base[own], completed.slope[own]
        learning = learning[self._split :] & follows
        shares = self._shares[self._split :]
        full = expected / shares
        reference = self._reference(expected, open_ & self._restarts, wander) / shares
        for fit, rows in rows_by_fit(self._fits):
            if (design := fit.designs.get("LR")) and (departure := design.departure):
                raised = departure.scale(reference[rows]) - departure.scale(full[rows])
                predicted[rows] += _OF_THE_ALLOWANCE * (1 - sum(departure.coefficients)) * raised
        return Expectation(
            self.ahead, expected, reference, phi, predicted, follows, learning, held, shares,
            Completion(base, slope),
        )  # fmt: skip

    def _reference(self, expected: Floats, open_: Flags, wander: Floats) -> Floats:
        """A level that has only wandered up, and is held, would otherwise alarm week after week."""
        most = np.minimum(np.exp(_WANDERS * wander), _LARGEST_ALLOWANCE)
        raised = np.where(open_, np.clip(recent_ratios(self.ahead, expected), 1, most), 1)
        return np.asarray(expected * np.append(1, raised[:-1]))


def recent_ratios(series: Series, expected: Floats) -> Floats:
    """Observed over expected, in the four weeks to each period."""
    seen, wanted = (
        trailing_sums(np.where(series.known, each, 0), lag_of(series.frequency))
        for each in (series.counts, expected)
    )
    return np.asarray((seen + 1) / (wanted + 1))
