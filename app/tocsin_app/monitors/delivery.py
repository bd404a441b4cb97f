"""Sends one notice, by e-mail or to a webhook."""

import http.client
import json
import os
import smtplib
import ssl
from contextlib import closing
from email.message import EmailMessage
from email.utils import formatdate
from typing import Any
from urllib.parse import unquote, urlsplit

from tocsin.monitoring.episodes import KIND_WORDS
from tocsin.nouns import how_many
from tocsin.wording import long_date, number

_TIMEOUT_SECONDS = 15


class DeliveryError(Exception):
    """Its text is shown to users, so it holds no address or password."""


def deliver(notice: Any) -> None:
    try:
        (_post if "://" in notice.address else _mail)(notice)
    except smtplib.SMTPException as error:
        code = getattr(error, "smtp_code", type(error).__name__)
        raise DeliveryError(f"The mail server refused it ({code}).") from None
    except (OSError, http.client.HTTPException, ValueError) as error:
        reason = getattr(error, "strerror", None) or type(error).__name__
        raise DeliveryError(f"The server could not be reached: {reason}.") from None


def _subject(notice: Any) -> str:
    what = ", ".join(filter(None, [notice.name, notice.series]))
    return " ".join(f"Tocsin alarm: {what}{' (simulated data)' * bool(notice.simulated)}".split())


def _text(notice: Any) -> str:
    why = f", for {KIND_WORDS[notice.kind]}" if notice.kind in KIND_WORDS else ""
    return (
        f"{_subject(notice)}. The first alarm was on {long_date(notice.first_alarm)}{why}. Since "
        f"{long_date(notice.onset)}: {how_many(notice.observed, notice.counted)} against "
        f"{number(notice.expected)} expected. {os.environ.get('TOCSIN_PUBLIC_URL', '')}"
    ).strip()


def _key(notice: Any) -> str:
    """The same on a retry, so that a receiver can drop one that it already has."""
    return f"tocsin-{notice.id}-{notice.first_alarm}"


def _post(notice: Any) -> None:
    """To that address alone: no proxy is asked, and no redirect is followed."""
    url = urlsplit(notice.address)
    names = ("series", "onset", "first_alarm", "last_alarm", "observed", "expected", "simulated")
    body = {"monitor": notice.name, "text": _text(notice)} | {
        name: getattr(notice, name) for name in names
    }
    kind = http.client.HTTPSConnection if url.scheme == "https" else http.client.HTTPConnection
    with closing(kind(url.hostname, url.port, timeout=_TIMEOUT_SECONDS)) as connection:
        headers = {"Content-Type": "application/json", "Idempotency-Key": _key(notice)}
        target = (url.path or "/") + (f"?{url.query}" if url.query else "")
        connection.request("POST", target, json.dumps(body, default=str), headers)
        if not 200 <= (status := connection.getresponse().status) < 300:
            raise DeliveryError(f"The webhook answered with status {status}.")


def _mail(notice: Any) -> None:
    url = urlsplit(os.environ.get("TOCSIN_SMTP_URL", ""))
    ports = {"smtp": 25, "smtp+starttls": 587, "smtps": 465}
    if url.scheme not in ports or not url.hostname:
        raise DeliveryError("No mail server is set. Set TOCSIN_SMTP_URL, such as smtp://mail:25.")
    message = EmailMessage()
    message["From"] = os.environ.get("TOCSIN_MAIL_FROM") or "tocsin@localhost"
    message["To"], message["Subject"] = notice.address, _subject(notice)
    message["Date"], message["Message-ID"] = formatdate(), f"<{_key(notice)}@tocsin.invalid>"
    message.set_content(_text(notice))
    where: dict[str, Any] = {
        "host": url.hostname,
        "port": url.port or ports[url.scheme],
        "timeout": _TIMEOUT_SECONDS,
    }
    secure = url.scheme == "smtps"
    with (
        smtplib.SMTP_SSL(context=ssl.create_default_context(), **where)
        if secure
        else smtplib.SMTP(**where) as server
    ):
        if url.scheme == "smtp+starttls":
            server.starttls(context=ssl.create_default_context())
        if url.username:
            server.login(unquote(url.username), unquote(url.password or ""))
        server.send_message(message)
