"""The Monitor page: is there an alarm, and what is the evidence?"""

import pandas as pd
from dash import html
from dash.development.base_component import Component

import tocsin
from tocsin.system.curve import curve_of
from tocsin_app.dashboard.analysis.result import Analysis, Dataset
from tocsin_app.dashboard.figures import counts, timeline
from tocsin_app.dashboard.page import Body, Page, View
from tocsin_app.dashboard.pages.monitor import (
    as_of,
    banner,
    carriers,
    control_charts,
    episodes,
    excess,
    parts,
    seasons,
)
from tocsin_app.dashboard.sections import new_level, record
from tocsin_app.dashboard.widgets import components as ui
from tocsin_app.dashboard.widgets import exclusions, notes, overrules
from tocsin_app.reports import captions


def render(view: View) -> Body:
    analysis, dataset = view.analysis, view.analysis.dataset
    assert analysis.result is not None
    result = as_of.result_shown(view)
    replayed = result is not analysis.result
    looks_back = not replayed and analysis.record is None and banner.is_history(result)
    tail = curve_of(result)[1]
    close_up = len(tail) + timeline.LEAST_CONTEXT if len(tail) else None
    window = (
        timeline.monitored_window(result)
        if looks_back
        else timeline.recent_window(result, close_up)
    )
    routine, last = record.cards(analysis, analysis.region)
    if looks_back:
        status = banner.of_history(result, dataset)
    else:
        chance = None if replayed else parts.by_chance(analysis)
        status = banner.of_status(result, dataset, chance, replayed=replayed)
    if not replayed and (of_parts := parts.banner(analysis)) is not None:
        status = of_parts
    return [
        as_of.control(view, result),  # first, so that its buttons stay under the pointer
        status,
        _counts(result, dataset, window, close_up, _late_reports(result, tail, replayed=replayed)),
        None if replayed else new_level.offer_card(analysis),
        *routine,
        episodes.card(result),
        carriers.card(view, result),
        None if replayed else new_level.held_level(analysis),
        html.Div([excess.card(view, result), seasons.card(result, dataset)], className="pair"),
        control_charts.card(result, dataset, window),
        notes.listing(result.notes),
        last,
    ]


def _defaults(analysis: Analysis) -> dict[str, str]:
    assert analysis.result is not None
    last = str(as_of.days(analysis.result)[-1])
    return {"as_of": last, "episode": excess.MAIN, "carriers": carriers.LATEST}


PAGE = Page("/", "Monitor", render, defaults=_defaults, by_region=True, register=as_of.register)


def _counts(
    result: tocsin.Result,
    dataset: Dataset,
    window: timeline.Window,
    close_up: int | None,
    late_reports: Component | None,
) -> Component:
    windows = {"Incomplete": timeline.last_window(result, close_up)} if close_up else {}
    windows |= {
        "Recent months": timeline.recent_window(result),
        "Monitored": timeline.monitored_window(result),
        "With baseline": timeline.whole_window(result),
    }
    figure = counts.observed_and_expected(result, dataset.provisional_from, window)
    band = f"On 19 usual {result.frequency.units} in 20 the count stays in the band."
    card = ui.card(
        "Observed and expected",
        " ".join(filter(None, [band, captions.of_batches(result), "Drag to zoom."])),
        exclusions.hint(),
        ui.graph(figure, dataset, "counts", "Observed and expected counts"),
        late_reports,
        exclusions.listing(result),
        overrules.eras(result),
        actions=[
            *(ui.button(name, **ui.zoom(each)) for name, each in windows.items()),
            exclusions.button(),
        ],
    )
    return html.Div(card, className="chart-first")


def _late_reports(result: tocsin.Result, tail: pd.DataFrame, *, replayed: bool) -> Component | None:
    if tail.empty:
        return None
    # Downloads are of the latest day, which is not what a replay shows.
    offered = not replayed and tail["estimate"].notna().any()
    download = ui.download_button("Nowcast (CSV)", "nowcast") if offered else None
    words = html.P(captions.of_incomplete(tail, result.frequency), className="help")
    return html.Div([words, download], className="late-reports")
