"""Find past outbreaks, so that they do not raise the baseline.

Down-weighting every high count would understate ordinary variation and bring false alarms. So the
bar is one that ordinary counts seldom pass. A stretch past it is left out of the fit,
but still counts towards the variation that thresholds allow for: almost fully if it only just
passed, and hardly at all if it is plainly an outbreak.
"""

from datetime import date

import numpy as np
from scipy import special

from tocsin.arrays import MAD_TO_SD, Flags, Floats
from tocsin.baseline.model import Baseline
from tocsin.baseline.series import Series
from tocsin.constants import FITTING
from tocsin.distribution import deviance_residual


def outbreak_weights(
    baseline: Baseline, usable: Flags, way: int = 1, *, static: bool = False
) -> Floats:
    """0 where not `usable`, 1 for ordinary periods, and (bar / peak)² through each outbreak;
    or, if `way` is −1, through each dip."""
    series = baseline.series
    expected = baseline.expected(series)

    def excess(days: int) -> Floats:
        length = series.frequency.periods_in(days) | 1
        return way * _window_scores(series.counts, expected, baseline, usable, length, static)

    def bar(days: int) -> float:
        windows = max(usable.sum() / series.frequency.periods_in(days), 100)
        return float(-special.ndtri(FITTING.false_find / windows))

    severity = np.max([excess(days) / bar(days) for days in FITTING.outbreak_days], axis=0)
    raised = (severity > 1) | (excess(7) > FITTING.extent_z)
    stretch = np.cumsum(~raised)
    peaks = np.ones(stretch[-1] + 1)
    np.maximum.at(peaks, stretch, severity)
    return np.where(raised, peaks[stretch] ** -2, 1.0) * usable


def _window_scores(
    counts: Floats, expected: Floats, baseline: Baseline, usable: Flags, length: int, static: bool
) -> Floats:
    """The excess in a window around each period, in robust standard deviations of such windows."""
    observed, wanted = (
        np.convolve(np.where(usable, each, 0), np.ones(length), "same")
        for each in (counts, expected)
    )
    wanted = np.maximum(wanted, 1e-9)
    phi = baseline.glm.phi_at(wanted / length) * length
    scores = deviance_residual(observed, wanted, phi)
    # An epidemic can inflate the dispersion until it hides in it, but not below that of counting.
    least = 1.0 if static else np.maximum((1 + wanted / phi) ** -0.5, FITTING.least_spread)
    judged = baseline.fitted & usable
    ordinary = scores[judged if judged.any() and not static else baseline.fitted]
    centre = np.median(ordinary)
    spread = MAD_TO_SD * np.median(np.abs(ordinary - centre))
    # The median of mostly empty windows is far below their mean, and is no centre.
    return np.asarray((scores - centre * (np.median(observed) > 3)) / np.maximum(spread, least))


def row_ranges(flagged: Flags) -> tuple[tuple[int, int], ...]:
    """The first row of each stretch, and the row after its last."""
    edges = np.flatnonzero(np.diff(np.concatenate([[0], flagged, [0]]))).reshape(-1, 2)
    return tuple((first, stop) for first, stop in edges.tolist())


def date_ranges(series: Series, flagged: Flags) -> tuple[tuple[date, date], ...]:
    last_day = series.frequency.last_day
    return tuple(
        (series.day(first), last_day(series.day(stop - 1))) for first, stop in row_ranges(flagged)
    )
