"""Every signal of every monitor, the most urgent first. It opens no monitor."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Any

from sqlalchemy import Connection, Row, func, select, update

from tocsin import InputError
from tocsin.status.severity import rank
from tocsin_app.level_offers import LevelOffer
from tocsin_app.monitors import episodes
from tocsin_app.monitors.standings import Standing
from tocsin_app.monitors.summary import Summary
from tocsin_app.store import tables as t
from tocsin_app.store.database import Database, now
from tocsin_app.timeliness import Timeliness

KINDS = (
    "alarm", "season", "silent", "arriving", "whole", "unknown-name", "unassessed", "undelivered",
    "new-level", "elevated", "too-low", "fit", "history", "sensitivity", "ended",
)  # fmt: skip
_DAY = timedelta(1)
_HISTORY = timedelta(28)  # an episode that was over so long before it was found is no signal
_FEW_CASES = 5  # so that a large ratio of almost nothing does not come first


@dataclass(frozen=True)
class Signal:
    key: str  # to acknowledge it by; "" if it can only be mended
    monitor: Summary
    series: str
    kind: str
    since: date | None = None  # an episode's onset, or a silent feed's last count
    observed: int | None = None  # of the episode, or else of the last week
    expected: float | None = None
    standing: Standing | None = None
    news: str = ""  # since yesterday: "new", "returned", or ""
    more_cases: int = 0  # since yesterday
    acknowledged: bool = False
    severity: str | None = None
    rule: bool = False  # its episode has reached one
    detail: str = ""  # of a failed check, a season or an offer
    offer: LevelOffer | None = None

    @property
    def rank(self) -> tuple[Any, ...]:
        excess = (self.observed or 0) - (self.expected or 0)
        size = abs(excess) / ((self.expected or 0) + _FEW_CASES)
        kind = KINDS.index(self.kind)
        # A high season or a major rise comes before a minor alarm.
        tier = 0 if self.kind == "season" or self.severity == "major" else kind
        urgency = self.acknowledged, tier, -rank(self.severity), kind, -size
        return *urgency, self.monitor.name.casefold(), self.series


def signals(database: Database, monitors: Sequence[Summary]) -> list[Signal]:
    by_id = {each.id: each for each in monitors}
    with database.reading() as connection:
        stored = connection.execute(select(*t.contents.c["monitor_id", "standings"]))
        standings = {
            (monitor, name): Standing(**values)
            for monitor, own in stored
            for name, values in (own or {}).items()
        }
        found = [
            *_of_episodes(connection, by_id, standings),
            *_of_conditions(connection, by_id, standings),
        ]
    found += [Signal("", each, "", "unassessed") for each in monitors if each.assessment is None]
    found += [Signal("", each, "", "undelivered") for each in monitors if each.failed_notices]
    return sorted(found, key=lambda signal: signal.rank)


def acknowledge(database: Database, keys: Sequence[str], comment: str, *, by: str) -> None:
    """All of them, or none. One that has passed meanwhile needs no acknowledging."""
    if not keys:
        raise InputError("No signal is ticked. Tick those to acknowledge.")
    with database.writing() as connection:
        waiting = connection.scalars(select(t.episodes.c.id).where(episodes.WAITING))
        chosen = [each for each in waiting if f"episode-{each}" in keys]
        episodes.decide(connection, chosen, "acknowledged", comment, by)
        named = func.printf("condition-%d", t.conditions.c.id).in_(keys)
        connection.execute(update(t.conditions).where(named).values(acknowledged_by=by))


def _of_episodes(
    connection: Connection,
    monitors: Mapping[int, Summary],
    standings: Mapping[tuple[int, str], Standing],
) -> Iterator[Signal]:
    returned_at = (
        select(func.max(t.decisions.c.at))
        .where(
            t.decisions.c.episode_id == t.episodes.c.id, t.decisions.c.decision == episodes.RETURNED
        )
        .scalar_subquery()
        .label("returned_at")
    )
    query = select(t.episodes, episodes.LATEST_DECISION, returned_at).where(~t.episodes.c.withdrawn)
    rows = connection.execute(query.order_by(t.episodes.c.last_alarm)).all()
    latest = {(row.monitor_id, row.series): row.id for row in rows}
    for row in rows:
        standing = standings.get(own := (row.monitor_id, row.series))
        current = standing is not None and standing.assessment == "alarm" and latest[own] == row.id
        decided = row.decision in episodes.DECISIONS
        if (
            row.monitor_id not in monitors
            or row.decision == "dismissed"
            or (decided and not current)
        ):
            continue
        if not current and row.raised_at.date() - row.end > _HISTORY:
            continue
        news = _if_new(row) or "returned" * _is_recent(row.returned_at)
        grew = news != "new" and _is_recent(row.changed_at)
        yield Signal(
            f"episode-{row.id}",
            monitors[row.monitor_id],
            row.series,
            "alarm" if current else "ended",
            row.onset,
            row.observed,
            row.expected,
            standing,
            news,
            row.observed - row.observed_before if grew else 0,
            decided,
            standing.severity if standing and current else row.severity,
            row.reached_rule,
        )


def _of_conditions(
    connection: Connection,
    monitors: Mapping[int, Summary],
    standings: Mapping[tuple[int, str], Standing],
) -> Iterator[Signal]:
    stopped = {
        monitor: Timeliness.restored(summary).stopped()
        for monitor, summary in connection.execute(select(*t.monitors.c["id", "summary"]))
    }
    for row in connection.execute(select(t.conditions)):
        if (monitor := monitors.get(row.monitor_id)) is None:
            continue
        standing, silent = standings.get((row.monitor_id, row.series)), row.kind == "silent"
        figures = None if silent else standing
        since = stopped[monitor.id].get(row.series, monitor.as_of) if silent else None
        severity, detail, offer = None, "", None
        if row.kind == "new-level":
            offer = next((each for each in monitor.offers if each.series == row.series), None)
            if offer is None:  # an update has come since the summary was read
                continue
            # The last week's figures would be read as those since the step.
            since, detail, figures = offer.since, offer.advice, None
        elif standing and row.kind in ("season", "elevated"):
            severity, detail = standing.severity, (standing.season or {}).get("detail", "")
        elif standing and not silent:
            detail = standing.failed.get(row.kind) or " ".join(standing.failed.values())
        yield Signal(
            f"condition-{row.id}",
            monitor,
            row.series,
            row.kind,
            since,
            figures.observed if figures else None,
            figures.expected if figures else None,
            standing,
            _if_new(row),
            acknowledged=row.acknowledged_by is not None,
            severity=severity,
            detail=detail,
            offer=offer,
        )


def _if_new(row: Row[Any]) -> str:
    return "new" * _is_recent(row.raised_at)


def _is_recent(at: Any) -> bool:
    return at is not None and now() - at < _DAY
