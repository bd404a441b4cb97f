"""Checks of a fitted baseline against its own counts."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import special

from tocsin.arrays import Floats
from tocsin.baseline.model import Baseline

_LAGS = 28
_SHAPIRO_MOST = 5000  # its p value is unreliable for longer samples


@dataclass(frozen=True, eq=False)
class Diagnostics:
    residuals: pd.DataFrame  # date, residual (deviance)
    qq: pd.DataFrame  # theoretical, observed
    autocorrelation: pd.DataFrame  # lag, correlation
    autocorrelation_band: float  # independent residuals stay within ± this at 95% of lags
    normality: pd.DataFrame  # chart, w, p (Shapiro–Wilk; None for a constant statistic)


def diagnose(baseline: Baseline, statistics: Mapping[str, Floats]) -> Diagnostics:
    """`statistics` holds each chart's score on the fitted periods."""
    # Imported here: they take a second to load, and monitoring does not need them.
    from scipy.stats import shapiro
    from statsmodels.tsa.stattools import acf

    series, fitted = baseline.series, baseline.fitted
    every = baseline.residuals(series)
    used = every[fitted]
    lags = min(_LAGS, len(used) // 3)
    correlation = np.zeros(lags)
    if _varies(used):
        correlation = acf(np.where(fitted, every, np.nan), nlags=lags, missing="conservative")[1:]
    positions = (np.arange(len(used)) + 0.5) / len(used)
    tests = [
        (code, *(map(float, shapiro(scores[-_SHAPIRO_MOST:]))))
        if _varies(scores[-_SHAPIRO_MOST:])
        else (code, None, None)
        for code, scores in statistics.items()
    ]
    return Diagnostics(
        residuals=pd.DataFrame({"date": series.dates[fitted], "residual": used}),
        qq=pd.DataFrame({"theoretical": special.ndtri(positions), "observed": np.sort(used)}),
        autocorrelation=pd.DataFrame({"lag": np.arange(1, lags + 1), "correlation": correlation}),
        autocorrelation_band=1.96 / math.sqrt(len(used)),
        normality=pd.DataFrame(tests, columns=["chart", "w", "p"], dtype=object),
    )


def _varies(values: Floats) -> bool:
    return bool(np.ptp(values) > 1e-5)
