"""counts → baseline → thresholds → charts → episodes."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from tocsin.counts import Counts
from tocsin.errors import InputError
from tocsin.monitoring.baseline_notes import baseline_notes, batch_notes, drift_notes, level_notes
from tocsin.monitoring.calibrated_fit import CalibratedFit
from tocsin.monitoring.chart_run import ChartRun, glr_notes, run_chart
from tocsin.monitoring.design_notes import design_notes
from tocsin.monitoring.episodes import episode_spans, find_episodes
from tocsin.monitoring.expectation import Expectation
from tocsin.monitoring.holding import run_lead
from tocsin.monitoring.judging import evidence_of, status_of
from tocsin.monitoring.phases import Phases, phases_of, series_of
from tocsin.monitoring.result import Result
from tocsin.monitoring.rules import rule_notes, with_named_rules, with_rule
from tocsin.monitoring.schedule import prepare_fits
from tocsin.monitoring.settings import Settings
from tocsin.notes import ranked, routine
from tocsin.nouns import guess_noun
from tocsin.progress import Progress, silently
from tocsin.reading import read
from tocsin.wording import counted, listed, quoted

TOTAL = "Total"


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
    settings = with_named_rules(settings, (*counts.groups, TOTAL) if counts.groups else ())
    unused = []
    if isinstance(rules := settings.alert_at, dict):
        settings = settings.changed(alert_at=rules.get(TOTAL))
        unused = [quoted(name) for name in rules if name != TOTAL]
    phases = phases_of(series_of(counts, settings), settings)
    if counts.groups and np.isnan(phases.series.spread()).mean() > 0.5:
        raise InputError(
            "The total of the groups is mostly unknown, since it is unknown whenever one of them "
            "is. Monitor the groups separately, or choose one."
        )
    fits, notes = prepare_fits(phases, progress or silently)
    if counts.groups:
        added = [name for name in counts.groups if name not in counts.apart]
        what = (
            quoted(added[0]) if len(added) == 1 else f"the total of {counted(len(added), 'group')}"
        )
        notes.append(f"This is {what}.")
    if unused:
        notes.append(f"No rule for {listed(unused, 5)} is applied. For that, monitor each group.")
    return run_fits(phases, fits, [*counts.notes, *notes])


def resolve(
    counts: Counts | pd.DataFrame, settings: Settings | None, options: dict[str, Any]
) -> tuple[Counts, Settings]:
    """The counts and settings that a public function's arguments stand for."""
    settings = (settings or Settings()).changed(**options)
    if not isinstance(counts, Counts):
        counts = read(counts, covariates=settings.covariates)
    if settings.until and counts.start <= settings.until < counts.end:
        counts = counts.known_on(settings.until)
    if settings.counted is None and (noun := guess_noun(counts.reading.count)):
        note = routine(f"The counts are called {noun}, after their column.")
        return replace(counts, notes=(*counts.notes, note)), settings.changed(counted=noun)
    return counts, settings


def run_fits(
    phases: Phases,
    fits: tuple[CalibratedFit, ...],
    notes: Iterable[str] = (),
    *,
    brief: bool = False,
) -> Result:
    """The quick part: run the charts with baselines and thresholds already made.

    A `brief` result is for an overview of many, and has no notes or sensitivity.
    """
    settings = phases.settings
    expectation, lead, spans = run_lead(phases, fits)
    evidence = evidence_of(phases, fits[-1], expectation, lead)
    if phases.rules:
        lead = with_rule(lead, phases)
        spans = episode_spans(phases, expectation, lead)
        evidence = replace(evidence, needed_next=lead.needed_next)
    runs = {
        code: lead if code == settings.lead else run_chart(code, fits, expectation, settings)
        for code in settings.charts
    }
    episodes = find_episodes(phases, fits[0], expectation, spans, lead, runs.values())
    status, finding = status_of(phases, evidence, runs.values(), episodes, brief=brief)
    every_note = () if brief else (*notes, *_notes(phases, fits, expectation, runs))
    return Result(
        settings, runs, episodes, status, ranked(every_note),
        _fits=fits, _phases=phases, _expectation=expectation, _finding=finding,
    )  # fmt: skip


def _notes(
    phases: Phases,
    fits: tuple[CalibratedFit, ...],
    expectation: Expectation,
    runs: dict[str, ChartRun],
) -> Iterator[str]:
    monitored = phases.series[phases.first_monitored :]
    yield from phases.notes
    if late := phases.series.late:
        yield from late.notes()
        if late.estimate:
            yield routine(
                "Incomplete counts are judged against what should be in by now, which is shown as "
                "expected. The delays to an alarm are stated for counts that come at once."
            )
    yield from batch_notes(phases.series)
    yield from rule_notes(phases)
    yield from baseline_notes(fits, monitored)
    yield from level_notes(fits[-1], expectation, phases.settings)
    yield from drift_notes(fits[-1], monitored, expectation.expected[:-1])
    yield from glr_notes(runs.get("GLR"), monitored)
    yield from design_notes(fits[-1], phases.settings, phases.arl0)


def warm_up() -> None:
    """Compile or load every kernel, so that forked workers inherit them."""
    days = pd.date_range("2020-01-01", periods=400)
    frame = pd.DataFrame({"date": days, "count": np.random.default_rng(0).poisson(200, len(days))})
    for arl0 in (500, 50_000):  # false alarms that can be counted, and rare ones
        monitor(frame, charts=["LR"], rise=5, arl0=arl0)
