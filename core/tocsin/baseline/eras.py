"""Find abnormal eras: months or years far above or below the rest of the baseline.

A pandemic can fill two years of five. It would bend a season fitted to them all, and widen any
measure of spread until it hid in it. But it is one stretch of time. So every stretch of four-week
blocks is left out in turn, and the one that the rest explains worst is set aside. Eras are measured
against the season, the line and the spread of that rest.
"""

import math

import numpy as np

from tocsin.arrays import MAD_TO_SD, Flags, Floats, Ints
from tocsin.baseline.series import Series
from tocsin.constants import FITTING


def long_eras(series: Series, calendar: Floats, usable: Flags) -> Ints:
    """By period: 1 in an era of high counts, −1 in a dip, and 0 otherwise."""
    per_block = series.frequency.periods_in(FITTING.block_days)
    # Counted from the end, where an era that is still open matters most.
    block = (np.arange(len(series)) + -len(series) % per_block) // per_block
    observed, expected, known = (
        np.bincount(block, np.where(usable, each, 0)) for each in (series.counts, calendar, 1)
    )
    rows = np.flatnonzero(known >= per_block / 2)
    if len(rows) < FITTING.fewest_blocks:
        return np.zeros(len(series), dtype=np.int64)
    seen, wanted = observed[rows] + 0.5, expected[rows] + 0.5
    years = rows * per_block * series.frequency.days / 365.25
    scales = np.sqrt(1 / wanted + FITTING.block_variance)
    residuals, spread = _against_the_rest(years, np.log(seen / wanted) / scales, 1 / scales)
    departures = residuals * scales
    spreads = np.maximum(spread * scales, np.sqrt(np.exp(departures) / seen))
    for least in np.log([FITTING.least_era, FITTING.least_era_if_unknown]):
        found = 1.0 * _flagged(departures, spreads, least) - _flagged(-departures, spreads, least)
        if (found == 0).sum() * FITTING.block_days >= FITTING.well_known_days:
            break
    by_block = np.trunc(np.interp(np.arange(block[-1] + 1), rows, found)).astype(np.int64)
    return by_block[block]


def _flagged(departures: Floats, spreads: Floats, least: float) -> Flags:
    """Stretches of raised blocks that go very high, or stay high for long."""
    lasting = np.median(
        np.lib.stride_tricks.sliding_window_view(np.pad(departures, 1, "reflect"), 3), axis=1
    )
    raised = lasting > np.maximum(FITTING.extent_z * spreads, math.log(FITTING.least_era) / 3)
    stretch = np.cumsum(~raised)
    lengths, totals = (np.bincount(stretch, each * raised) for each in (1.0, lasting / spreads))
    long = (totals > FITTING.lasting_era_z * np.sqrt(lengths))[stretch]
    peaks = raised & (lasting > least) & (long | (lasting > FITTING.era_z * spreads))
    return np.asarray(raised & np.isin(stretch, stretch[peaks]))


def _against_the_rest(years: Floats, values: Floats, weights: Floats) -> tuple[Floats, float]:
    """Residuals from a regression without the worst stretch, and the spread of the rest."""
    size, waves = len(values), int(np.clip(np.ptp(years) + 0.2, 1, 4))
    angles = 2 * np.pi * years[:, None] * np.arange(1, waves + 1)
    design = np.column_stack([np.ones(size), years - years.mean(), np.cos(angles), np.sin(angles)])
    design *= weights[:, None]
    ridge = np.diag([1e-9, FITTING.slope_ridge, *[FITTING.wave_ridge] * 2 * waves])
    ridge *= np.mean(weights**2)

    edges = np.arange(size, -2, -2).clip(0)
    first, stop = (each.ravel() for each in np.meshgrid(edges, edges))
    tried = (stop - first >= 3) & (stop - first <= FITTING.longest_era_share * size)
    first, stop = np.append(0, first[tried]), np.append(0, stop[tried])  # none is one choice
    inside = (np.arange(size) >= first[:, None]) & (np.arange(size) < stop[:, None])
    rest, left_out = 1.0 - inside, stop - first
    products = (design[:, :, None] * design[:, None, :]).reshape(size, -1)
    grams = (rest @ products).reshape(-1, *ridge.shape) + ridge
    beta = np.linalg.solve(grams, (rest @ (design * values[:, None]))[..., None])[..., 0]
    residuals = values - beta @ design.T
    usual = (residuals**2 * rest).sum(axis=1) / (size - left_out - len(ridge)) + 1e-6
    unusual = np.maximum((residuals**2 * inside).sum(axis=1) / np.maximum(left_out, 1), usual)
    costs = ((size - left_out) * np.log(usual) + left_out * np.log(unusual)) / 2
    costs += FITTING.least_gain * (left_out > 0) + FITTING.open_penalty * (stop == size)
    best = costs.argmin()
    ordinary = np.abs(residuals[best][~inside[best]])
    # Other eras may lie in the rest.
    robust = (
        MAD_TO_SD * np.median(ordinary) * math.sqrt(len(ordinary) / (len(ordinary) - len(ridge)))
    )
    return residuals[best], min(math.sqrt(usual[best]), 1.2 * float(robust))
