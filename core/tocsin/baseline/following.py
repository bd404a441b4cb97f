"""The default baseline: a season fitted apart from abnormal eras, and a level that follows."""

from dataclasses import replace

import numpy as np

from tocsin.arrays import MAD_TO_SD, Flags, Floats
from tocsin.baseline.fitting import SHORTEST_BASELINE, fit_baseline, variance_notes
from tocsin.baseline.glm import GlmFit, with_variance_around
from tocsin.baseline.hindsight import Eras, around_its_level, find_eras
from tocsin.baseline.level import Level, finite_phi
from tocsin.baseline.model import Baseline
from tocsin.baseline.outbreaks import date_ranges, row_ranges
from tocsin.baseline.recipe import Recipe
from tocsin.baseline.series import Series
from tocsin.baseline.shrinking import shrunk
from tocsin.baseline.sporadic import outbreaks_of_rare_disease
from tocsin.baseline.terms import Terms
from tocsin.constants import FITTING
from tocsin.distribution import unit_deviance


def fit_following(series: Series, recipe: Recipe, usable: Flags) -> Baseline:
    usable = usable & series.known
    doubted = usable & ~series.within(recipe.ordinary) & recipe.discount_outbreaks
    sporadic = outbreaks_of_rare_disease(series, usable) & doubted
    sporadic &= (usable & ~sporadic).sum() >= SHORTEST_BASELINE[series.frequency]
    usable = usable & ~sporadic

    plain = replace(_terms(series[usable], recipe, FITTING.plain_waves), trend=False)
    probe, eras = find_eras(series, recipe, plain, usable)

    found, accepted = probe.columns.terms, tuple(series.rows_of(recipe.new_levels).tolist())
    rich = _terms(series[probe.fitted], recipe, FITTING.most_waves)
    rich = replace(rich, high_dates=found.high_dates, low_dates=found.low_dates)
    rich = replace(rich, trend=recipe.fixed.get("trend", _rises_steadily(probe)))
    seasonal = shrunk(around_its_level(probe, rich, probe.fitted, accepted), recipe)

    learnt, shifts = _what_the_level_learns(series, usable, eras)
    baseline = _with_level(seasonal, series, eras.weights, learnt, (*accepted, *shifts))
    return replace(
        baseline,
        outbreaks=date_ranges(series, ((eras.signs > 0) & ~learnt) | sporadic),
        dips=date_ranges(series, eras.signs < 0),
    )


def fit_steady(series: Series, terms: Terms, usable: Flags) -> Baseline:
    """Of counts known to have no eras of their own, and no level that wanders: nothing is tried."""
    usable = usable & series.known
    seasonal = fit_baseline(replace(series, level=np.zeros(len(series))), terms, usable)
    return _with_level(seasonal, series, usable.astype(np.float64), usable, (), slowest=True)


def with_glm(baseline: Baseline, glm: GlmFit) -> Baseline:
    """With another variance, and the notes that go with it."""
    notes = [note for note in baseline.notes if note not in variance_notes(baseline.glm)]
    return replace(baseline, glm=glm, notes=(*notes, *variance_notes(glm)))


def under_way(baseline: Baseline) -> int | None:
    """The row in which an epidemic began, if the baseline ends in one."""
    return _open_since(baseline.series.within(baseline.outbreaks), baseline.series.known)


def _terms(known: Series, recipe: Recipe, most_waves: int) -> Terms:
    """As many as these periods and cases can bear, with the user's own in place."""
    years = (known.dates[-1] - known.dates[0]).astype(int) / 365 if len(known) else 0
    by_cases = known.counts.sum() // FITTING.cases_per_wave
    waves = int(max(min(round(years) * most_waves // 3, by_cases, most_waves), 1))
    waves = 1 if years < 1.5 else waves
    return replace(recipe.terms, **{"harmonics": waves, "weekdays": "all", **recipe.fixed})


def _rises_steadily(probe: Baseline) -> bool:
    """A level would lag behind such a rise. It takes four years to tell one from a step."""
    series, year = probe.series, probe.series.frequency.per_year
    assert series.level is not None
    steps = np.diff(series.level[len(series) % year + year // 2 :: year])
    if len(steps) < 3:
        return False
    typical, (least, most) = float(np.median(steps)), FITTING.yearly_rise
    return least < typical < most and float(steps.min()) > -typical / 2


def _what_the_level_learns(
    series: Series, usable: Flags, eras: Eras
) -> tuple[Flags, tuple[int, ...]]:
    """The ordinary periods, and an era with no end in sight, which may be the new normal.

    A rise must be old for that, and the level then starts afresh with it.
    """
    learnt, rows = eras.weights == 1, np.arange(len(series))
    for sign, days in ((1, FITTING.new_level_days), (-1, FITTING.block_days)):
        began = _open_since(eras.signs == sign, usable)
        if began is not None and len(series) - began > series.frequency.periods_in(days):
            return learnt | (usable & (rows >= began)), (began,) if sign > 0 else ()
    return learnt, ()


def _open_since(flagged: Flags, known: Flags) -> int | None:
    """The first row of the stretch that the last known period is in, if it is in one."""
    rows = np.flatnonzero(known)
    if not len(rows) or not flagged[rows[-1]]:
        return None
    return int(rows[np.flatnonzero(np.append(True, ~flagged[rows]))[-1]])


def _with_level(
    seasonal: Baseline, series: Series, weights: Floats, learnt: Flags, shifts: tuple[int, ...],
    *, slowest: bool = False,
) -> Baseline:  # fmt: skip
    """With the level that best predicts its months, and the variance around it."""
    assert seasonal.series.level is not None
    frequency, fitted, calendar = series.frequency, weights == 1, seasonal.calendar(series)
    phi = finite_phi(seasonal.glm.phi)
    lift = 0.5 / phi  # the level follows the typical count, which is this far below the mean
    start = float(seasonal.series.level[fitted.argmax()]) - lift
    skipped = row_ranges(series.known & ~learnt)
    tried = [
        Level(
            weeks * 7 / frequency.days, phi, start, lift, allowance=FITTING.largest_allowance,
            skipped=skipped, shifts=shifts,
        )
        for weeks in FITTING.half_lives[: 1 if slowest else None]
    ]  # fmt: skip
    best = min(
        (_with_signal_sd(level, series, calendar, fitted) for level in tried),
        key=lambda level: _monthly_error(level, series, calendar, fitted),
    )
    baseline = replace(seasonal, series=series, weights=weights, level=best)
    used = series[fitted]
    around = baseline.design(used), used.counts, baseline.expected(used)
    return with_glm(baseline, with_variance_around(baseline.glm, *around))


def _with_signal_sd(level: Level, series: Series, calendar: Floats, fitted: Flags) -> Level:
    signal = level.follow(series.counts, calendar, series.frequency)[1][fitted]
    signal_sd = MAD_TO_SD * float(np.median(np.abs(signal)))
    return replace(level, signal_sd=max(signal_sd, FITTING.least_signal_sd))


def _monthly_error(level: Level, series: Series, calendar: Floats, fitted: Flags) -> float:
    means = calendar * np.exp(level.follow(series.counts, calendar, series.frequency)[0])
    blocks = np.flatnonzero(fitted) // series.frequency.periods_in(FITTING.block_days)
    observed, expected = (
        np.bincount(blocks, each[fitted]).astype(np.float64) for each in (series.counts, means)
    )
    return float(unit_deviance(observed, np.maximum(expected, 1e-9), 2 * level.phi).sum())
