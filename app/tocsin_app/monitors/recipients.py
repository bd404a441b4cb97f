"""Who is told of which monitors, and when."""

import json
import re
import uuid
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from typing import Any
from urllib.parse import urlsplit

from sqlalchemy import Connection, delete, insert, select

from tocsin import InputError
from tocsin.wording import quoted
from tocsin_app.monitors.chat import SERVICES
from tocsin_app.monitors.names import find
from tocsin_app.store import tables as t
from tocsin_app.store.database import Database, now

_SCHEMES = [
    prefix + web for prefix in ("", *(f"{s}+" for s in SERVICES)) for web in ("http", "https")
]


@dataclass(frozen=True)
class Recipient:
    address: str
    monitor: str | None  # none is every monitor
    digest_hour: int | None

    @property
    def terms(self) -> str:
        parts = [f"only “{self.monitor}”"] * (self.monitor is not None)
        if self.digest_hour is not None:
            parts.append(f"one digest at {self.digest_hour:02}:00")
        return ", ".join(parts)


@dataclass(frozen=True)
class Recipients:
    database: Database

    def all(self) -> list[Recipient]:
        query = select(t.recipients.c.address, t.monitors.c.name, t.recipients.c.digest_hour)
        with self.database.reading() as connection:
            rows = connection.execute(query.outerjoin(t.monitors).order_by(t.recipients.c.id))
            return [Recipient(*row) for row in rows]

    def add(self, address: str, monitor: str | None = None, digest_hour: int | None = None) -> None:
        """An e-mail address, or a webhook's URL. Adding it again changes its digest."""
        if not _is_address(address := address.strip()):
            raise InputError(
                f"{quoted(address)} is not an address. Give one such as duty@example.org or "
                "https://example.org/hook."
            )
        if digest_hour is not None and not 0 <= digest_hour < 24:
            raise InputError(f"A digest cannot be sent at hour {digest_hour}. Give 0 to 23.")
        with self.database.writing() as connection:
            own = find(connection, monitor).id if monitor else None
            same = (t.recipients.c.address == address) & (t.recipients.c.monitor_id == own)
            connection.execute(delete(t.recipients).where(same))
            row = {"address": address, "monitor_id": own, "digest_hour": digest_hour}
            connection.execute(insert(t.recipients), row)

    def remove(self, address: str, monitor: str | None = None) -> None:
        """From one monitor, or else altogether, with the notices that still wait for it."""
        with self.database.writing() as connection:
            listed = t.recipients.c.address == address
            if monitor:
                listed &= t.recipients.c.monitor_id == find(connection, monitor).id
            if not connection.execute(delete(t.recipients).where(listed)).rowcount:
                raise InputError(f"{quoted(address)} is not a recipient. Check the list.")
            wanted = select(t.recipients).where(
                t.recipients.c.address == address,
                t.recipients.c.monitor_id.is_(None)
                | (t.recipients.c.monitor_id == t.notices.c.monitor_id),
            )
            waiting = t.notices.c.sent_at.is_(None) & (t.notices.c.address == address)
            connection.execute(delete(t.notices).where(waiting, ~wanted.exists()))


def queue_notices(
    connection: Connection, monitor: int, news: Sequence[tuple[int | None, dict[str, Any]]]
) -> None:
    """`news` has the facts of each, after its episode if it has one."""
    own = t.recipients.c.monitor_id
    query = select(*t.recipients.c["address", "digest_hour"]).where(
        own.is_(None) | (own == monitor)
    )
    hours = {row.address: row.digest_hour for row in connection.execute(query.order_by(own))}
    rows = [
        {
            "monitor_id": monitor,
            "episode_id": episode,
            "address": address,
            "key": f"tocsin-{uuid.uuid4()}",
            "facts": json.loads(json.dumps(facts, default=str)),
            "in_digest": hour is not None,
            "attempts": 0,
            "due_at": now() if hour is None else _next(hour),
        }
        for episode, facts in news
        for address, hour in hours.items()
    ]
    if rows:
        connection.execute(insert(t.notices), rows)


def _next(hour: int) -> datetime:
    """In UTC, when the server's clock next shows this hour."""
    local = now().replace(tzinfo=UTC).astimezone().replace(tzinfo=None)
    due = local.replace(hour=hour, minute=0, second=0)
    return (due if due > local else due + timedelta(1)).astimezone(UTC).replace(tzinfo=None)


def _is_address(address: str) -> bool:
    if not (address.isascii() and address.isprintable()) or " " in address or len(address) > 2000:
        return False
    if "://" not in address:
        return bool(re.fullmatch(r"[\w.+'-]+@[\w-]+(\.[\w-]+)*", address))
    try:
        url = urlsplit(address)
        return url.scheme in _SCHEMES and bool(url.hostname) and url.port != 0
    except ValueError:
        return False
