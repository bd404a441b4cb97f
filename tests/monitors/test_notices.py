import json
import threading
from datetime import timedelta
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

import tocsin
from tests.monitors.conftest import BASELINE, FRAME, days
from tocsin_app.monitors import Notices, delivery, notices
from tocsin_app.report import html_report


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


def test_a_notice_and_the_printed_record_say_what_is_counted_and_the_excess(empty, monkeypatch):
    counts, texts = tocsin.read(FRAME), []
    result = tocsin.monitor(counts, baseline=BASELINE, charts="LR", counted="deaths")
    empty.save("Ward", counts, result, by="tester")
    monkeypatch.setattr(delivery, "_mail", lambda notice: texts.append(delivery._text(notice)))
    Notices(empty.database).add_recipient("duty@example.org")
    empty.update("Ward", days(11, 200), by="tester")
    Notices(empty.database).send_due()
    assert " deaths against " in texts[0]

    result = empty.open("Ward").result
    report = html_report(result, "Ward", history=empty.history("Ward"))
    assert "deaths a day" in report
    assert f">+{result.episodes[-1].excess:.0f}<" in report
