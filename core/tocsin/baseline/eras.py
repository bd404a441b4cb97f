"""Find abnormal eras: months or years far above or below the rest of the baseline.

A pandemic can fill two years of five. It would bend a season fitted to them all, and widen any
measure of spread until it hid in it. But it is one stretch of time. So every stretch of four-week
blocks is left out in turn, and the one that the rest explains worst is set aside. Eras are measured
against the season, the line and the spread of that rest.
"""

import math
from itertools import pairwise

import numpy as np

from tocsin.arrays import MAD_TO_SD, Flags, Floats, Ints
from tocsin.baseline.series import Series

_BLOCK_DAYS = 28
_FEWEST_BLOCKS = 20
_LONGEST_SHARE = 0.5
_LEAST_GAIN = 6.0  # in log likelihood, for a stretch to be set aside
_OPEN_PENALTY = 4.0  # of two readings, the one in which today is normal
_SLOPE_RIDGE, _WAVE_RIDGE = 25.0, 0.3  # a line must not lean on a pandemic and the return from it
_ORDINARY_VARIANCE = 0.04  # of a block's logarithm, beside that of counting
_BAR, _LASTING_BAR, _EXTENT = 2.5, 5.0, 1.0  # in standard deviations
_LEAST_DEPARTURE = math.log(1.3)  # anything smaller is a level that wanders
# A season fitted to little more than a year fits it too well, and makes any other year look odd.
_WELL_KNOWN_DAYS, _GROSS = 640, math.log(2.5)


def long_eras(series: Series, calendar: Floats, usable: Flags) -> Ints:
    """By period: 1 in an era of high counts, −1 in a dip, and 0 otherwise."""
    per_block = series.frequency.periods_in(_BLOCK_DAYS)
    # Counted from the end, where an era that is still open matters most.
    block = (np.arange(len(series)) + -len(series) % per_block) // per_block
    observed, expected, known = (
        np.bincount(block, np.where(usable, each, 0)) for each in (series.counts, calendar, 1)
    )
    rows = np.flatnonzero(known >= per_block / 2)
    if len(rows) < _FEWEST_BLOCKS:
        return np.zeros(len(series), dtype=np.int64)
    seen, wanted = observed[rows] + 0.5, expected[rows] + 0.5
    years = rows * per_block * series.frequency.days / 365.25
    scales = np.sqrt(1 / wanted + _ORDINARY_VARIANCE)
    residuals, spread = _against_the_rest(years, np.log(seen / wanted) / scales, 1 / scales)
    departures = residuals * scales
    spreads = np.maximum(spread * scales, np.sqrt(np.exp(departures) / seen))
    for least in (_LEAST_DEPARTURE, _GROSS):
        found = 1.0 * _flagged(departures, spreads, least) - _flagged(-departures, spreads, least)
        if (found == 0).sum() * _BLOCK_DAYS >= _WELL_KNOWN_DAYS:
            break
    by_block = np.trunc(np.interp(np.arange(block[-1] + 1), rows, found)).astype(np.int64)
    if per_block < _BLOCK_DAYS:  # a block's few weeks cannot be told apart
        return by_block[block]
    ordinary = np.interp(block, rows, seen / wanted / np.exp(departures)) * calendar
    excess = np.where(usable, series.counts - ordinary, 0), np.where(usable, ordinary, 0)
    return _trimmed(by_block[block], *excess, per_block)


def _trimmed(signs: Ints, excess: Floats, ordinary: Floats, per_block: int) -> Ints:
    """Without the ordinary periods that an era's first and last blocks took in."""
    gains = signs * excess - _LEAST_DEPARTURE / 3 * ordinary
    edges = np.flatnonzero(np.diff(signs, prepend=0, append=0)).tolist()
    for first, stop in pairwise(edges):
        if stop - first > 2 * per_block:
            signs[first : first + _lead_in(gains[first : first + per_block])] = 0
            if stop < len(signs):
                signs[stop - _lead_in(gains[stop - per_block : stop][::-1]) : stop] = 0
    return signs


def _lead_in(gains: Floats) -> int:
    return int(np.append(0, np.cumsum(gains)).argmin())


def _flagged(departures: Floats, spreads: Floats, least: float) -> Flags:
    """Stretches of raised blocks that go very high, or stay high for long."""
    lasting = np.median(
        np.lib.stride_tricks.sliding_window_view(np.pad(departures, 1, "reflect"), 3), axis=1
    )
    raised = lasting > np.maximum(_EXTENT * spreads, _LEAST_DEPARTURE / 3)
    stretch = np.cumsum(~raised)
    lengths, totals = (np.bincount(stretch, each * raised) for each in (1.0, lasting / spreads))
    long = (totals > _LASTING_BAR * np.sqrt(lengths))[stretch]
    peaks = raised & (lasting > least) & (long | (lasting > _BAR * spreads))
    return np.asarray(raised & np.isin(stretch, stretch[peaks]))


def _against_the_rest(years: Floats, values: Floats, weights: Floats) -> tuple[Floats, float]:
    """Residuals from a regression without the worst stretch, and the spread of the rest."""
    size, waves = len(values), int(np.clip(np.ptp(years) + 0.2, 1, 4))
    angles = 2 * np.pi * years[:, None] * np.arange(1, waves + 1)
    design = np.column_stack([np.ones(size), years - years.mean(), np.cos(angles), np.sin(angles)])
    design *= weights[:, None]
    ridge = np.diag([1e-9, _SLOPE_RIDGE, *[_WAVE_RIDGE] * 2 * waves]) * np.mean(weights**2)

    edges = np.arange(size, -2, -2).clip(0)
    first, stop = (each.ravel() for each in np.meshgrid(edges, edges))
    tried = (stop - first >= 3) & (stop - first <= _LONGEST_SHARE * size)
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
    best = (costs + _LEAST_GAIN * (left_out > 0) + _OPEN_PENALTY * (stop == size)).argmin()
    ordinary = np.abs(residuals[best][~inside[best]])
    # Other eras may lie in the rest.
    robust = (
        MAD_TO_SD * np.median(ordinary) * math.sqrt(len(ordinary) / (len(ordinary) - len(ridge)))
    )
    return residuals[best], min(math.sqrt(usual[best]), 1.2 * float(robust))
