"""The opening example, and the controls around it."""

from datetime import date, timedelta

from playwright.sync_api import Route, expect

import tocsin
from tests.browser.driver import Dashboard


def test_it_opens_on_the_simulated_example_and_zooms_together(dashboard: Dashboard) -> None:
    assert "São Paulo" in dashboard.text("h1")
    assert dashboard.text(".status h2") == "One episode, January 2011"
    assert "an excess of" in dashboard.text(".status")
    for code in tocsin.CHARTS:
        alarms = dashboard.traces(f"chart-{code}")["Alarm"]["x"]
        assert any(day.startswith("2011-01") for day in alarms)
        expect(dashboard.plot(f"chart-{code}")).to_contain_text("Simulated data")
    name, results = dashboard.download("All results")
    assert "simulated" in name
    assert len(results) >= 365

    (opening,) = dashboard.time_ranges()
    dashboard.button("Zoom to").last.press("Enter")
    ((start, end),) = dashboard.time_ranges()
    assert opening[0] < start < "2011-01-15" < end < "2011-04"

    with dashboard.zooming("counts"):
        dashboard.drag("counts", 0.5, 0.8)
    (dragged,) = dashboard.time_ranges()
    assert start < dragged[0] < dragged[1] < end


def test_a_demo_steps_through_january_and_watches_the_alarm_come(dashboard: Dashboard) -> None:
    first_alarm = dashboard.download("Episodes (CSV)")[1]["first_alarm"][0]
    dashboard.fill({"As of": str(date.fromisoformat(first_alarm) - timedelta(1))})
    assert "In alarm" not in dashboard.text(".status")
    assert "This is a replay" in dashboard.text(".status")
    assert dashboard.page.locator(".status .icon-check").count() == 0
    dashboard.press("Next day")
    assert dashboard.text(".status h2").startswith("In alarm as of")
    assert dashboard.traces("counts")["Observed"]["x"][-1] == first_alarm
    dashboard.press("Latest")
    assert dashboard.text(".status h2") == "One episode, January 2011"
    assert "as_of" not in dashboard.selection()["choices"]["/"]


def test_a_phones_first_screen_has_the_status_and_the_chart(visit) -> None:
    phone = visit(viewport={"width": 375, "height": 740})
    for part in (phone.page.locator(".status"), phone.plot("counts")):
        expect(part).to_be_in_viewport(ratio=0.95)


def test_settings_change_the_charts_and_survive_a_reload(dashboard: Dashboard) -> None:
    def threshold() -> float:
        return dashboard.traces("chart-LR")["Threshold"]["y"][0]

    usual = threshold()
    dashboard.fill({"One false alarm every": "100"})
    assert threshold() < usual

    dashboard.unfold("Advanced")
    dashboard.unfold("Your own k and h")
    dashboard.fill({"k of LR": "0", "h of LR": "2"})
    attained = dashboard.page.get_by_role("row", name="LR 0.00 2.00").inner_text()
    assert float(attained.split()[-2]) < 100

    dashboard.open()
    assert threshold() == 2
    dashboard.unfold("Advanced")
    for fold in ["Baseline", "Charts", "Your own k and h"]:
        dashboard.unfold(fold)
    dashboard.field("Leave out of the baseline").fill("last winter")
    dashboard.field("Leave out of the baseline").blur()
    dashboard.expect_text("“last winter” is not a range")

    dashboard.press("As in the paper")
    expect(dashboard.field("h of LR")).to_have_value("")
    expect(dashboard.field("Shift Δ of LR and RY")).to_have_value("2")
    dashboard.go_to("Baseline")
    dashboard.fill({"Leave out of the baseline": "2009-06-01 to 2009-06-30"})
    assert len(dashboard.traces("baseline")["Left out of the fit"]["x"]) == 30


def test_long_work_shows_progress_and_can_be_cancelled(dashboard: Dashboard) -> None:
    def never_finish(route: Route) -> None:
        request = route.request.post_data_json
        inputs = {item["id"]: item.get("value") for item in request["inputs"] if "id" in item}
        if "poll" not in inputs or inputs["selection"]["cancelled"]:
            route.continue_()
            return
        working = {"progress": {"hidden": False}, "progress-text": {"children": "Still working"}}
        route.fulfill(json={"multi": True, "response": working})

    dashboard.page.route("**/_dash-update-component*", never_finish)
    dashboard.field("Rise to catch").fill("40")
    dashboard.expect_text("Still working")
    dashboard.button("Cancel").click()
    dashboard.button("Run it").wait_for()
    assert dashboard.page.locator(".status").count() == 0

    dashboard.page.unroute("**/_dash-update-component*")
    dashboard.press("Run it")
    assert "rise of 40%" in dashboard.text()
