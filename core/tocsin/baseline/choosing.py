"""The static model's terms, by how well they predict later years from earlier ones."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from tocsin.arrays import Flags, Floats
from tocsin.baseline.fitting import estimable
from tocsin.baseline.glm import fit_coefficients, mean_of
from tocsin.baseline.model import Baseline
from tocsin.baseline.series import Series
from tocsin.baseline.terms import TREND, Columns, Terms, offset_of
from tocsin.counts.periods import Frequency
from tocsin.distribution import unit_deviance

_MOST_WAVES, _MOST_TRIALS = 4, 3
_BLOCK_DAYS = 28  # errors are summed in blocks, which are nearly independent
_RIDGE = 0.25
# The standard errors by which a richer model must win. A needless wave costs a little precision,
# which the thresholds allow for. False alarms come from missing a rising trend, and from believing
# in a falling one.
_MARGIN, _RISING_MARGIN, _FALLING_MARGIN = 0.5, 0.0, 1.5


def choose_terms(probe: Baseline, start: Terms, fixed: Mapping[str, Any]) -> tuple[Terms, str]:
    """Change one kind of term at a time, from `start`; `fixed` names those the user has set.

    `probe` is a flexible fit of the same periods. Returns the terms and a sentence on why.
    """
    series, fitted = probe.series, probe.fitted
    # A variance proportional to the mean only scales the Poisson deviance.
    phi = math.inf if probe.variance_ratio else probe.glm.phi
    holidays, known = start.holidays, series[fitted]
    richest = replace(
        start, **{"harmonics": _MOST_WAVES, "weekdays": "all", "trend": True, **fixed}
    )
    if {"harmonics", "weekdays", "trend"} <= fixed.keys() and not holidays:
        return start, ""
    trials = list(_trials(series, fitted, richest, phi))
    if not trials:
        return start, "The baseline is too short to try models on a later year, so none was chosen."

    def errors(terms: Terms) -> Floats:
        return np.concatenate([trial.errors(terms) for trial in trials])

    options: dict[str, tuple[Any, ...]] = {"harmonics": tuple(range(_MOST_WAVES + 1))}
    options["trend"] = (False, True)
    if series.frequency is Frequency.DAILY:
        options = {"weekdays": ("none", "paper", "all"), "holidays": (None, holidays)} | options
    best = replace(start, holidays=None)
    plain = least = errors(best)
    for name in (name for name in options if name not in fixed):
        margin = _MARGIN
        if name == "trend":
            margin = _RISING_MARGIN if probe.columns.rising else _FALLING_MARGIN
            if not trials[0].can_judge_trend:
                continue
        for value in options[name]:
            other = replace(best, **{name: value})
            if other == best or other.supported_by(known)[0].size < other.size:
                continue
            gains = least - (others := errors(other))
            noise = float(gains.std()) * math.sqrt(len(gains))
            needed = margin if other.size > best.size else 0
            if gains.sum() > needed * noise:
                best, least = other, others

    years = "year" if len(trials) == 1 else f"{len(trials)} years"
    tried = f"the baseline's last {years} from the counts before"
    if least is plain:
        return best, f"No other model was clearly better at predicting {tried}."
    gain = 100 * (1 - least.sum() / plain.sum())
    return best, f"It predicted {tried} with {gain:.2g}% less deviance than the paper model."


class _Trial:
    """One year predicted from those before it, by any subset of the richest model's columns."""

    def __init__(self, past: Series, later: Series, richest: Terms, phi: float) -> None:
        self._columns = Columns.of(richest, past.dates[0], past)
        self._past, self._later, self._phi = past, later, phi
        self._past_columns = estimable(self._columns.all(past))
        self._later_columns = self._columns.all(later)
        self._estimates: dict[str, float] = {}
        days = (later.dates - later.dates[0]).astype(np.int64)
        self._blocks = np.unique(days // _BLOCK_DAYS, return_inverse=True)[1]
        # Within one year a trend is the season.
        self.can_judge_trend = (later.dates[0] - past.dates[0]).astype(int) >= 700

    def errors(self, terms: Terms) -> Floats:
        """Deviance of the prediction, by block."""
        if self._past.counts.sum() == 0:
            return np.zeros(self._blocks[-1] + 1)
        if not self.can_judge_trend:
            terms = replace(terms, trend=False)
        wanted = Columns.of(terms, self._columns.origin, self._past).all(self._past[:1])
        names = [name for name in wanted if name in self._past_columns]
        past, later = (
            np.column_stack([columns[name] for name in names])
            for columns in (self._past_columns, self._later_columns)
        )
        start = np.array([self._estimates.get(name, 0.0) for name in names])
        beta = fit_coefficients(
            past,
            self._past.counts,
            offset_of(self._past),
            self._phi,
            start=start if self._estimates else None,
            ridge=_RIDGE,
            tolerance=1e-3,
        )
        self._estimates = dict(zip(names, beta.tolist(), strict=True))
        if self._estimates.get(TREND, 0) < 0:
            beta[names.index(TREND)] = 0  # a falling trend levels off where the fit ends
        expected = mean_of(later, beta, offset_of(self._later))
        deviance = unit_deviance(self._later.counts, expected, self._phi)
        return np.bincount(self._blocks, deviance).astype(np.float64)


def _trials(series: Series, fitted: Flags, richest: Terms, phi: float) -> Iterator[_Trial]:
    year = series.frequency.per_year
    for split in range(len(series) - year, year - 1, -year)[:_MOST_TRIALS]:
        past = series[:split][fitted[:split]]
        later = series[split : split + year][fitted[split : split + year]]
        if min(len(past), len(later)) >= max(year // 4, 12):
            yield _Trial(past, later, richest, phi)
