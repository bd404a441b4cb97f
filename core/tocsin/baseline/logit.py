"""Rogerson's baseline for rare events: a logit model of visits per person."""

import math
import warnings
from dataclasses import dataclass

import numpy as np
from scipy import special

from tocsin.arrays import Flags, Floats
from tocsin.baseline.fitting import estimable, fit_baseline
from tocsin.baseline.glm import GlmFit, fit_dispersion
from tocsin.baseline.model import Baseline
from tocsin.baseline.series import Series
from tocsin.baseline.terms import TREND, Terms, weekdays_of
from tocsin.counts.periods import DAYS_PER_YEAR, Frequency
from tocsin.errors import InputError
from tocsin.wording import MONTHS, listed, long_date

LAGS = ("Cases one day before", "Cases two days before")
_SIGNIFICANT_Z = 1.959964
_NOMINAL_PEOPLE = 1e9


@dataclass(frozen=True, eq=False, repr=False)
class LogitBaseline(Baseline):
    """Its estimates are log odds, so a term's `rate_ratio` is an odds ratio."""

    @property
    def description(self) -> str:
        family = "Poisson" if self.phi is None else "Negative binomial"
        terms = listed(["a level", *self.names[1:]], most=20)
        return f"{family} counts around a logit model of visits per person, with {terms}"

    def design(self, series: Series) -> Floats:
        rising = TREND in self.names and self.glm.coefficients[self.names.index(TREND)] > 0
        columns = _columns(series, self.series[self.fitted], rising)
        return np.column_stack([columns[name] for name in self.names])

    def calendar(self, series: Series) -> Floats:
        chance = special.expit(self.design(series) @ self.glm.coefficients)
        return np.asarray(np.maximum(_people(series) * chance, 1e-6))


def fit_logit(series: Series, usable: Flags) -> Baseline:
    if series.frequency is not Frequency.DAILY:
        raise InputError(
            f"The logit model needs daily counts, not {series.frequency} ones. Use the auto model."
        )
    level = fit_baseline(series, Terms(harmonics=0, weekdays="none"), usable)
    known = series[level.fitted]
    if (too_many := known.counts > _people(known)).any():
        raise InputError(
            f"On {long_date(known.day(int(too_many.argmax())))} there are more cases than people. "
            "Correct the population, or use the auto model."
        )
    if known.counts.sum() < 5:
        return level
    columns = estimable(_columns(known, known, rising=False))
    offered = len(columns) - 1
    while True:
        beta, covariance, overdispersion = _fit(np.column_stack(list(columns.values())), known)
        evidence = np.abs(beta[1:]) / np.sqrt(np.abs(np.diag(covariance)[1:]))
        if not len(evidence) or evidence.min() >= _SIGNIFICANT_Z:
            break
        del columns[list(columns)[1 + int(evidence.argmin())]]

    means = _people(known) * special.expit(np.column_stack(list(columns.values())) @ beta)
    fit = GlmFit(beta, covariance, fit_dispersion(known.counts, means), None, shrunk=False)
    notes = [
        f"Backward selection kept {len(columns) - 1} of the logit model's {offered} terms. The "
        f"overdispersion, χ² over its degrees of freedom, is {overdispersion:.2f}"
        + (
            f", so standard errors were multiplied by {overdispersion**0.5:.2f}."
            if overdispersion > 1
            else "."
        )
    ]
    if series.population is None:
        notes.append(
            "With no population, a very large one is assumed. Only the intercept depends on it."
        )
    if set(LAGS) & set(columns):
        notes.append(
            "The expected count follows the last two days' counts, so it rises during an outbreak: "
            "false alarms are rarer, and delays longer, than stated."
        )
    parts = series, level.weights, level.columns, tuple(columns), fit, tuple(notes)
    return LogitBaseline(*parts, overdispersion=overdispersion)


def _people(series: Series) -> Floats:
    nominal = _NOMINAL_PEOPLE if series.population is None else 1.0
    return np.asarray(np.full(len(series), nominal) * series.at_risk)


def _columns(series: Series, known: Series, rising: bool) -> dict[str, Floats]:
    """December and weekdays are the reference. Trend and lags are extrapolated as in `Columns`."""
    assert series.lags is not None
    month = series.dates.astype("datetime64[M]").astype(np.int64) % 12
    years = (series.dates - known.dates[-1]).astype(np.float64) / DAYS_PER_YEAR
    lags = np.minimum(np.nan_to_num(series.lags, nan=known.counts.mean()), known.counts.max())
    columns = {
        "Intercept": np.ones(len(series)),
        **{name: month == number for number, name in enumerate(MONTHS[:-1])},
        "Weekend": weekdays_of(series) >= 5,
        TREND: np.minimum(years, float(rising)),
        **dict(zip(LAGS, lags.T, strict=True)),
    }
    return {name: np.asarray(values, dtype=np.float64) for name, values in columns.items()}


def _fit(design: Floats, known: Series) -> tuple[Floats, Floats, float]:
    """Estimates, their covariance corrected for overdispersion, and χ²/df."""
    from statsmodels.genmod import families, generalized_linear_model  # slow to load

    people = _people(known)
    start = np.zeros(design.shape[1])
    start[0] = special.logit(min(known.counts.sum() / people.sum(), 0.999))
    outcomes = np.column_stack([known.counts, people - known.counts])
    with warnings.catch_warnings():  # a month with no case has no estimate, and is then dropped
        warnings.simplefilter("ignore")
        model = generalized_linear_model.GLM(outcomes, design, family=families.Binomial())
        found = model.fit(start_params=start, maxiter=25, tol_criterion="params", atol=1e-8)
        overdispersion = float(found.pearson_chi2 / max(found.df_resid, 1))
    if not math.isfinite(overdispersion):
        raise InputError("The logit model has no finite fit on these counts. Use the auto model.")
    return found.params, found.cov_params() * max(overdispersion, 1), overdispersion
