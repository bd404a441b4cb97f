"""Which of the neighbourhoods' alarms are new, and which only echo another. See joint.py."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import date

import numpy as np

from tocsin.regions.pipeline.running import Outcome
from tocsin.regions.plan import Plan


@dataclass(frozen=True)
class Cluster:
    """A neighbourhood's alarm that echoes no other."""

    date: date
    name: str
    members: tuple[str, ...]


def find_clusters(plan: Plan, outcomes: Mapping[str, Outcome]) -> Iterator[Cluster]:
    """In order of time, and within a period the strongest first."""
    if (local := plan.neighbourhoods) is None:
        return
    alarms = sorted(
        (period, -float(outcome.level[period]), row, name, int(outcome.onsets[period]))
        for name, outcome in outcomes.items()
        for kind, row in [plan.members[name]]
        if kind == "neighbourhood"
        for period in np.flatnonzero(outcome.alarms).tolist()
    )
    monitored = plan.whole.series[plan.whole.first_monitored :]
    overlapping, latest = local.overlapping(), np.full(len(plan.located), -1)
    for period, _, row, name, onset in alarms:
        if latest[overlapping[row]].max() < onset:
            members = (plan.counts.groups[plan.located[each]] for each in local.members[row])
            yield Cluster(monitored.day(period), name, tuple(dict.fromkeys(members)))
        latest[row] = period
