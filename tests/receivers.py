"""A webhook and a mail server on loopback, which keep what they are sent."""

import json
import queue
import threading
from contextlib import contextmanager
from email import message_from_bytes, policy
from http.server import BaseHTTPRequestHandler, HTTPServer
from types import SimpleNamespace

from aiosmtpd.controller import Controller

from tests.install.serving import free_port


@contextmanager
def webhook(accepts=lambda body: True):
    """`statuses` are answered first, the last one first. A body that it refuses gets 400."""
    hook = SimpleNamespace(received=queue.Queue(), headers=[], statuses=[])

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            body = json.loads(self.rfile.read(int(self.headers["Content-Length"])))
            status = hook.statuses.pop() if hook.statuses else 200 if accepts(body) else 400
            hook.headers.append(self.headers)
            if status == 200:
                hook.received.put(body)
            self.send_response(status)
            self.end_headers()

        def log_message(self, *_):
            pass

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=[0.02], daemon=True).start()
        hook.url = f"http://127.0.0.1:{server.server_port}/secret"
        hook.take = lambda: [hook.received.get() for _ in range(hook.received.qsize())]
        yield hook
        server.shutdown()


@contextmanager
def mail_server(**options):
    received = queue.Queue()

    async def keep(server, session, envelope):
        letter = message_from_bytes(envelope.content, policy=policy.default)
        text = " ".join(letter.get_content().split())
        received.put(SimpleNamespace(to=envelope.rcpt_tos, subject=letter["Subject"], text=text))
        return "250 OK"

    handler = SimpleNamespace(handle_DATA=keep)
    server = Controller(handler, hostname="127.0.0.1", port=free_port(), **options)
    server.start()
    try:
        yield SimpleNamespace(url=f"smtp://127.0.0.1:{server.port}", received=received)
    finally:
        server.stop()


# Each takes only the shape that its service documents for an incoming webhook.
def slack_accepts(body):
    text = body.get("text", "").replace("&amp;", "").replace("&lt;", "").replace("&gt;", "")
    return set(body) <= {"text", "blocks", "mrkdwn"} and text and not set(text) & set("&<>")


def google_chat_accepts(body):
    return set(body) == {"text"} and len(body["text"].encode()) < 32_000


def teams_accepts(body):
    if body.get("type") != "message" or len(body.get("attachments", ())) != 1:
        return False
    attachment = body["attachments"][0]
    card = attachment["content"]
    return (
        attachment["contentType"] == "application/vnd.microsoft.card.adaptive"
        and (card["type"], card["version"]) == ("AdaptiveCard", "1.2")
        and all(run["type"] == "TextRun" for block in card["body"] for run in block["inlines"])
        and all(action["url"].startswith("http") for action in card["actions"])
    )


CHATS = {"slack": slack_accepts, "teams": teams_accepts, "gchat": google_chat_accepts}
