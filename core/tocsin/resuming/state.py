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
from tocsin.regions.result import Regions
from tocsin.regions.run import run_plan
from tocsin.resuming.fits import stage_of, stage_values

Subject = Result | Regions
Fits = Mapping[str, Sequence[dict[str, Any]]]  # by series; one series has the name ""


def method_of(subject: Subject) -> dict[str, Any]:
    """Plain values. The baseline stays where it is, and monitoring runs to the last count."""
    method: dict[str, Any] = {
        "settings": subject.settings.model_dump(mode="json") | {"until": None}
    }
    if isinstance(subject, Regions):
        method |= {
            "groups": subject._plan.options.model_dump(),
            "coordinates": dict(subject.geography.coordinates),
            "outlines": dict(subject.geography.outlines),
        }
    return method


def fits_of(subject: Subject) -> Fits:
    if isinstance(subject, Result):
        return {"": list(map(stage_values, subject._stages))}
    return {name: list(map(stage_values, each.stages)) for name, each in subject._outcomes.items()}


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
    stages, notes = prepare_stages(scope, progress, kept[""])
    return run_stages(scope, stages, [*counts.notes, *notes])


def episodes_of(subject: Subject) -> Iterator[tuple[str, Episode]]:
    """Without those of neighbourhoods that only echo another."""
    if isinstance(subject, Result):
        yield from (("", episode) for episode in subject.episodes)
        return
    local = set(subject.neighbourhoods.values())
    for name, outcome in subject._outcomes.items():
        for episode in outcome.episodes:
            if name not in local or any(
                each.name == name and episode.first_alarm <= each.date <= episode.last_alarm
                for each in subject.clusters
            ):
                yield name, episode


def alarms_of(subject: Subject) -> Iterator[tuple[str, date, float]]:
    """Each alarm of a lead chart, with the count expected."""
    if isinstance(subject, Result):
        alarmed = subject.periods[subject.lead.alarms]
        yield from zip(
            [""] * len(alarmed), alarmed["date"].dt.date, alarmed["expected"], strict=True
        )
        return
    for name, outcome in subject._outcomes.items():
        for period in np.flatnonzero(outcome.alarms).tolist():
            yield name, subject.dates[period].date(), float(outcome.expected[period])
