import json

import pandas as pd
import pytest
from playwright.sync_api import expect

from tests.browser.accessibility import barriers
from tests.monitors.desk import regions
from tests.monitors.desk import table as day_of
from tests.simulated import seasonal_frame
from tests.simulated_matrix import DISTRICTS, crossed, district_map
from tests.support import shared_file
from tocsin_app.dashboard.pages.regions.levels import ALARM

MARKUP = '<a href="x">East</a>'


def rows(dashboard):
    return dashboard.page.locator(".region-table .ag-row")


def group_by_region(dashboard, file):
    dashboard.upload(file)
    dashboard.go_to("Data")
    if "region" not in dashboard.text(".understood"):
        dashboard.choose("Group by", "region")
    dashboard.go_to("Regions")


def click_centre(dashboard, shape):
    """With the mouse, since Plotly lays its own targets over what it draws."""
    shape.scroll_into_view_if_needed()
    box = shape.bounding_box()
    centre = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    dashboard.page.mouse.move(*centre)
    expect(dashboard.page.locator(".hovertext")).to_be_visible()
    with dashboard.redrawing():
        dashboard.page.mouse.click(*centre)
    expect(dashboard.page.locator(".ways-back")).to_be_visible()


def back(dashboard):
    dashboard.go_to("← All regions")


def test_the_example_shows_its_cluster_and_each_region_opens_with_the_same_numbers(visit):
    dashboard = visit("/regions")
    assert "These counts are one series" in dashboard.text()
    dashboard.press("Open the simulated example")
    assert "Around District C4" in dashboard.text(".clusters")
    name, table = dashboard.download("Regions (CSV)")
    assert "simulated" in name
    assert (len(table), table["state"][0]) == (73, "alarm")

    assert barriers(dashboard.page) == []

    asked = []
    dashboard.page.on("request", lambda request: asked.append(request.url))
    last = dashboard.plot("map").evaluate("plot => plot.data[0].marker.color")
    in_alarm = table.query("kind == 'neighbourhood' and state == 'alarm'")
    assert last.count(ALARM) == len(in_alarm) > 0
    dashboard.page.get_by_role("slider").press("Home")
    expect(dashboard.plot("map")).to_contain_text("1 Jan 2024")
    assert dashboard.plot("map").evaluate("plot => plot.data[0].marker.color") != last
    dashboard.page.get_by_role("slider").press("End")
    expect(dashboard.plot("map")).to_contain_text("30 Jun 2024")
    assert dashboard.plot("map").evaluate("plot => plot.data[0].marker.color") == last
    dashboard.field("Search the series").fill("Around C4")
    expect(rows(dashboard)).to_have_count(1)
    assert not [url for url in asked if "_dash-update" in url]

    with dashboard.redrawing():
        rows(dashboard).click()
    expect(dashboard.page.locator("h1")).to_contain_text("Around District C4")
    episode = dashboard.download("Episodes (CSV)")[1].iloc[-1]
    row = table.set_index("group").loc["Around District C4"]
    assert [episode["observed"], episode["expected"]] == pytest.approx(
        [row["observed"], row["expected"]]
    )
    assert dashboard.page.locator('#panel input[value="500"]').count() == 1  # not the series' share
    dashboard.go_to("Baseline")
    assert "Around District C4" in dashboard.text("h1")
    dashboard.press("Show the total")
    assert dashboard.text("h1").startswith("Total")
    back(dashboard)
    click_centre(dashboard, dashboard.plot("heat-map").locator(".nsewdrag"))
    assert dashboard.text("h1").split(" · ")[0] in set(table["group"][14:16])


def test_new_yorks_boroughs(dashboard):
    group_by_region(dashboard, shared_file("data/series/nyc_ed_respiratory_by_borough.csv"))
    table = dashboard.download("Regions (CSV)")[1]
    assert {"Total", "Bronx", "Brooklyn"} < set(table["group"])
    assert "the map need a GeoJSON file" in dashboard.text()
    dashboard.choose("Neighbourhoods", "4 neighbours")
    assert "need at least 3 groups with a place" in dashboard.text()
    dashboard.choose("Neighbourhoods", "Off")
    expect(rows(dashboard)).to_have_count(len(table))


def test_italys_regions_are_on_the_map(dashboard):
    group_by_region(dashboard, shared_file("data/series/italy_covid_icu_admissions_by_region.csv"))
    points = dashboard.plot("map").locator(".point")
    expect(points).to_have_count(21)
    click_centre(dashboard, points.first)
    assert dashboard.text("h1").startswith("Abruzzo")


