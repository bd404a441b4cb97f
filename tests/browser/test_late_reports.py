from tests.browser.accessibility import barriers


def test_the_example_shows_an_outbreak_that_late_reports_hide(dashboard):
    dashboard.choose("Series", "Admissions reported late")
    dashboard.expect_text("In alarm as of 13 June 2024")
    so_far = dashboard.traces("counts")["Reported so far"]["y"]
    name, nowcast = dashboard.download("Nowcast (CSV)")
    assert name.endswith("simulated-nowcast.csv")
    assert nowcast["observed"].iloc[-1] == so_far[-1] < nowcast["lower"].iloc[-1]
    assert barriers(dashboard.page) == []

    dashboard.go_to("Data")
    dashboard.expect_text("The weekday matters")
    assert len(dashboard.traces("past-nowcasts")["Reported at the time"]["y"]) == 20
    assert dashboard.download("Nowcast (CSV)")[1].equals(nowcast)
    assert barriers(dashboard.page) == []
