"""The little that the overview needs of each monitor, so that it opens none of them."""

from dataclasses import asdict, dataclass
from datetime import date
from typing import Any

from sqlalchemy import Connection, func, select

import tocsin
from tocsin import Frequency
from tocsin.status.check import OF_THE_FEED
from tocsin.system import AnyResult, System, system_of
from tocsin.updates.feed import Feed
from tocsin.wording import listed, quoted
from tocsin_app import assessments
from tocsin_app.level_offers import LevelOffer, offers_of
from tocsin_app.monitors.episodes import WAITING
from tocsin_app.monitors.standings import latest_counts, latest_of
from tocsin_app.store import tables as t
from tocsin_app.verdicts import Verdict


@dataclass(frozen=True)
class Summary:
    """Its verdict is that of today."""

    id: int
    name: str
    version: int  # changes with the counts or the method
    state: str  # quiet, warning or alarm
    assessment: str | None  # none until it is made again, if an earlier format stored it
    severity: str | None
    checks: tuple[tocsin.Check, ...]
    headline: str
    as_of: date
    frequency: Frequency
    late_after: int  # days
    stale: str  # a sentence if the whole feed is late
    stopped: tuple[str, ...]  # groups that are late, while others are not
    series: int
    sparkline: tuple[float | None, ...]  # the latest counts; of groups, those known
    drawn: str  # the series that the sparkline is of, if there is no total
    direction: str | None  # of one series, or a total; none if an earlier release stored it
    growth: float | None
    provisional_from: date | None
    simulated: bool
    counted: str | None
    open_episodes: int  # neither acknowledged, dismissed nor withdrawn
    failed_notices: int
    strangers: tuple[str, ...]  # groups that updates have named, and the monitor lacks
    undoable: int  # of its latest changes
    offers: tuple[LevelOffer, ...]

    @property
    def mark(self) -> str:
        return assessments.mark_of(self.assessment, self.state, stale=False)

    @property
    def stale_series(self) -> int:
        return len(self.stopped)

    @property
    def cautions(self) -> str:
        """What its headline must not be read without."""
        broken = [each for each in self.checks if not each.passed and each.name in OF_THE_FEED]
        return " ".join(each.detail for each in broken) or self.stale

    def plain(self) -> dict[str, Any]:
        """For JSON."""
        return asdict(self) | {
            "as_of": str(self.as_of),
            "provisional_from": self.provisional_from and str(self.provisional_from),
            "stale": bool(self.stale),
            "stale_series": self.stale_series,
            "offers": [offer.plain() for offer in self.offers],
        }


def summary_values(feed: Feed, result: AnyResult, provisional: int) -> dict[str, Any]:
    system, verdict, dates = system_of(result), Verdict.of(result), feed.counts.dates
    if feed.strangers:
        names = listed(list(map(quoted, feed.strangers)), 5)
        why = f"Not monitored: {names}. Join each to the group that it renames, or take it in."
        verdict = verdict.failing("whole", "some groups are not monitored", why)
    return {
        **verdict.plain(),
        **_course(system),
        "counted": result.settings.counted,
        "series": len(system.statuses),
        "provisional_from": str(dates[-provisional:][0].date()) if provisional else None,
        "strangers": feed.strangers,
        "offers": [offer.plain() for offer in offers_of(system)],
    }


def _course(system: System) -> dict[str, Any]:
    """Of the one series or the total. Unlike groups have none, so their most urgent is drawn."""
    if system.total is None:
        name = system.by_urgency[0]
        spark = latest_of(system.result(name), "observed")
        return _direction(system.statuses[name]) | {"sparkline": spark, "drawn": name}
    total = system.statuses.get(system.total)
    return (_direction(total) if total else {}) | {"sparkline": latest_counts(system.known_sum)}


def _direction(status: tocsin.Status) -> dict[str, Any]:
    return {"direction": status.direction, "growth": status.growth}


def _summary_of(row: Any) -> Summary:
    values = row.summary
    since, verdict = values["provisional_from"], Verdict.restored(values).today()
    timeliness = verdict.timeliness
    return Summary(
        id=row.id,
        name=row.name,
        version=row.version,
        state=verdict.state,
        assessment=verdict.assessment,
        severity=verdict.severity,
        checks=verdict.checks,
        headline=verdict.headline,
        as_of=timeliness.last.as_of,
        frequency=timeliness.frequency,
        late_after=timeliness.last.late_after,
        stale=timeliness.late(),
        stopped=tuple(timeliness.stopped()),
        series=values["series"],
        sparkline=tuple(values["sparkline"]),
        drawn=values.get("drawn", ""),
        direction=values.get("direction"),
        growth=values.get("growth"),
        provisional_from=date.fromisoformat(since) if since else None,
        simulated=bool(row.simulated),
        counted=values.get("counted"),
        open_episodes=row.open_episodes,
        failed_notices=row.failed_notices,
        strangers=tuple(values.get("strangers", ())),
        undoable=row.undoable,
        offers=tuple(map(LevelOffer.restored, values.get("offers", ()))),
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
