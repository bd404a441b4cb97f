"""The queue of notices. Each is tried until it is sent."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import timedelta
from typing import Any

from sqlalchemy import Row, select, update

from tocsin import InputError
from tocsin.wording import quoted
from tocsin_app.monitors.conditions import check_for_silence
from tocsin_app.monitors.delivery import DeliveryError, deliver
from tocsin_app.monitors.messages import digest_of, message_of, trial_message
from tocsin_app.monitors.recipients import Recipients
from tocsin_app.store import tables as t
from tocsin_app.store.database import Database, now

_LEASE = timedelta(minutes=5)  # after this, a notice whose sender died is tried again
_LONGEST_WAIT_MINUTES = 360


@dataclass(frozen=True)
class Notices:
    database: Database

    def send_due(self) -> tuple[int, int]:
        """How many messages were sent, and how many failed. Many processes may call it at once."""
        check_for_silence(self.database)
        sent = failed = 0
        down: dict[str, str] = {}  # so that a dead server costs one timeout, not one a notice
        while notices := self._claim():
            first = notices[0]
            try:
                if first.address in down:
                    raise DeliveryError(down[first.address])
                deliver(first.address, digest_of(notices) if first.in_digest else message_of(first))
                outcome: dict[str, Any] = {"sent_at": now(), "problem": None}
                sent += 1
            except DeliveryError as error:
                wait = timedelta(minutes=min(2 ** min(first.attempts, 20), _LONGEST_WAIT_MINUTES))
                outcome = {
                    "due_at": now() + wait,
                    "problem": down.setdefault(first.address, str(error)),
                }
                failed += 1
            with self.database.writing() as connection:
                connection.execute(_updating(notices).values(outcome))
        return sent, failed

    def send_test(self, address: str) -> None:
        if address not in [each.address for each in Recipients(self.database).all()]:
            raise InputError(f"{quoted(address)} is not a recipient. Add it first.")
        try:
            deliver(address, trial_message())
        except DeliveryError as error:
            raise InputError(f"The test notice failed. {error}") from None

    def _claim(self) -> Sequence[Row[Any]]:
        """The next that is due; or, if it is for a digest, all of that digest."""
        simulated = t.monitors.c.definition["simulated"].as_boolean().label("simulated")
        noun = t.monitors.c.definition["method", "settings", "counted"].as_string().label("counted")
        own_episode = t.episodes.c.id == t.notices.c.episode_id
        due = (
            select(t.notices, t.episodes.c.withdrawn, t.monitors.c.name, simulated, noun)
            .select_from(t.notices.join(t.monitors).outerjoin(t.episodes, own_episode))
            .where(t.notices.c.sent_at.is_(None), t.notices.c.due_at <= now())
            .order_by(t.notices.c.id)
        )
        with self.database.reading() as connection:  # usually none is due, and no lock is taken
            if connection.execute(due.limit(1)).first() is None:
                return []
        with self.database.writing() as connection:
            notices = connection.execute(due.limit(1)).all()
            if notices and notices[0].in_digest:
                together = t.notices.c.in_digest & (t.notices.c.address == notices[0].address)
                notices = connection.execute(due.where(together)).all()
            claim = {"attempts": t.notices.c.attempts + 1, "due_at": now() + _LEASE}
            connection.execute(_updating(notices).values(claim))
        return notices


def _updating(notices: Sequence[Row[Any]]) -> Any:
    return update(t.notices).where(t.notices.c.id.in_([each.id for each in notices]))
