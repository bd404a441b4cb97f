"""The opening example, and the controls around it."""

from playwright.sync_api import Route, expect

import tocsin
from tests.browser.driver import Dashboard


def test_it_opens_on_the_simulated_example_and_zooms_together(dashboard: Dashboard) -> None:
    assert "São Paulo" in dashboard.text("h1")
    for code in tocsin.CHARTS:
        assert any(day.startswith("2011-01") for day in dashboard.traces("alarms")[code]["x"])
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
