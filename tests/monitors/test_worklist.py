from datetime import timedelta

from tests.monitors.desk import past, regions, table
from tocsin_app.monitors import Monitors, episodes, worklist
from tocsin_app.store.database import Database, now

TODAY = 90


def signals():
    return worklist.signals(Database(), Monitors(Database()).overview())


def test_signals_are_ranked_by_their_size_and_sink_when_acknowledged(desk, monkeypatch):
    desk.save(regions(last=TODAY - 2, A=10, B=2000))
    desk.save(past(), name="Old")
    desk.update(table({"A": [500], "B": [2900]}, TODAY - 1))
    found = signals()
    assert [(each.series, each.kind) for each in found] == [
        ("A", "alarm"), ("Total", "alarm"), ("B", "alarm"), ("", "silent"),
    ]  # fmt: skip
    assert (found[0].observed, round(found[0].expected), found[0].news) == (500, 10, "new")

    worklist.acknowledge(Database(), [found[0].key, found[3].key], "Rang them", by="ana")
    tomorrow = now() + timedelta(hours=25)
    for module in (worklist, episodes):
        monkeypatch.setattr(module, "now", lambda: tomorrow)
    desk.update(table({"A": [400], "B": [2900]}, TODAY))
    assert [(each.series, each.acknowledged, each.news, each.more_cases) for each in signals()] == [
        ("Total", False, "", 3300), ("B", False, "", 2900), ("A", True, "", 400), ("", True, "", 0),
    ]  # fmt: skip
    assert desk.record("decisions")[-1]["comment"] == "Rang them"
