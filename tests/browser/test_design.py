"""The Design and Backtest pages, on one chart with independent days so that they come quickly."""

import json

import pytest

from tocsin_app.dashboard.analysis.selection import Selection


@pytest.fixture
def quick(dashboard):
    selection = Selection.of_example()
    options = selection.options | {"charts": ["JG"], "model": "paper", "calibration": "independent"}
    stored = json.dumps(selection.dump(options=options))
    dashboard.page.evaluate("text => sessionStorage.setItem('selection', text)", stored)
    return dashboard


def test_a_design_is_compared_tried_and_applied(quick):
    quick.open("/design")
    quick.choose("The rise begins at", "The start, as in the paper")
    quick.expect_text("the chart at zero")

    quick.fill({"Peak rise, %": "0"})
    quick.expect_text("size cannot be “0”")
    quick.fill({"Peak rise, %": "900"})
    assert quick.download("Alarms (CSV)")[1]["delay"].tolist() == [1]

    row = quick.download("Designs (CSV)")[1].query("table == 'best' and rise == 75").iloc[0]
    quick.button(f"Use JG with k = {row['k']:g} for a rise of 75%").click()
    quick.expect_text("Observed and expected")
    assert quick.field("Rise to catch").input_value() == "75"
    assert set(quick.download("All results (CSV)")[1]["JG_h"]) == {row["h"]}


def test_the_backtest_follows_the_chosen_chart(quick):
    quick.open("/backtest")
    quick.choose("Chart", "Rossi")
    years = quick.download("Backtest (CSV)")[1]
    assert set(years["chart"]) == {"RS"}
    assert years["year"].tolist() == [2007, 2008, 2009, 2010, 2011]
    quick.expect_text(f"In 5 years, {years['in_outbreaks'].sum()} alarms in known outbreaks")
    quick.expect_text("Not run: 2006")
