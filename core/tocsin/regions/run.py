"""`monitor_groups`: the total first, then every group and neighbourhood."""

from collections.abc import Iterator
from dataclasses import replace
from os import PathLike
from typing import Any, Literal

import numpy as np
import pandas as pd

from tocsin.arrays import Floats
from tocsin.charts.catalogue import CHARTS
from tocsin.counts import Counts
from tocsin.errors import InputError
from tocsin.monitoring.result import Result
from tocsin.monitoring.run import resolve
from tocsin.monitoring.settings import Settings
from tocsin.progress import Progress, silently
from tocsin.regions.geography import Geography, read_map
from tocsin.regions.member import Outcome, monitor_members, rebuild
from tocsin.regions.plan import GroupOptions, Plan
from tocsin.regions.result import Regions
from tocsin.regions.workers import outcomes
from tocsin.wording import listed, quoted

_ALL_CHARTS_UP_TO = 10  # groups


def monitor_groups(
    counts: Counts | pd.DataFrame,
    *,
    settings: Settings | None = None,
    false_alarms: Literal["system", "series"] = "system",
    neighbours: int = 0,
    geography: Geography | str | PathLike[str] | bytes | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
    **options: Any,
) -> Regions:
    """Monitor each group, their total, and with `neighbours` the neighbourhood of each group.

    `false_alarms` says whether `arl0` is for the whole system or for each series. `geography` is
    a GeoJSON file; without one, the counts' own coordinates are used. The work runs on all cores,
    on so many `workers`, or on the Dask cluster at `scheduler`. The rest is as for `monitor`.
    """
    counts, settings = resolve(counts, settings, options)
    chosen = GroupOptions.of(false_alarms=false_alarms, neighbours=neighbours)
    if not counts.groups:
        raise InputError("The counts are one series. Name a group column when the file is read.")
    if workers is not None and workers < 1:
        raise InputError(f"The number of workers cannot be {workers}. Give 1 or more.")
    notes = list(counts.notes)
    if len(counts.groups) > _ALL_CHARTS_UP_TO and settings.charts == tuple(CHARTS):
        lead = settings.lead or "LR"
        settings = settings.with_only(lead)
        notes.append(f"With over {_ALL_CHARTS_UP_TO} groups, only the lead chart, {lead}, is run.")
    if geography is None:
        geography = Geography(counts.coordinates)
    elif not isinstance(geography, Geography):
        geography = read_map(geography, counts.groups)

    plan = Plan(counts, settings, chosen, geography)
    return run_plan(plan, notes, progress or silently, workers, scheduler)


def run_plan(
    plan: Plan,
    notes: list[str],
    report: Progress,
    workers: int | None = None,
    scheduler: str | None = None,
) -> Regions:
    report(0, "Monitoring the total")
    total, *others = plan.members
    found = {total: monitor_members([plan.task(total)])[0]}
    if isinstance(whole := found[total], Outcome):
        plan = replace(plan, season=_season(rebuild(plan.task(total), whole)))
    results = outcomes(others, plan.task, workers, scheduler)
    for done, (name, outcome) in enumerate(zip(others, results, strict=True), start=1):
        found[name] = outcome
        report(done / len(others), f"Monitored {done:,} of {len(others):,} series")
    skipped = {name: reason for name, reason in found.items() if isinstance(reason, str)}
    if len(skipped) == len(found):
        raise InputError("No series can be monitored.", *dict.fromkeys(list(skipped.values())[:5]))
    kept = {name: outcome for name, outcome in found.items() if isinstance(outcome, Outcome)}
    return Regions(skipped, (*notes, *_notes(plan, kept, skipped)), _plan=plan, _outcomes=kept)


def _season(total: Result) -> Floats:
    """Monitored periods' expected counts come from the past, so this is no look ahead."""
    expected = np.concatenate([total.history["expected"], total.periods["expected"]])
    population = total._scope.series.population
    rate = np.log(expected if population is None else expected / population)
    return np.asarray(rate - rate[: len(total.history)].mean())


def _notes(plan: Plan, kept: dict[str, Outcome], skipped: dict[str, str]) -> Iterator[str]:
    yield from plan.whole.notes
    yield from plan.geography.notes
    places = plan.geography.coordinates
    if places and (missing := [quoted(name) for name in plan.counts.groups if name not in places]):
        yield f"Monitored, but not on the map and in no neighbourhood: {listed(missing, 20)}."
    if next(iter(plan.members)) in skipped:
        yield "The total cannot be monitored. It is unknown whenever one of the groups is."
    for words, what in (
        ("borrows the rest", "borrow their season from the total, as they have few cases"),
        ("look for one of", "look for a larger rise than asked, as their counts are small"),
    ):
        if size := sum(any(words in note for note in each.notes) for each in kept.values()):
            yield f"{size:,} of {len(kept):,} series {what}."
    year = plan.counts.frequency.per_year
    lead = str(plan.whole.settings.lead)
    if blind := sum(each.stages[-1].designs[lead].delay > year for each in kept.values()):
        yield (
            f"{blind:,} of {len(kept):,} series would take over a year to catch the rise that they "
            "look for. Leave any epidemics out of the baseline, or set the rate for each series."
        )
    if plan.neighbourhoods:
        yield (
            f"Neighbourhoods overlap, so only {plan.signal_share:.0%} of their false alarms are "
            "new clusters and the rest are echoes. Their thresholds allow for that."
        )
