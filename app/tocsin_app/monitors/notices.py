"""The queue of notices: one for each new episode and address, retried until it is sent."""

import re
from dataclasses import dataclass
from datetime import timedelta
from typing import Any
from urllib.parse import urlsplit

from sqlalchemy import Row, delete, insert, select, update

from tocsin import InputError
from tocsin.wording import quoted
from tocsin_app.monitors.delivery import DeliveryError, deliver
from tocsin_app.store import tables as t
from tocsin_app.store.database import Database, now

_LEASE = timedelta(minutes=5)  # after this, a notice whose sender died is tried again
_LONGEST_WAIT_MINUTES = 360


@dataclass(frozen=True)
class Notices:
    database: Database

    def recipients(self) -> list[str]:
        with self.database.reading() as connection:
            return list(connection.scalars(select(t.recipients.c.address).order_by("id")))

    def add_recipient(self, address: str) -> None:
        """An e-mail address, or a webhook's URL."""
        if not _is_address(address := address.strip()):
            raise InputError(
                f"{quoted(address)} is not an address. Give one such as duty@example.org or "
                "https://example.org/hook."
            )
        with self.database.writing() as connection:
            connection.execute(insert(t.recipients).prefix_with("OR IGNORE"), {"address": address})

    def remove_recipient(self, address: str) -> None:
        """With the notices that still wait for it."""
        with self.database.writing() as connection:
            if not connection.execute(
                delete(t.recipients).where(t.recipients.c.address == address)
            ).rowcount:
                raise InputError(f"{quoted(address)} is not a recipient. Check the list.")
            waiting = t.notices.c.sent_at.is_(None) & (t.notices.c.address == address)
            connection.execute(delete(t.notices).where(waiting))

    def send_due(self) -> tuple[int, int]:
        """How many were sent, and how many failed. Any number of processes may call it at once."""
        sent = failed = 0
        down: dict[str, str] = {}  # so that a dead server costs one timeout, not one a notice
        while (notice := self._claim()) is not None:
            try:
                if notice.address in down:
                    raise DeliveryError(down[notice.address])
                deliver(notice)
                outcome: dict[str, Any] = {"sent_at": now(), "problem": None}
                sent += 1
            except DeliveryError as error:
                wait = timedelta(minutes=min(2 ** min(notice.attempts, 20), _LONGEST_WAIT_MINUTES))
                outcome = {
                    "due_at": now() + wait,
                    "problem": down.setdefault(notice.address, str(error)),
                }
                failed += 1
            with self.database.writing() as connection:
                connection.execute(
                    update(t.notices).where(t.notices.c.id == notice.id).values(outcome)
                )
        return sent, failed

    def _claim(self) -> Row[Any] | None:
        about = t.episodes.c["series", "onset", "first_alarm", "last_alarm", "observed", "expected"]
        simulated = t.monitors.c.definition["simulated"].as_boolean().label("simulated")
        noun = t.monitors.c.definition["method", "settings", "counted"].as_string().label("counted")
        due = (
            select(t.notices, *about, t.episodes.c.kind, t.monitors.c.name, simulated, noun)
            .select_from(t.notices.join(t.episodes).join(t.monitors))
            .where(t.notices.c.sent_at.is_(None), t.notices.c.due_at <= now())
            .order_by(t.notices.c.id)
            .limit(1)
        )
        with self.database.reading() as connection:  # usually none is due, and no lock is taken
            if connection.execute(due).first() is None:
                return None
        with self.database.writing() as connection:
            if (notice := connection.execute(due).first()) is not None:
                claim = {"attempts": notice.attempts + 1, "due_at": now() + _LEASE}
                connection.execute(
                    update(t.notices).where(t.notices.c.id == notice.id).values(claim)
                )
        return notice


def _is_address(address: str) -> bool:
    if not (address.isascii() and address.isprintable()) or " " in address or len(address) > 2000:
        return False
    if "://" not in address:
        return bool(re.fullmatch(r"[\w.+'-]+@[\w-]+(\.[\w-]+)*", address))
    try:
        url = urlsplit(address)
        return url.scheme in ("http", "https") and bool(url.hostname) and url.port != 0
    except ValueError:
        return False
