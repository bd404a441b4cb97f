"""Fit given terms to a baseline period, whatever its counts are like."""

import math
from dataclasses import replace

import numpy as np

from tocsin.arrays import Flags, Floats
from tocsin.baseline.glm import GlmFit, fit_glm, with_likelier_variance
from tocsin.baseline.model import Baseline
from tocsin.baseline.series import Series
from tocsin.baseline.terms import TREND, Columns, Terms, offset_of
from tocsin.counts.periods import Frequency
from tocsin.errors import InputError
from tocsin.wording import counted, date_range, listed, number

SHORTEST_BASELINE = {Frequency.DAILY: 28, Frequency.WEEKLY: 12, Frequency.MONTHLY: 12}
_WEAK_BELOW_CASES = 30


def fit_baseline(
    series: Series, terms: Terms, usable: Flags, *, choose_variance: bool = False
) -> Baseline:
    """`usable` marks the periods that the user has not left out."""
    fitted = usable & series.known
    require_length(series, fitted)
    known = series[fitted]
    terms, notes = terms.supported_by(known)
    columns = Columns.of(terms, series.dates[0], known)
    values = estimable(columns.all(known))
    counts, empty = _with_half_cases(known, columns)
    regression = np.column_stack(list(values.values())), counts, fitting_offset(known)
    fit = fit_glm(*regression)
    if choose_variance:
        fit = with_likelier_variance(fit, *regression)
    if TREND in values:
        columns = replace(columns, rising=fit.coefficients[list(values).index(TREND)] > 0)

    if (cases := known.counts.sum()) < _WEAK_BELOW_CASES:
        notes.append(
            f"The baseline is weak: it holds {counted(cases, 'case')}, so expected counts are "
            "rough, and a few cases can alarm more often than stated. Use a longer baseline, or "
            "set a minimum number of cases per alarm."
        )
    if empty and cases:
        notes.append(
            f"The baseline has no case on any {listed(empty)}. Half a case was assumed for each, "
            "so that a case on such a day can be judged."
        )
    if fit.shrunk:
        notes.append("Some terms had no finite estimate, so the model was shrunk to a flatter one.")
    notes += variance_notes(fit)
    return Baseline(series, fitted.astype(np.float64), columns, tuple(values), fit, tuple(notes))


def fitting_offset(series: Series) -> Floats:
    return offset_of(series) + (0 if series.level is None else series.level)


def variance_notes(fit: GlmFit) -> list[str]:
    if fit.variance_ratio:
        return [
            f"The counts' variance is {number(fit.variance_ratio)} times their mean on quiet and "
            "busy periods alike. That fits clearly better than one φ, so each period has its own."
        ]
    if math.isinf(fit.phi):
        return ["The counts vary no more than Poisson counts do, so the model is Poisson."]
    return []


def require_length(series: Series, fitted: Flags) -> None:
    shortest, unit = SHORTEST_BASELINE[series.frequency], series.frequency.unit
    if fitted.sum() < shortest:
        raise InputError(
            f"The baseline, {date_range(series.day(0), series.day(-1))}, has "
            f"{counted(int(fitted.sum()), 'usable ' + unit)}. At least {shortest} are needed, "
            "and a year or more to fit a season. Choose a longer baseline."
        )


def estimable(columns: dict[str, Floats]) -> dict[str, Floats]:
    """Without the columns that earlier ones already determine, such as a day never observed."""
    design = np.column_stack(list(columns.values()))
    gram = design.T @ design
    kept = {}
    for index, (name, values) in enumerate(columns.items()):
        if gram[index, index] > 1e-9 * len(values):
            kept[name] = values
            gram = gram - np.outer(gram[index], gram[index]) / gram[index, index]
    return kept


def _with_half_cases(known: Series, columns: Columns) -> tuple[Floats, list[str]]:
    """Spread half a case over each kind of day that has none, whose estimate would be −∞."""
    counts, empty = known.counts.copy(), []
    kinds = columns.indicators(known)
    other = ~np.any([np.zeros(len(known), dtype=bool), *kinds.values()], axis=0)
    for name, days in (kinds | {"other day": other}).items():
        if days.any() and not known.counts[days].any():
            counts[days] += 0.5 / days.sum()
            empty.append(name)
    return counts, empty
