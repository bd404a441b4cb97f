"""Episodes on record: which are new, which are old ones moved, and which need another look."""

from collections import defaultdict
from collections.abc import Mapping
from datetime import timedelta
from typing import Any

from sqlalchemy import Connection, Row, func, insert, select, update

from tocsin import Episode, InputError
from tocsin.any_result import AnyResult
from tocsin.monitoring.episodes import LINGER_DAYS
from tocsin.periods import Frequency
from tocsin.resuming.state import episodes_of
from tocsin.wording import number, quoted
from tocsin_app.monitors.recipients import queue_notices
from tocsin_app.monitors.standings import Standing
from tocsin_app.store import tables as t
from tocsin_app.store.database import now

DECISIONS = ("acknowledged", "dismissed")
RETURNED = "returned"  # Tocsin's own entry among the decisions: the episode waits again
LONGEST_COMMENT = 2000
LATEST_DECISION = (
    select(t.decisions.c.decision)
    .where(t.decisions.c.episode_id == t.episodes.c.id)
    .order_by(t.decisions.c.id.desc())
    .limit(1)
    .correlate(t.episodes)
    .scalar_subquery()
    .label("decision")
)
WAITING = func.coalesce(LATEST_DECISION, RETURNED) == RETURNED

_GROWTH, _MORE_CASES = 2, 10  # it has grown much: times its pace, and more cases in a week
_ALIKE = 0.1  # of its cases
_PAUSE_DAYS = 3
_OVERNIGHT = timedelta(hours=12)
_FIGURES = ("onset", "last_alarm", "end", "observed", "expected")


def decide(
    connection: Connection, episodes: list[int], decision: str, comment: str, by: str
) -> None:
    if decision not in DECISIONS:
        raise InputError(f"An episode cannot be {quoted(decision)}. Acknowledge or dismiss it.")
    if len(comment) > LONGEST_COMMENT:
        raise InputError(f"The comment is over {LONGEST_COMMENT:,} characters. Shorten it.")
    for episode in episodes:
        _enter(connection, episode, decision, comment.strip(), by)


def record_episodes(
    connection: Connection,
    monitor: int,
    result: AnyResult,
    standings: Mapping[str, Standing],
    *,
    tell: bool,
) -> int:
    """How many are new. Notices are queued in the same transaction, so that none is lost."""
    mine = t.episodes.c.monitor_id == monitor
    recorded = defaultdict(list)
    for row in connection.execute(select(t.episodes, LATEST_DECISION).where(mine)):
        recorded[row.series].append(row)
    connection.execute(update(t.episodes).where(mine).values(withdrawn=True))
    news: list[tuple[int | None, dict[str, Any]]] = []
    for series, episode in episodes_of(result):
        values = {name: getattr(episode, name) for name in _FIGURES} | {"withdrawn": False}
        facts = values | {
            "series": series,
            "first_alarm": episode.first_alarm,
            "kind": episode.kind,
        }
        pace = standings[series].pace if episode.current else 0.0
        same = [row for row in recorded[series] if _is_same(row, episode, result.frequency)]
        if not same:
            entry = facts | {"monitor_id": monitor, "raised_at": now(), "told_pace": pace}
            adding = insert(t.episodes).returning(t.episodes.c.id)
            added = connection.execute(adding, entry | {"observed_before": 0}).scalar_one()
            news.append((added, facts | {"event": "episode"}))
            continue
        # Where revisions have bridged several, the latest that stands carries on.
        row = max(same, key=lambda each: (not each.withdrawn, each.id))
        recorded[series].remove(row)
        event, why = _news_of(row, episode, pace, result.frequency)
        values |= _progress(row, episode, pace, told=bool(event))
        connection.execute(update(t.episodes).where(t.episodes.c.id == row.id).values(values))
        if event:
            news.append((row.id, facts | {"event": event, "why": why}))
            _enter(connection, row.id, RETURNED, why, "Tocsin")
    if tell:
        queue_notices(connection, monitor, news)
    return sum(facts["event"] == "episode" for _, facts in news)


def _is_same(row: Row[Any], episode: Episode, frequency: Frequency) -> bool:
    """One that was dismissed or withdrawn must not swallow a real one that follows it."""
    near = timedelta(frequency.days * frequency.periods_in(LINGER_DAYS))
    if row.withdrawn or row.decision == "dismissed":
        near = timedelta(0)
    if row.withdrawn and abs(episode.observed - row.observed) > _ALIKE * row.observed:
        return False
    return bool(
        row.first_alarm - near <= episode.last_alarm
        and episode.first_alarm <= row.last_alarm + near
    )


def _news_of(row: Row[Any], episode: Episode, pace: float, frequency: Frequency) -> tuple[str, str]:
    more = (pace - row.told_pace) * frequency.periods_in(LINGER_DAYS)
    if row.told_pace and pace >= _GROWTH * row.told_pace and more >= _MORE_CASES:
        return (
            "grown",
            f"It has grown from {number(row.told_pace)} to {number(pace)} a {frequency.unit}.",
        )
    if row.decision == "dismissed":
        if (episode.last_alarm - row.last_alarm).days >= max(_PAUSE_DAYS, 2 * frequency.days):
            return "returned", "It was dismissed, and has alarmed again."
        if _was_corrected(row, episode):
            return "returned", "It was dismissed, but its corrected counts still alarm."
    return "", ""


def _was_corrected(row: Row[Any], episode: Episode) -> bool:
    return bool(episode.observed < row.observed / _GROWTH)


def _progress(row: Row[Any], episode: Episode, pace: float, *, told: bool) -> dict[str, Any]:
    values: dict[str, Any] = {"kind": row.kind or episode.kind}
    if told or not row.told_pace or _was_corrected(row, episode):
        values["told_pace"] = pace
    if episode.observed != row.observed:
        values["changed_at"] = now()
        if row.changed_at is None or now() - row.changed_at > _OVERNIGHT:
            values["observed_before"] = row.observed
    return values


def _enter(connection: Connection, episode: int, decision: str, comment: str, by: str) -> None:
    entry = {"episode_id": episode, "decision": decision, "comment": comment}
    connection.execute(insert(t.decisions), entry | {"at": now(), "by": by})
