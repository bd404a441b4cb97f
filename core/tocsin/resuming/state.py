"""What must be kept of an analysis to carry it on, and what is on record from it."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from typing import Any

import numpy as np

from tocsin.counts import Counts
from tocsin.monitoring.episodes import Episode
from tocsin.monitoring.result import Result
from tocsin.monitoring.run import run_stages
from tocsin.monitoring.schedule import prepare_stages
from tocsin.monitoring.scope import scope_of, series_of
from tocsin.monitoring.settings import Settings
from tocsin.progress import Progress
from tocsin.regions.geography import Geography
from tocsin.regions.plan import GroupOptions, Plan
from tocsin.regions.result import Regions, system_workings
from tocsin.regions.run import run_plan
from tocsin.resuming.fits import stage_of, stage_values
from tocsin.subject import ONLY_SERIES, Subject, episodes_by_series, group_options, stages_by_series

Fits = Mapping[str, Sequence[dict[str, Any]]]  # by series


def method_of(subject: Subject) -> dict[str, Any]:
    """Plain values. The baseline stays where it is, and monitoring runs to the last count."""
    method: dict[str, Any] = {
        "settings": subject.settings.model_dump(mode="json") | {"until": None}
    }
    if isinstance(subject, Regions):
        method |= {
            "groups": group_options(subject),
            "coordinates": dict(subject.geography.coordinates),
            "outlines": dict(subject.geography.outlines),
        }
    return method


def fits_of(subject: Subject) -> Fits:
    stages = stages_by_series(subject)
    return {name: list(map(stage_values, own)) for name, own in stages.items()}


def resume(counts: Counts, method: Mapping[str, Any], fits: Fits, progress: Progress) -> Subject:
    """Only new series, and refits that have fallen due, are fitted."""
    settings = Settings.of(**method["settings"])
    kept = {name: tuple(stage_of(each, counts.frequency) for each in fits[name]) for name in fits}
    if "groups" in method:
        places = {name: (north, east) for name, (north, east) in method["coordinates"].items()}
        geography = Geography(places, method["outlines"])
        plan = Plan(counts, settings, GroupOptions.of(**method["groups"]), geography, kept=kept)
        return run_plan(plan, list(counts.notes), progress)
    scope = scope_of(series_of(counts, settings), settings)
    stages, notes = prepare_stages(scope, progress, kept[ONLY_SERIES])
    return run_stages(scope, stages, [*counts.notes, *notes])


def episodes_of(subject: Subject) -> Iterator[tuple[str, Episode]]:
    """Without those of neighbourhoods that only echo another."""
    local = set(subject.neighbourhoods.values()) if isinstance(subject, Regions) else set()
    clusters = subject.clusters if isinstance(subject, Regions) else ()
    for name, episodes in episodes_by_series(subject).items():
        for episode in episodes:
            if name not in local or any(
                each.name == name and episode.first_alarm <= each.date <= episode.last_alarm
                for each in clusters
            ):
                yield name, episode


def alarms_of(subject: Subject) -> Iterator[tuple[str, date, float]]:
    """Each alarm of a lead chart, with the count expected."""
    if isinstance(subject, Result):
        alarmed = subject.periods[subject.lead.alarms]
        for day, expected in zip(alarmed["date"].dt.date, alarmed["expected"], strict=True):
            yield ONLY_SERIES, day, expected
        return
    for name, outcome in system_workings(subject).outcomes.items():
        for period in np.flatnonzero(outcome.alarms).tolist():
            yield name, subject.dates[period].date(), float(outcome.expected[period])
