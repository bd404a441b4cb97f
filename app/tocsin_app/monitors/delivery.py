"""Sends one message, by e-mail or to a webhook."""

import base64
import http.client
import json
import os
import smtplib
import ssl
from contextlib import closing
from email.message import EmailMessage
from email.utils import formatdate
from typing import Any
from urllib.parse import SplitResult, unquote, urlsplit

from tocsin_app.monitors.chat import body_for
from tocsin_app.monitors.messages import Message

_TIMEOUT_SECONDS = 15
_MAIL_PORTS = {"smtp": 25, "smtp+starttls": 587, "smtps": 465}


class DeliveryError(Exception):
    """Its text is shown to users, so it holds no address or password."""


def deliver(address: str, message: Message) -> None:
    try:
        (_post if "://" in address else _mail)(address, message)
    except smtplib.SMTPException as error:
        code = getattr(error, "smtp_code", type(error).__name__)
        raise DeliveryError(f"The mail server refused it ({code}).") from None
    except (OSError, http.client.HTTPException, ValueError) as error:
        reason = getattr(error, "strerror", None) or type(error).__name__
        raise DeliveryError(f"The server could not be reached: {reason}.") from None


def _post(address: str, message: Message) -> None:
    """To that address alone: no proxy is asked, and no redirect is followed."""
    url = urlsplit(address)
    headers = {"Content-Type": "application/json", "Idempotency-Key": message.key}
    if url.username:
        headers["Authorization"] = f"Basic {_encoded(':'.join(_credentials(url)))}"
    secure = url.scheme.endswith("https")
    kind = http.client.HTTPSConnection if secure else http.client.HTTPConnection
    with closing(kind(str(url.hostname), url.port, timeout=_TIMEOUT_SECONDS)) as connection:
        target = (url.path or "/") + (f"?{url.query}" if url.query else "")
        connection.request("POST", target, json.dumps(body_for(url, message)), headers)
        if not 200 <= (status := connection.getresponse().status) < 300:
            raise DeliveryError(f"The webhook answered with status {status}.")


def _mail(address: str, message: Message) -> None:
    url = urlsplit(os.environ.get("TOCSIN_SMTP_URL", ""))
    if url.scheme not in _MAIL_PORTS or not url.hostname:
        raise DeliveryError("No mail server is set. Set TOCSIN_SMTP_URL, such as smtp://mail:25.")
    letter = EmailMessage()
    letter["From"] = os.environ.get("TOCSIN_MAIL_FROM") or "tocsin@localhost"
    letter["To"], letter["Subject"] = address, message.subject
    letter["Date"], letter["Message-ID"] = formatdate(), f"<{message.key}@tocsin.invalid>"
    letter.set_content("\n\n".join([f"{message.subject}.", *message.paragraphs, message.link]))
    where: dict[str, Any] = {
        "host": url.hostname,
        "port": url.port or _MAIL_PORTS[url.scheme],
        "timeout": _TIMEOUT_SECONDS,
    }
    context = ssl.create_default_context()
    secure = url.scheme == "smtps"
    with smtplib.SMTP_SSL(context=context, **where) if secure else smtplib.SMTP(**where) as server:
        server.ehlo_or_helo_if_needed()
        if url.scheme == "smtp" and url.username and server.has_extn("starttls"):
            # Opportunistic (RFC 7435): a relay with a certificate of its own must keep working.
            context.check_hostname, context.verify_mode = False, ssl.CERT_NONE
            server.starttls(context=context)
        elif url.scheme == "smtp+starttls":
            server.starttls(context=context)
        if url.username:
            _sign_in(server, *_credentials(url))
        server.send_message(letter)


def _sign_in(server: smtplib.SMTP, user: str, password: str) -> None:
    if (user + password).isascii():
        server.login(user, password)
        return
    server.ehlo_or_helo_if_needed()  # smtplib's own login can encode only ASCII
    if "PLAIN" in server.esmtp_features.get("auth", "").upper().split():
        code, answer = server.docmd("AUTH PLAIN", _encoded(f"\0{user}\0{password}"))
    else:
        code, answer = server.docmd("AUTH LOGIN", _encoded(user))
        if code == 334:
            code, answer = server.docmd(_encoded(password))
    if code != 235:
        raise smtplib.SMTPAuthenticationError(code, answer)


def _credentials(url: SplitResult) -> tuple[str, str]:
    return unquote(url.username or ""), unquote(url.password or "")


def _encoded(text: str) -> str:
    return base64.b64encode(text.encode()).decode()
