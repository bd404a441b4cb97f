"""The Classic page, on the example and on a weekly series with a labelled outbreak."""

from tests.support import shared_file


def test_the_controls_change_the_chart_and_its_rate(visit):
    dashboard = visit("/classic")
    dashboard.expect_text("k = 1.04 and h = 2.26 give a false alarm every 11 days")
    dashboard.choose("Mean", "Poisson regression")
    dashboard.choose("Long-term change", "Log-linear trend")
    dashboard.choose("Transform", "Pearson, negative binomial")
    dashboard.choose("After an alarm", "Restart at 0")
    dashboard.fill({"Dispersion α": "0.02", "Threshold h": "0"})
    dashboard.expect_text("The classic chart cannot run as set")
    dashboard.fill({"Threshold h": "3.5"})
    dashboard.expect_text("1 yearly wave and a trend")
    table = dashboard.download("Classic chart (CSV)")[1]
    assert table["alarm"].equals(table["statistic"] >= 3.5)
    assert table["alarm"].equals(table["observed"] >= table["needed"])
    assert len(dashboard.traces("classic")["Alarm"]["x"]) == table["alarm"].sum() > 0

    dashboard.choose("Mean", "A number")
    dashboard.fill({"Expected count": "30.5"})
    assert set(dashboard.download("Classic chart (CSV)")[1]["expected"]) == {30.5}


def test_a_weekly_rki_series_alarms_in_its_labelled_outbreak(dashboard):
    dashboard.upload(shared_file("data/series/weekly_rki_labelled_outbreaks.csv"))
    dashboard.open("/data")
    dashboard.choose("Filter by", "series")
    dashboard.choose("Keep rows where series is", "h1_nrwrp")
    dashboard.open("/classic")
    dashboard.expect_text("Tocsin's own charts are set to one every 71 weeks")
    dashboard.expect_text("would have alarmed with no cases")
    table = dashboard.download("Classic chart (CSV)")[1]
    first = table[table["alarm"]].iloc[0]
    # Weeks 3 to 21 are labelled, but none before week 14 has more than three cases.
    assert (first["date"], first["observed"]) == ("2004-04-04", 29)
