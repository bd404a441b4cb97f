"""The little that the overview needs of each monitor, so that it opens none of them."""

import math
from dataclasses import dataclass
from datetime import date
from typing import Any

import numpy as np
from sqlalchemy import Connection, func, select

import tocsin
from tocsin.any_result import AnyResult
from tocsin.periods import Frequency
from tocsin.regions.result import system_workings
from tocsin.resuming.feed import Feed
from tocsin.wording import listed, quoted
from tocsin_app import assessments
from tocsin_app.monitors.episodes import WAITING
from tocsin_app.store import tables as t

_SPARK_PERIODS = 60


@dataclass(frozen=True)
class Summary:
    id: int
    name: str
    version: int  # changes with the counts or the method
    state: str  # quiet, warning or alarm
    headline: str
    as_of: date
    frequency: Frequency
    series: int
    sparkline: tuple[float | None, ...]  # the latest counts; of groups, those known
    provisional_from: date | None
    simulated: bool
    open_episodes: int  # neither acknowledged, dismissed nor withdrawn
    failed_notices: int
    assessment: str | None  # none until it has been worked out, if format 1 stored the summary
    counted: str | None
    stale_series: int  # of groups that have stopped, while others have not
    strangers: tuple[str, ...]  # groups that updates have named, and the monitor lacks
    undoable: int  # of its latest changes
    direction: str | None = None  # of one series, or a total; none if an earlier release stored it
    growth: float | None = None
    stopped: tuple[str, ...] = ()  # the names of the stale series

    @property
    def mark(self) -> str:
        stale = bool(self.stale or self.stale_series or self.strangers)
        return assessments.mark_of(self.assessment, self.state, stale=stale)

    @property
    def stale(self) -> str:
        return assessments.staleness(self.as_of, self.frequency)

    @property
    def cautions(self) -> str:
        """What its headline must not be read without."""
        stopped = f"Stale series, whose counts have stopped: {self.stale_series:,}."
        unknown = f"Not monitored: {listed(list(map(quoted, self.strangers)), 5)}."
        parts = [self.stale, stopped * bool(self.stale_series), unknown * bool(self.strangers)]
        return " ".join(filter(None, parts))


def summary_values(feed: Feed, result: AnyResult, provisional: int) -> dict[str, Any]:
    counts = feed.counts
    grid = counts.grids()["count"]
    known = np.flatnonzero(~np.isnan(grid).all(axis=0))
    last_known = grid.shape[1] - 1 - np.isnan(grid)[:, ::-1].argmin(axis=1)
    latest = grid[~np.isin(counts.groups or [""], counts.apart), -_SPARK_PERIODS:]
    spark = np.where(np.isnan(latest).all(axis=0), np.nan, np.nansum(latest, axis=0))
    return {
        "state": assessments.state_of(result),
        "assessment": assessments.assessment_of(result),
        "counted": result.settings.counted,
        "headline": assessments.headline_of(result),
        "as_of": str(counts.dates[known[-1]].date()),
        "frequency": str(counts.frequency),
        "series": 1 if isinstance(result, tocsin.Result) else len(result),
        "sparkline": [None if math.isnan(count) else count for count in spark.tolist()],
        "provisional_from": str(counts.dates[-provisional:][0].date()) if provisional else None,
        "behind": {
            counts.groups[row]: str(counts.dates[last_known[row]].date())
            for row in np.flatnonzero(last_known < known[-1]).tolist()
        },
        "strangers": feed.strangers,
    } | _direction(result)


def _direction(result: AnyResult) -> dict[str, Any]:
    if isinstance(result, tocsin.Result):
        statuses = [result.status]
    else:
        plan, outcomes, _ = system_workings(result)
        statuses = [
            each.status for name, each in outcomes.items() if plan.members[name][0] == "total"
        ]
    return {"direction": statuses[0].direction, "growth": statuses[0].growth} if statuses else {}


def stale_groups(values: dict[str, Any]) -> dict[str, date]:
    """With the date of each one's last count. If all have stopped, those that stopped earlier."""
    frequency, as_of = Frequency(values["frequency"]), date.fromisoformat(values["as_of"])
    today = frequency.last_day(as_of) if assessments.staleness(as_of, frequency) else None
    days = {name: date.fromisoformat(day) for name, day in values.get("behind", {}).items()}
    stale = {day for day in set(days.values()) if assessments.staleness(day, frequency, today)}
    return {name: day for name, day in days.items() if day in stale}


def _summary_of(row: Any) -> Summary:
    values = row.summary
    since, stopped = values["provisional_from"], stale_groups(values)
    return Summary(
        row.id,
        row.name,
        row.version,
        values["state"],
        values["headline"],
        date.fromisoformat(values["as_of"]),
        Frequency(values["frequency"]),
        values["series"],
        tuple(values["sparkline"]),
        date.fromisoformat(since) if since else None,
        bool(row.simulated),
        row.open_episodes,
        row.failed_notices,
        values.get("assessment"),
        values.get("counted"),
        len(stopped),
        tuple(values.get("strangers", ())),
        row.undoable,
        values.get("direction"),
        values.get("growth"),
        tuple(stopped),
    )


def summaries(connection: Connection, monitor: int | None) -> list[Summary]:
    mine = t.episodes.c.monitor_id == t.monitors.c.id
    failed = t.notices.c.sent_at.is_(None) & t.notices.c.problem.is_not(None)
    query = select(
        *t.monitors.c["id", "name", "version", "summary"],
        t.monitors.c.definition["simulated"].as_boolean().label("simulated"),
        select(func.count())
        .where(mine, ~t.episodes.c.withdrawn, WAITING)
        .correlate(t.monitors)
        .scalar_subquery()
        .label("open_episodes"),
        select(func.count())
        .where(t.notices.c.monitor_id == t.monitors.c.id, failed)
        .scalar_subquery()
        .label("failed_notices"),
        select(func.count())
        .select_from(t.earlier_contents.join(t.updates))
        .where(t.updates.c.monitor_id == t.monitors.c.id)
        .scalar_subquery()
        .label("undoable"),
    )
    rows = connection.execute(query if monitor is None else query.where(t.monitors.c.id == monitor))
    return list(map(_summary_of, rows))
