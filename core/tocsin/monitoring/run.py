"""counts → baseline → thresholds → charts → episodes."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from tocsin.counts import Counts
from tocsin.errors import InputError
from tocsin.monitoring.baseline_notes import baseline_notes, drift_notes, level_notes
from tocsin.monitoring.chart_run import glr_notes, run_chart
from tocsin.monitoring.default_baseline import choose_scope
from tocsin.monitoring.design_notes import design_notes
from tocsin.monitoring.episodes import find_episodes
from tocsin.monitoring.holding import run_lead
from tocsin.monitoring.result import Result
from tocsin.monitoring.schedule import prepare_stages
from tocsin.monitoring.scope import Scope, series_of
from tocsin.monitoring.settings import Settings
from tocsin.monitoring.stage import Stage
from tocsin.monitoring.status import status_of
from tocsin.progress import Progress, silently
from tocsin.reading import read
from tocsin.wording import counted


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
    counts, settings = resolve(counts, settings, options)
    scope = choose_scope(series_of(counts, settings), settings)
    if counts.groups and scope.series.known.mean() < 0.5:
        raise InputError(
            "The total of the groups is mostly unknown, since it is unknown whenever one of them "
            "is. Monitor the groups separately, or choose one."
        )
    stages, notes = prepare_stages(scope, progress or silently)
    if counts.groups:
        notes.append(f"This is the total of {counted(len(counts.groups), 'group')}.")
    return run_stages(scope, stages, [*counts.notes, *notes])


def resolve(
    counts: Counts | pd.DataFrame, settings: Settings | None, options: dict[str, Any]
) -> tuple[Counts, Settings]:
    """The counts and settings that a public function's arguments stand for."""
    settings = (settings or Settings()).changed(**options)
    if not isinstance(counts, Counts):
        counts = read(counts, covariates=settings.covariates)
    return counts, settings


def run_stages(scope: Scope, stages: tuple[Stage, ...], notes: Iterable[str] = ()) -> Result:
    """The quick part: run the charts with baselines and thresholds already made."""
    series, settings = scope.series, scope.settings
    monitored = series[scope.first_monitored :]
    expectation, lead, spans = run_lead(scope, stages)
    runs = {
        code: lead if code == settings.lead else run_chart(code, stages, expectation, settings)
        for code in settings.charts
    }
    episodes = find_episodes(scope, stages[0], expectation, spans, lead, runs.values())
    status = status_of(scope, stages[-1], expectation, lead, runs.values(), episodes)
    every_note = (
        *notes,
        *scope.notes,
        *baseline_notes(stages, monitored),
        *level_notes(stages[-1], expectation, settings),
        *drift_notes(stages[-1], monitored, expectation.expected[:-1]),
        *glr_notes(runs.get("GLR"), monitored),
        *design_notes(stages[-1], settings, scope.arl0),
    )
    return Result(
        settings, runs, episodes, status, every_note,
        _stages=stages, _scope=scope, _expectation=expectation,
    )  # fmt: skip


def warm_up() -> None:
    """Compile or load every kernel, so that forked workers inherit them."""
    days = pd.date_range("2020-01-01", periods=400)
    frame = pd.DataFrame({"date": days, "count": np.random.default_rng(0).poisson(200, len(days))})
    for arl0 in (500, 50_000):  # false alarms that can be counted, and rare ones
        monitor(frame, charts=["LR"], rise=5, arl0=arl0)
