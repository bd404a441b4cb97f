"""A morning on simulated counts: the worklist, a wrong file, an undo, and who is told."""

from contextlib import ExitStack

import pytest
from playwright.sync_api import expect
from sqlalchemy import update

import tocsin
from tests import receivers
from tests.browser.accessibility import barriers
from tests.monitors.desk import past, regions, table
from tocsin_app.monitors import Recipients
from tocsin_app.store import tables
from tocsin_app.store.database import now

TODAY = 90
SETTINGS = {"charts": "LR", "calibration": "independent"}


@pytest.fixture
def chats():
    with ExitStack() as stack:
        yield {
            service: stack.enter_context(receivers.webhook(accepts))
            for service, accepts in receivers.CHATS.items()
        }


def save(monitors, name, frame):
    counts = tocsin.read(frame)
    analyse = tocsin.monitor_groups if counts.groups else tocsin.monitor
    result = analyse(counts, baseline=(counts.start, counts.dates[-20].date()), **SETTINGS)
    monitors.save(name, counts, result, by="Ana", simulated=True)


def night(monitors, chats):
    """Five series alarm, and the clinic's feed has been dead for a month."""
    save(monitors, "Districts", regions(last=TODAY - 2, North=10, South=30, East=400, West=20))
    save(monitors, "Ward", past(last=TODAY - 2))
    save(monitors, "Clinic", past(last=TODAY - 30))
    Recipients(monitors.database).add("chief@example.org", digest_hour=7)
    for service, chat in chats.items():
        Recipients(monitors.database).add(f"{service}+{chat.url}", "Districts")
    day = table({"North": [520], "South": [95], "East": [590], "West": [20]}, TODAY - 1)
    monitors.update("Districts", day, by="night job")
    monitors.update("Ward", table([100], TODAY - 1), by="night job")


def test_a_morning(site, mail, chats, tmp_path):
    night(site.monitors, chats)
    with site.monitors.database.writing() as connection:  # it is seven o'clock
        connection.execute(update(tables.notices).values(due_at=now()))

    with site.running():
        digest = mail.received.get(timeout=90)  # with no update and no request
        assert (digest.subject, "Districts, North" in digest.text) == (
            "Tocsin digest: 5 notices",
            True,
        )
        for chat in chats.values():
            assert len([chat.received.get(timeout=60) for _ in range(4)]) == len(chat.headers)

        ana = site.sign_in("Ana", "/overview")
        ana.expect_text("To review: 5 alarms and 1 broken feed")
        rows = ana.page.locator(".worklist tbody tr")
        first, last = (" ".join(row.inner_text().split()) for row in (rows.first, rows.last))
        assert first.startswith("North Districts · simulated In alarm")
        assert all(each in first for each in ("520", "+510", "New"))
        assert last.startswith("Clinic simulated Feed stopped last count")
        assert barriers(ana.page) == []
        ana.press("Acknowledge Clinic")
        for place in ("South", "East"):
            ana.page.get_by_role("checkbox", name=f"Tick {place}").click()
        ana.field("Comment").fill("Rang them")
        ana.press("Acknowledge the ticked")
        ana.expect_text("To review: 3 alarms")
        assert list(site.monitors.history("Districts").decisions["comment"]) == ["Rang them"] * 2
        ana.button("Send a test: chief").click()
        assert mail.received.get(timeout=60).subject == "Tocsin test notice"

        with ana.redrawing():
            rows.get_by_role("button", name="Ward", exact=True).click()
        past(8, seed=2, last=TODAY - 1).to_csv(wrong := tmp_path / "wrong.csv", index=False)
        with ana.page.expect_file_chooser() as chooser:
            ana.button("Choose a file").click()
        chooser.value.set_files(wrong)
        expect(ana.page.get_by_role("dialog")).to_contain_text("It would change", timeout=60_000)
        assert barriers(ana.page) == []
        assert [fault for fault in ana.faults if "409" not in fault] == []
        ana.faults.clear()
        ana.button("Discard the file").click()
        assert site.monitors.summary("Ward").version == 2

        table([3000], TODAY + 1).to_csv(typo := tmp_path / "typo.csv", index=False)
        ana.upload(typo, "Choose a file")
        assert "No update has covered" in ana.text(".last-change")
        ana.page.once("dialog", lambda dialog: dialog.accept())
        ana.press("Undo the last update")
        assert "Undid the update" in ana.text(".last-change")
        assert "100 cases against" in ana.text(".status")

        vic = site.sign_in("Vic", "/?monitor=Districts&series=North")
        assert vic.text("h1").startswith("North")
