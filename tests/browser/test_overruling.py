"""Overruling the method: an abnormal era, a new level, and a saved monitor's upgrade."""

from playwright.sync_api import expect

from tests.browser.accessibility import barriers
from tests.dashboard import series


def test_an_era_is_overruled_and_a_new_level_accepted(dashboard, tmp_path):
    counts = series.usual(1461, mean=60)
    counts[430:520] //= 3
    counts[-60:] *= 2
    dashboard.upload(series.write(tmp_path / "ward.csv", counts))
    assert "Low era" in dashboard.traces("counts")
    assert barriers(dashboard.page) == []

    dashboard.press("Treat as normal")
    assert "Low era" not in dashboard.traces("counts")
    dashboard.press("Undo")
    assert "Low era" in dashboard.traces("counts")

    expect(dashboard.page.locator(".status-alarm")).to_be_visible()
    dashboard.press("Accept a new level from")
    assert "No alarm" in dashboard.text(".status")
    assert "New level from" in dashboard.text(".eras")

    dashboard.fill({"Rise to catch": "30"})
    assert "baseline" not in dashboard.selection()["options"]  # it is still the library's choice


def test_a_saved_monitor_is_upgraded_and_takes_a_new_level(dashboard, outbreak_file):
    dashboard.page.on("dialog", lambda dialog: dialog.accept())
    dashboard.upload(outbreak_file)
    dashboard.unfold("Advanced")
    dashboard.unfold("Baseline")
    dashboard.choose("Baseline model", "Static")
    dashboard.page.get_by_text("Save as a monitor").click()
    dashboard.press("Save")

    dashboard.press("Upgrade the method")
    expect(dashboard.button("Upgrade the method")).to_have_count(0)
    expect(dashboard.page.locator(".status-alarm")).to_be_visible()

    dashboard.unfold("Set a new level")
    dashboard.field("First day of the new level").fill("2022-12-22")
    dashboard.press("Accept a new level")
    assert "Moved from the static model" in dashboard.page.locator("main").text_content()
    assert "New level from" in dashboard.text(".eras")
    expect(dashboard.page.get_by_role("button", name="Undo", exact=True)).to_be_hidden()
    dashboard.press("Delete")


def test_a_step_is_offered_on_monitor_and_accepted_from_the_worklist(dashboard, tmp_path):
    counts = series.usual(1461, mean=60)
    counts[-70:] = (1.5 * counts[-70:]).round()
    dashboard.page.on("dialog", lambda dialog: dialog.accept())
    dashboard.upload(series.write(tmp_path / "stepped.csv", counts))
    assert "Is this a new level?" in dashboard.text()
    dashboard.page.get_by_text("Save as a monitor").click()
    dashboard.press("Save")
    expect(dashboard.button("Accept a new level from")).to_have_count(1)

    dashboard.go_to("Overview")
    assert "1 possible new level" in dashboard.text()
    assert barriers(dashboard.page) == []
    dashboard.press("Accept a new level from")
    assert "possible new level" not in dashboard.text()

    with dashboard.redrawing():
        dashboard.page.locator(".overview").get_by_role("button", name="stepped").click()
    assert "New level from" in dashboard.text(".eras")
    expect(dashboard.page.locator(".status-alarm")).to_have_count(0)
    dashboard.press("Delete")
