"""Episodes on record: which are new, which are old ones moved, and which need another look."""

from collections import defaultdict
from collections.abc import Mapping
from datetime import timedelta
from typing import Any

from sqlalchemy import Connection, Row, func, insert, select, update

from tocsin import Episode, Frequency, InputError
from tocsin.monitoring.episodes import LINGER_DAYS
from tocsin.status.severity import rank
from tocsin.system import AnyResult, system_of
from tocsin.wording import number, quoted
from tocsin_app.monitors.recipients import News, queue_notices
from tocsin_app.monitors.standings import Gravity, Standing, past_gravity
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
    for known in connection.execute(select(t.episodes, LATEST_DECISION).where(mine)):
        recorded[known.series].append(known)
    connection.execute(update(t.episodes).where(mine).values(withdrawn=True))
    news: list[News] = []
    for series, episode in system_of(result).distinct_episodes():
        values = {name: getattr(episode, name) for name in _FIGURES} | {"withdrawn": False}
        facts = values | {
            "series": series,
            "first_alarm": episode.first_alarm,
            "kind": episode.kind,
        }
        same = [row for row in recorded[series] if _is_same(row, episode, result.frequency)]
        # Where revisions have bridged several, the latest that stands carries on.
        row = max(same, key=lambda each: (not each.withdrawn, each.id), default=None)
        gravity = Gravity(None, episode.kind == "rule", 0)
        if episode.current:
            gravity = standings[series].gravity
        elif tell and (row is None or episode.last_alarm > row.last_alarm):
            gravity = past_gravity(result, series, episode)
        if row is None:
            entry = facts | {"monitor_id": monitor, "raised_at": now(), "observed_before": 0}
            entry |= {"told_pace": gravity.pace, "severity": gravity.severity}
            adding = insert(t.episodes).returning(t.episodes.c.id)
            added = connection.execute(adding, entry | {"reached_rule": gravity.rule}).scalar_one()
            facts |= {"event": "episode", "severity": gravity.severity, "rule": gravity.rule}
            news.append(News(facts, added))
            continue
        recorded[series].remove(row)
        event, why = _news_of(row, episode, gravity, result.frequency)
        values |= _progress(row, episode, gravity, told=bool(event))
        connection.execute(update(t.episodes).where(t.episodes.c.id == row.id).values(values))
        if event:
            facts |= {"severity": values["severity"], "rule": values["reached_rule"]}
            news.append(News(facts | {"event": event, "why": why}, row.id))
            _enter(connection, row.id, RETURNED, why, "Tocsin")
    if tell:
        queue_notices(connection, monitor, news)
    return sum(each.facts["event"] == "episode" for each in news)


def grade_ungraded(connection: Connection, monitor: int, standings: Mapping[str, Standing]) -> None:
    """Earlier formats kept no severity. An open episode takes today's, so that a rise is news."""
    query = select(t.episodes).where(t.episodes.c.monitor_id == monitor, ~t.episodes.c.withdrawn)
    latest = {
        row.series: row for row in connection.execute(query.order_by(t.episodes.c.last_alarm))
    }
    for series, row in latest.items():
        standing = standings.get(series)
        if row.severity is None and standing and standing.assessment == "alarm":
            grading = update(t.episodes).where(t.episodes.c.id == row.id)
            connection.execute(grading.values(severity=standing.severity))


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


def _news_of(
    row: Row[Any], episode: Episode, gravity: Gravity, frequency: Frequency
) -> tuple[str, str]:
    """Its event, and why. One notice says all that has got worse."""
    worse = []
    if gravity.rule and not row.reached_rule:
        worse.append("It has reached the count of its rule.")
    if row.severity and rank(gravity.severity) > rank(row.severity):
        worse.append(f"Its severity has risen from {row.severity} to {gravity.severity}.")
    told, pace = row.told_pace, gravity.pace
    more = (pace - told) * frequency.periods_in(LINGER_DAYS)
    if told and pace >= _GROWTH * told and more >= _MORE_CASES:
        grown = f"It has grown from {number(told)} to {number(pace)} a {frequency.unit}."
        return "grown", " ".join([grown, *worse])
    if row.decision == "dismissed":
        if (episode.last_alarm - row.last_alarm).days >= max(_PAUSE_DAYS, 2 * frequency.days):
            return "returned", " ".join(["It was dismissed, and has alarmed again.", *worse])
        if _was_corrected(row, episode):
            why = "It was dismissed, but its corrected counts still alarm."
            return "returned", " ".join([why, *worse])
    return ("escalated", " ".join(worse)) if worse else ("", "")


def _was_corrected(row: Row[Any], episode: Episode) -> bool:
    return bool(episode.observed < row.observed / _GROWTH)


def _progress(row: Row[Any], episode: Episode, gravity: Gravity, *, told: bool) -> dict[str, Any]:
    values: dict[str, Any] = {
        "kind": row.kind or episode.kind,
        "severity": max(row.severity, gravity.severity, key=rank),
        "reached_rule": row.reached_rule or gravity.rule,
    }
    if told or not row.told_pace or _was_corrected(row, episode):
        values["told_pace"] = gravity.pace
    if episode.observed != row.observed:
        values["changed_at"] = now()
        if row.changed_at is None or now() - row.changed_at > _OVERNIGHT:
            values["observed_before"] = row.observed
    return values


def _enter(connection: Connection, episode: int, decision: str, comment: str, by: str) -> None:
    entry = {"episode_id": episode, "decision": decision, "comment": comment}
    connection.execute(insert(t.decisions), entry | {"at": now(), "by": by})
