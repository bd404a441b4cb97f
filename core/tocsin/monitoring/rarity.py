"""How seldom chance alone would take the lead chart as high as it stands.

The logarithm of a CUSUM's run length is nearly proportional to its threshold, and it is known at
h. Slow swings bend that line so that a chart below h is, if anything, rarer than this says.
"""

from collections.abc import Sequence
from datetime import date

import numpy as np

from tocsin.baseline.series import Series
from tocsin.monitoring.chart_run import ChartRun
from tocsin.monitoring.episodes import Episode

_RAREST_LOG = 600.0  # short of a float's range, so that great outbreaks can still be ranked


def periods_between(lead: ChartRun, monitored: Series, episodes: Sequence[Episode]) -> float:
    """In an episode, of all the heights that the chart reached between its restarts."""
    known = np.flatnonzero(monitored.known[: len(lead.values)])[-1:]
    began = episodes[-1].first_alarm if episodes and episodes[-1].current else date.max
    counted = lead.alarms & (monitored.dates[: len(lead.values)] >= np.datetime64(began))
    counted[known] = True
    height = float((lead.values / np.maximum(lead.thresholds, 1e-9))[counted].sum())
    exponent = height * np.log(lead.designs[-1].arl0)
    return float(np.exp(_RAREST_LOG * np.tanh(exponent / _RAREST_LOG)))
