"""The Design page's last card: add an outbreak, and see when each chart alarms."""

from collections.abc import Mapping
from typing import Any

from dash import html
from dash.development.base_component import Component

import tocsin
from tocsin.studies.what_if import DEFAULT_LENGTH_DAYS
from tocsin_app.dashboard.analysis.result import Analysis, PageTask, TaskFailure
from tocsin_app.dashboard.page import Body, View
from tocsin_app.dashboard.pages.design.figures import outbreak
from tocsin_app.dashboard.sections import choices
from tocsin_app.dashboard.widgets import components as ui
from tocsin_app.reports.formatting import MISSING, decimal, short_date
from tocsin_app.store.jobs import Report

SHAPE_NAMES = {
    "step": "Step: sudden and lasting",
    "ramp": "Ramp: grows steadily",
    "wave": "Wave: rises and falls",
    "spike": "Spike: sudden, then fades",
}


def defaults(analysis: Analysis) -> dict[str, Any]:
    assert analysis.result is not None
    result = analysis.result
    dates = result.periods["date"]
    return {
        "start": str(dates.iloc[len(dates) // 2].date()),
        "size": round(2 * result.settings.rise),
        "shape": "step",
        "length": max(result.frequency.periods_in(DEFAULT_LENGTH_DAYS), 4),
        "seed": 1,
    }


def _run(analysis: Analysis, chosen: Mapping[str, Any], report: Report) -> tocsin.WhatIf:
    assert analysis.result is not None
    report(0, "Adding the outbreak")
    return tocsin.what_if(analysis.result, **chosen)


TASK = PageTask(_run, ("start", "size", "shape", "length", "seed"))


def card(view: View) -> Component:
    result, trial = view.analysis.result, view.outcomes["what-if"]
    assert result is not None
    first, last = (str(day.date()) for day in result.periods["date"].iloc[[0, -1]])
    inputs = choices.bar(
        choices.day(view, "start", "Outbreak starts", first, last),
        choices.number(view, "size", "Peak rise, %", whole=True),
        choices.number(view, "length", f"Length in {result.frequency.units}", whole=True),
        choices.select(view, "shape", "Shape", SHAPE_NAMES),
        choices.number(view, "seed", "Random draw", whole=True),
    )
    if isinstance(trial, TaskFailure):
        body: Body = [html.P(" ".join(trial.problems), className="problem", role="alert")]
    else:
        body = _outcome(view, trial)
    return ui.card(
        "What if there were an outbreak?",
        "Random cases are added to your counts, and the monitor's charts run again with the "
        "thresholds that they have now. Try several draws: chance moves the alarms.",
        inputs,
        *body,
        actions=[]
        if isinstance(trial, TaskFailure)
        else [ui.download_button("Alarms (CSV)", "what-if")],
    )


def _outcome(view: View, trial: tocsin.WhatIf) -> Body:
    delay = f"Delay in {trial.result.frequency.units}"
    headings = ["Chart", "First alarm", delay, "Cases added by then", "Alarm without them"]
    rows = [
        ui.row(
            f"{tocsin.ALL_CHARTS[row['chart']].name} ({row['chart']})",
            short_date(row["first_alarm"]) if row["first_alarm"] else "Missed",
            decimal(row["delay"], 0),
            decimal(row["cases"], 0),
            short_date(row["alarm_without"]) if row["alarm_without"] else MISSING,
        )
        for row in trial.to_frame().to_dict("records")
    ]
    return [
        html.P([html.B(f"{trial.headline}. "), " ".join(trial.notes)], role="status"),
        ui.graph(outbreak(trial), view.analysis.dataset, "what-if", "Counts with the outbreak"),
        ui.table("First alarms during the outbreak", headings, rows),
    ]
