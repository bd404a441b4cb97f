import json
import threading
from datetime import timedelta
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

import tocsin
from tests.monitors.conftest import days
from tocsin_app.monitors import Notices, notices


def test_a_failed_notice_is_shown_and_retried_and_sent_once(monitors, monkeypatch):
    statuses, received = [200, 500], []

    class Hook(BaseHTTPRequestHandler):
        def do_POST(self):
            received.append(json.loads(self.rfile.read(int(self.headers["Content-Length"]))))
            self.send_response(statuses.pop())
            self.end_headers()

    queue = Notices(monitors.database)
    with HTTPServer(("127.0.0.1", 0), Hook) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        queue.add_recipient(f"http://127.0.0.1:{server.server_port}/secret")
        monitors.update("Ward", days(11, 200), by="tester")
        assert [queue.send_due(), queue.send_due()] == [(0, 1), (0, 0)]
        assert monitors.summary("Ward").failed_notices == 1
        shown = monitors.history("Ward").notices.to_csv()
        assert ("status 500" in shown, "secret" in shown) == (True, False)

        later = notices.now() + timedelta(minutes=2)
        monkeypatch.setattr(notices, "now", lambda: later)
        monitors.update("Ward", days(12, 200), by="tester")
        assert [queue.send_due(), queue.send_due()] == [(1, 0), (0, 0)]
        server.shutdown()
    assert [notice["first_alarm"] for notice in received] == ["2020-03-11"] * 2
    assert monitors.summary("Ward").failed_notices == 0


@pytest.mark.parametrize("address", ["duty", "a@b\nBcc: c@d", "file:///x", "http://", "http://a:b"])
def test_only_addresses_are_recipients(empty, address):
    with pytest.raises(tocsin.InputError, match="is not an address"):
        Notices(empty.database).add_recipient(address)
