"""counts → baseline → thresholds → charts → episodes."""

from typing import Any

import numpy as np
import pandas as pd

from tocsin.counts import Counts
from tocsin.monitoring.chart_run import run_chart
from tocsin.monitoring.doubts import design_notes, season_notes
from tocsin.monitoring.episodes import find_episodes
from tocsin.monitoring.result import Result
from tocsin.monitoring.scope import scope_of, series_of
from tocsin.monitoring.settings import Settings
from tocsin.monitoring.stage import Progress, prepare_stage
from tocsin.monitoring.status import status_of
from tocsin.reading import from_frame


def monitor(
    counts: Counts | pd.DataFrame,
    *,
    settings: Settings | None = None,
    progress: Progress | None = None,
    **options: Any,
) -> Result:
    """Fit the baseline, set each chart's threshold, and run the charts over the later periods.

    `options` are the fields of `Settings`, and override those of `settings`.
    `progress` is called with the share done and a message.
    """
    settings = (settings or Settings()).changed(**options)
    counts = counts if isinstance(counts, Counts) else from_frame(counts)
    scope = scope_of(series_of(counts), settings)
    series, split, settings = scope.series, scope.first_monitored, scope.settings
    stage = prepare_stage(series[:split], settings, scope.arl0, progress or (lambda *_: None))

    monitored, ahead = series[split:], series.extended(1)[split:]
    expected = stage.baseline.expected(ahead)
    runs = {
        code: run_chart(code, stage, ahead.counts, expected, settings) for code in settings.charts
    }
    lead = runs[str(settings.lead)]
    episodes = find_episodes(monitored, expected, lead, runs.values())
    as_of = series[series.known].day(-1)
    status = status_of(ahead, expected, as_of, lead, runs.values(), episodes)
    notes = (
        *counts.notes,
        *scope.notes,
        *stage.baseline.notes,
        *design_notes(stage, settings, scope.arl0),
        *season_notes(stage, monitored),
    )
    return Result(settings, runs, episodes, status, notes, _stage=stage, _monitored=monitored)


def warm_up() -> None:
    """Compile or load every kernel, so that forked workers inherit them."""
    days = pd.date_range("2020-01-01", periods=60)
    monitor(pd.DataFrame({"date": days, "count": 10 + np.arange(60) % 9}), charts=["LR"])
