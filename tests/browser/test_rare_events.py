from tests.support import shared_file


def test_small_counts_are_offered_the_rare_event_chart(dashboard):
    dashboard.upload(shared_file("data/series/germany_meningococcal_small_counts.csv"))
    dashboard.press("Use the rare-event chart")
    dashboard.expect_text("Rare events")
    results = dashboard.download("All results")[1]
    assert 0.1 < results["expected"].mean() < 0.4
    assert results["RE_alarm"].sum() <= 3


def test_the_simulated_example_shows_the_glr_charts_estimates(dashboard):
    dashboard.choose("Series", "Rare events")
    assert "since" in dashboard.traces("chart-GLR")["Log likelihood ratio"]["customdata"][-1]
    dashboard.go_to("Baseline")
    dashboard.expect_text("Odds ratio")