def test_a_region_that_the_map_lacks_is_named_and_still_monitored(dashboard, tmp_path):
    frame = seasonal_frame()[["date", "count"]]
    names = ("West", MARKUP, "Atlantis")
    pd.concat(frame.assign(region=name) for name in names).to_csv(tmp_path / "a.csv", index=False)
    features = [
        {
            "properties": {"name": name},
            "geometry": {
                "type": "Polygon",
                "coordinates": [[[x, 0], [x + 1, 0], [x + 1, 1], [x, 1], [x, 0]]],
            },
        }
        for x, name in enumerate(names[:2])
    ]
    (tmp_path / "map.geojson").write_text(json.dumps({"features": features}))
    group_by_region(dashboard, tmp_path / "a.csv")
    dashboard.upload(tmp_path / "a.csv", "Upload a map")
    assert "not a GeoJSON" in dashboard.text()
    dashboard.upload(tmp_path / "map.geojson", "Upload a map")
    assert "not on the map and in no neighbourhood: “Atlantis”" in dashboard.text(".notes")
    expect(rows(dashboard).filter(has_text="Atlantis")).to_contain_text("%")
    expect(dashboard.plot("heat-map")).to_contain_text(MARKUP)
    expect(dashboard.page.locator("main .graph a, main a[href=x]")).to_have_count(0)
    click_centre(dashboard, dashboard.plot("map").locator(".choroplethlocation").last)
    assert dashboard.text("h1").startswith(MARKUP)
    back(dashboard)
    dashboard.press("Remove map.geojson")
    assert "the map need a GeoJSON file" in dashboard.text()


def test_the_total_gets_no_tick_while_a_series_is_in_alarm(dashboard, tmp_path):
    regions(last=89, Town=500, Village=3).to_csv(file := tmp_path / "a.csv", index=False)
    day_of({"Town": [460], "Village": [40]}, 90).to_csv(file, index=False, header=False, mode="a")
    dashboard.upload(file)
    assert dashboard.page.url.endswith("/regions")
    dashboard.go_to("Monitor")
    assert "1 series in alarm, though the total is not" in dashboard.text(".status")
    assert dashboard.page.locator(".status .icon-check").count() == 0


def test_a_total_that_cannot_be_monitored_leads_to_the_regions(dashboard):
    dashboard.upload(shared_file("data/exports/scotland_wide_suppressed.csv"))
    dashboard.go_to("Monitor")
    assert "The total cannot be monitored" in dashboard.text()
    dashboard.go_to("Go to the Regions page")
    assert "Not monitored" in dashboard.text()


def test_two_columns_give_a_matrix_whose_cells_and_margins_open(dashboard, tmp_path):
    days = pd.date_range(end=pd.Timestamp.today().normalize(), periods=120)
    frame = crossed(["Fever", MARKUP], DISTRICTS[:3], days)
    rash = (frame["syndrome"] == MARKUP) & (frame["district"] == "District 2")
    frame.loc[rash & (frame["date"] >= days[-3]), "count"] *= 6
    frame.to_csv(tmp_path / "a.csv", index=False)
    (tmp_path / "map.geojson").write_bytes(district_map(DISTRICTS[:3]))
    dashboard.upload(tmp_path / "a.csv")
    dashboard.go_to("Data")
    dashboard.choose("Group by", "syndrome")
    dashboard.choose("Group by", "district")
    dashboard.go_to("Regions")

    matrix = dashboard.page.locator(".matrix")
    assert matrix.locator("thead th").all_inner_texts() == ["district", "All", "Fever", MARKUP]
    assert matrix.locator("tbody th").all_inner_texts() == ["All", *DISTRICTS[:3]]
    assert matrix.locator("tbody tr").nth(2).locator("td").all_inner_texts() == ["▲", "·", "▲"]
    assert matrix.locator("td").first.inner_text() == ""  # no grand total
    assert "Total" not in set(dashboard.download("Regions (CSV)")[1]["group"])
    assert barriers(dashboard.page) == []

    dashboard.upload(tmp_path / "map.geojson", "Upload a map")
    assert dashboard.plot("map").evaluate("plot => plot.data[0].z").count(ALARM) == 1
    dashboard.choose("Syndrome", "Fever")
    assert ALARM not in dashboard.plot("map").evaluate("plot => plot.data[0].z")

    with dashboard.redrawing():
        dashboard.button(f"{MARKUP} / District 2: In alarm").press("Enter")
    assert dashboard.text("h1").startswith(f"{MARKUP} / District 2")
    back(dashboard)
    with dashboard.redrawing():
        matrix.get_by_title("Fever / All").click()
    assert dashboard.text("h1").startswith("Fever / All")
    dashboard.go_to("Backtest")
    assert "There is no total" in dashboard.text()
