"""The body that each kind of webhook asks for. Names stay text: none can mention or link.

Apprise is not used for this. It always calls Slack's and Google's own hosts, which a closed server
reaches only through a relay, and it does not give the reason for a failure.
"""

import html
from collections.abc import Callable
from typing import Any
from urllib.parse import SplitResult

from tocsin_app.monitors.messages import Message

_OPEN = "Open in Tocsin"
_HOSTS = {
    "slack": ("hooks.slack.com", "hooks.slack-gov.com"),
    "teams": ("logic.azure.com", "api.powerplatform.com", "webhook.office.com"),
    "gchat": ("chat.googleapis.com",),
}


def body_for(url: SplitResult, message: Message) -> dict[str, Any]:
    """A service is known by its host, or by a prefix such as slack+https://."""
    if "+" in url.scheme:
        return SERVICES[url.scheme.partition("+")[0]](message)
    for service, hosts in _HOSTS.items():
        if any(f".{url.hostname}".endswith(f".{host}") for host in hosts):
            return SERVICES[service](message)
    text = " ".join([f"{message.subject}.", *message.paragraphs, message.link]).strip()
    return message.fields | {"text": text, "link": message.link}


def _slack(message: Message) -> dict[str, Any]:
    lines = [message.subject, *message.paragraphs, message.link]
    return {"text": html.escape("\n".join(filter(None, lines)), quote=False), "mrkdwn": False}


def _teams(message: Message) -> dict[str, Any]:
    def block(text: str, **style: str) -> dict[str, Any]:  # a TextBlock would read it as Markdown
        return {"type": "RichTextBlock", "inlines": [{"type": "TextRun", "text": text, **style}]}

    card = {
        "$schema": "http://adaptivecards.io/schemas/adaptive-card.json",
        "type": "AdaptiveCard",
        "version": "1.2",
        "body": [block(message.subject, weight="Bolder"), *map(block, message.paragraphs)],
        "actions": [{"type": "Action.OpenUrl", "title": _OPEN, "url": message.link}]
        * bool(message.link),
    }
    kind = "application/vnd.microsoft.card.adaptive"
    return {
        "type": "message",
        "attachments": [{"contentType": kind, "contentUrl": None, "content": card}],
    }


def _google_chat(message: Message) -> dict[str, Any]:
    # Its text has no escapes, and would take <users/all> for a mention.
    text = "\n".join([message.subject, *message.paragraphs]).translate(str.maketrans("<>", "‹›"))
    return {"text": f"{text}\n<{message.link}|{_OPEN}>" if message.link else text}


SERVICES: dict[str, Callable[[Message], dict[str, Any]]] = {
    "slack": _slack,
    "teams": _teams,
    "gchat": _google_chat,
}
