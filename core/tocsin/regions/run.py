"""`monitor_groups`: the total first, then every group and neighbourhood."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from os import PathLike
from typing import Any, Literal

import pandas as pd

from tocsin.charts.catalogue import CHARTS
from tocsin.counts import Counts
from tocsin.errors import InputError
from tocsin.monitoring.rules import with_named_rules
from tocsin.monitoring.run import resolve
from tocsin.monitoring.settings import Settings
from tocsin.progress import Progress, silently
from tocsin.regions.geography import Geography, map_for
from tocsin.regions.kinds import settle_kinds
from tocsin.regions.notes import system_notes
from tocsin.regions.pattern import Pattern
from tocsin.regions.pipeline.member import Member
from tocsin.regions.pipeline.running import Outcome, rebuild, run_member
from tocsin.regions.pipeline.steps import monitor_members
from tocsin.regions.plan import GroupKind, GroupOptions, Plan
from tocsin.regions.result import Regions
from tocsin.regions.workers import workers_for
from tocsin.wording import quoted

_ALL_CHARTS_UP_TO = 10  # groups


def monitor_groups(
    counts: Counts | pd.DataFrame,
    *,
    settings: Settings | None = None,
    false_alarms: Literal["system", "series"] | None = None,
    neighbours: int = 0,
    group_kind: GroupKind | Mapping[str, GroupKind] | None = None,
    geography: Geography | str | PathLike[str] | bytes | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
    **options: Any,
) -> Regions:
    """Monitor each group, their total, and with `neighbours` the neighbourhood of each group.

    `false_alarms` says whether `arl0` is for the whole system or for each series. `group_kind`
    says whether groups are alike, as districts are, or unlike, as diseases are. Unlike groups have
    no total, and by default a rate each. `geography` is GeoJSON or a zipped shapefile; by default,
    the counts' own coordinates. The work runs on all cores, on so many `workers`, or on the Dask
    cluster at `scheduler`. For the rest see `monitor`.
    """
    counts, settings = resolve(counts, settings, options)
    chosen = GroupOptions.of(
        false_alarms=false_alarms, neighbours=neighbours, group_kind=group_kind
    )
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
        geography = map_for(geography, counts)

    chosen, matrix = settle_kinds(counts, chosen, notes)
    plan = Plan(counts, settings, chosen, geography, matrix=matrix)
    if settings.alert_at:
        plan = replace(plan, asked=with_named_rules(settings, plan.listed))
    return run_plan(plan, notes, progress or silently, workers, scheduler)


def run_plan(
    plan: Plan,
    notes: list[str],
    report: Progress,
    workers: int | None = None,
    scheduler: str | None = None,
) -> Regions:
    total = next(iter(plan.members))
    lenders = list(dict.fromkeys(plan.lenders.values()))
    parts = [name for name in plan.members if name != total and name not in lenders]
    found: dict[str, Outcome | str] = {}
    patterns: dict[str, Pattern] = {}
    member = partial(plan.member, patterns=patterns)
    with workers_for(len(parts), workers, scheduler) as many:
        report(0, "Monitoring the total")
        found[total] = run_member(member(total))
        patterns |= _patterns(found, member, "the total")
        wholes = monitor_members(lenders, member, many, lambda _, message: report(0, message))
        patterns |= _patterns(wholes, member)
        found |= wholes | monitor_members(parts, member, many, report)
    found = {name: found[name] for name in plan.members}
    hidden = found.pop(total) if plan.hides_total else None
    skipped = {name: reason for name, reason in found.items() if isinstance(reason, str)}
    if len(skipped) == len(found):
        raise InputError("No series can be monitored.", *dict.fromkeys(list(skipped.values())[:5]))
    kept = {name: outcome for name, outcome in found.items() if isinstance(outcome, Outcome)}
    every_note = (*notes, *system_notes(plan, kept, skipped))
    unlisted = {total: hidden} if isinstance(hidden, Outcome) else {}
    return Regions(
        skipped, every_note, _plan=plan, _patterns=patterns, _outcomes=kept, _unlisted=unlisted
    )


def _patterns(
    wholes: Mapping[str, Outcome | str], member: Callable[[str], Member], called: str = ""
) -> dict[str, Pattern]:
    return {
        name: Pattern.of(rebuild(member(name), outcome), called or quoted(name))
        for name, outcome in wholes.items()
        if isinstance(outcome, Outcome)
    }
