"""The little that the overview needs of each monitor, so that it opens none of them."""

import math
from dataclasses import dataclass
from datetime import date
from typing import Any

import numpy as np
from sqlalchemy import Connection, exists, func, select

import tocsin
from tocsin.any_result import AnyResult
from tocsin.periods import Frequency
from tocsin_app import assessments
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

    @property
    def mark(self) -> str:
        return assessments.mark_of(self.assessment, self.state, stale=bool(self.stale))

    @property
    def stale(self) -> str:
        return assessments.staleness(self.as_of, self.frequency)


def summary_values(
    counts: tocsin.Counts, result: AnyResult, provisional_from: date | None
) -> dict[str, Any]:
    grid = counts.grids()["count"]
    known = np.flatnonzero(~np.isnan(grid).all(axis=0))
    latest = grid[:, -_SPARK_PERIODS:]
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
        "provisional_from": provisional_from and str(provisional_from),
    }


def _summary_of(row: Any) -> Summary:
    values = row.summary
    since = values["provisional_from"]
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
    )


def summaries(connection: Connection, monitor: int | None) -> list[Summary]:
    mine = t.episodes.c.monitor_id == t.monitors.c.id
    decided = exists().where(t.decisions.c.episode_id == t.episodes.c.id)
    failed = t.notices.c.sent_at.is_(None) & t.notices.c.problem.is_not(None)
    query = select(
        *t.monitors.c["id", "name", "version", "summary"],
        t.monitors.c.definition["simulated"].as_boolean().label("simulated"),
        select(func.count())
        .where(mine, ~t.episodes.c.withdrawn, ~decided)
        .correlate(t.monitors)
        .scalar_subquery()
        .label("open_episodes"),
        select(func.count())
        .select_from(t.notices.join(t.episodes))
        .where(mine, failed)
        .scalar_subquery()
        .label("failed_notices"),
    )
    rows = connection.execute(query if monitor is None else query.where(t.monitors.c.id == monitor))
    return list(map(_summary_of, rows))
