"""A monitor's state into the store and out of it, with the earlier states that an undo needs."""

from dataclasses import asdict, dataclass, replace
from typing import Any, Self

from sqlalchemy import Connection, Row, delete, insert, select, update

from tocsin import Counts, InputError
from tocsin.delays.lateness import Lateness
from tocsin.system import AnyResult
from tocsin.updates.state import fits_of
from tocsin_app.monitors.conditions import record_conditions
from tocsin_app.monitors.episodes import grade_ungraded
from tocsin_app.monitors.names import find
from tocsin_app.monitors.recipients import queue_notices
from tocsin_app.monitors.standings import Standing, standings_of
from tocsin_app.monitors.state import State
from tocsin_app.monitors.summary import summary_values
from tocsin_app.store import tables as t

UNDOABLE = 30  # of a monitor's latest changes


@dataclass(frozen=True, eq=False)
class Loaded:
    row: Row[Any]
    stored: Row[Any]

    def state(self) -> State:
        return State.unpack(
            self.row.definition, self.stored._mapping, self.row.summary["frequency"]
        )


@dataclass(frozen=True, eq=False)
class Analysed:
    """Ready to be written, so that the transaction is short."""

    result: AnyResult
    standings: dict[str, Standing]
    row: dict[str, Any]
    contents: dict[str, Any]

    @classmethod
    def of(cls, state: State, result: AnyResult) -> Self:
        state = replace(state, fits=fits_of(result))
        standings = standings_of(result, max(state.provisional, _filling_in(state.feed.timed)))
        summary = summary_values(state.feed, result, state.provisional)
        plain = {name: asdict(each) for name, each in standings.items()}
        row = {"definition": state.definition(), "summary": summary}
        return cls(result, standings, row, {**state.packed(), "standings": plain})


def _filling_in(counts: Counts) -> int:
    """The last periods, if reports are known to come late but not yet how many: no collapse."""
    if not (late := counts.arrivals and Lateness.of(counts.combined())) or late.estimate:
        return 0
    return min(late.triangle.longest, counts.frequency.periods_in(7) + 1)


def load(connection: Connection, name: str) -> Loaded:
    row = find(connection, name)
    columns = t.contents.c["counts", "fits", "received"]
    stored = connection.execute(select(*columns).where(t.contents.c.monitor_id == row.id)).one()
    return Loaded(row, stored)


def create(connection: Connection, name: str, new: Analysed) -> int:
    row = new.row | {"name": name, "version": 1}
    monitor: int = connection.execute(
        insert(t.monitors).returning(t.monitors.c.id), row
    ).scalar_one()
    connection.execute(insert(t.contents), new.contents | {"monitor_id": monitor})
    record_conditions(connection, monitor, new.row["summary"], new.standings)
    return monitor


def overwrite(connection: Connection, old: Loaded, new: Analysed) -> bool:
    """False, with nothing written, if another change has landed since `old` was loaded."""
    if not _write(connection, old, new, old.row.version + 1):
        return False
    news = record_conditions(connection, old.row.id, new.row["summary"], new.standings)
    queue_notices(connection, old.row.id, news)
    return True


def reassess(connection: Connection, old: Loaded, new: Analysed) -> None:
    """The counts are as they were, so what they show is no news. Only silence comes with time."""
    if _write(connection, old, new, old.row.version):
        grade_ungraded(connection, old.row.id, new.standings)
        news = record_conditions(connection, old.row.id, new.row["summary"], new.standings)
        silence = [each for each in news if each.facts["event"] == "silent"]
        queue_notices(connection, old.row.id, silence)


def _write(connection: Connection, old: Loaded, new: Analysed, version: int) -> bool:
    monitor = old.row.id
    unchanged = (t.monitors.c.id == monitor) & (t.monitors.c.version == old.row.version)
    values = new.row | {"version": version}
    if not connection.execute(update(t.monitors).where(unchanged).values(values)).rowcount:
        return False
    connection.execute(
        update(t.contents).where(t.contents.c.monitor_id == monitor).values(new.contents)
    )
    return True


def keep_for_undo(connection: Connection, change: int, old: Loaded, new: Analysed) -> None:
    earlier = dict(old.stored._mapping) | {"update_id": change, "definition": old.row.definition}
    if old.stored.fits == new.contents["fits"]:
        earlier["fits"] = None
    connection.execute(insert(t.earlier_contents), earlier)
    too_old = _undoable(old.row.id).with_only_columns(t.earlier_contents.c.id).offset(UNDOABLE)
    connection.execute(delete(t.earlier_contents).where(t.earlier_contents.c.id.in_(too_old)))


def before_last_change(connection: Connection, now: Loaded) -> tuple[Row[Any], State]:
    """The last change that still stands, and the state that it replaced."""
    if (change := connection.execute(_undoable(now.row.id).limit(1)).first()) is None:
        raise InputError(
            f"There is no update to undo. The last {UNDOABLE} can be, back to when the monitor was "
            "saved or imported. To correct an older one, send the right counts with force."
        )
    stored = dict(change._mapping) | {"fits": change.fits or now.stored.fits}
    return change, State.unpack(change.definition, stored, now.row.summary["frequency"])


def mark_undone(connection: Connection, change: Row[Any]) -> None:
    connection.execute(delete(t.earlier_contents).where(t.earlier_contents.c.id == change.id))
    connection.execute(
        update(t.updates).where(t.updates.c.id == change.update_id).values(undone=True)
    )


def _undoable(monitor: int) -> Any:
    return (
        select(t.earlier_contents, *t.updates.c["at", "by", "change"])
        .join(t.updates)
        .where(t.updates.c.monitor_id == monitor)
        .order_by(t.updates.c.id.desc())
    )
