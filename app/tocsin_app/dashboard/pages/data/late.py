"""How late reports come, and how earlier nowcasts turned out."""

from dash import html
from dash.development.base_component import Component

import tocsin
from tocsin.delays.estimate import FEWEST_BINS
from tocsin.delays.lateness import Lateness
from tocsin.studies.delay_profile import DelayProfile, delay_profile
from tocsin.studies.past_nowcasts import past_nowcasts
from tocsin.wording import counted
from tocsin_app.dashboard.analysis.result import Analysis
from tocsin_app.dashboard.page import Body
from tocsin_app.dashboard.pages.data import late_figures
from tocsin_app.dashboard.widgets import components as ui

_DELAYS = "How late reports come"
_PAST = "How earlier nowcasts turned out"
_WEEKDAY_DELAYS = (0, 1, 3, 7)
_WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")


def cards(analysis: Analysis, whole: tocsin.Counts, late: Lateness) -> Body:
    """`whole` is the counts as one series."""
    unit = whole.frequency.unit
    if not late.triangle.longest:
        return [ui.card(_DELAYS, f"So far, next to none has come after its own {unit}.")]
    if late.estimate is None:
        words = (
            f"Some come late, but there is too little history to say how late, or to make a "
            f"nowcast. That needs {counted(FEWEST_BINS[whole.frequency], unit)} of reports, with "
            "late ones on a third of them. Until then, the latest counts are probably too low."
        )
        return [ui.card(_DELAYS, words)]
    return [_delays(analysis, delay_profile(late)), _past(analysis, whole)]


def _delays(analysis: Analysis, profile: DelayProfile) -> Component:
    figure = late_figures.shares_by_delay(profile)
    graph = ui.graph(figure, analysis.dataset, "delays", "The share of cases in by each delay")
    return ui.card(
        _DELAYS,
        f"{profile.headline} {profile.change}",
        html.Div([graph, _by_weekday(profile)], className="pair preview"),
    )


def _by_weekday(profile: DelayProfile) -> Component | None:
    if not profile.weekdays:
        return None
    delays = [delay for delay in _WEEKDAY_DELAYS if delay < len(profile.lately.shares) - 1]
    headings = [counted(delay, "day") if delay else "Same day" for delay in delays]
    rows = [
        ui.row(name, *(f"{curve.shares[delay]:.0%}" for delay in delays))
        for name, curve in zip(_WEEKDAYS, profile.weekdays, strict=True)
    ]
    span = counted(profile.weekdays[0].span, "day")
    return html.Div(
        [
            html.P(f"The weekday matters. The share in, over the last {span}:", className="help"),
            ui.table("The share in, by the weekday of the case", ["Cases of", *headings], rows),
        ]
    )


def _past(analysis: Analysis, whole: tocsin.Counts) -> Component:
    frequency = whole.frequency
    if (past := past_nowcasts(whole)) is None:
        return ui.card(
            _PAST,
            f"There is too little history to say: few {frequency.units} with a nowcast have had "
            "time to become complete.",
        )
    what = f"the last {counted(past.window, frequency.unit)}"
    how = (
        f"Each is of {what if past.window > 1 else f'the latest {frequency.unit}'}, made again "
        "from only the reports that were in at the time."
    )
    if past.overlapping:
        how += " They share days, so their errors come in runs."
    if past.frame["upper"].max() > late_figures.axis_top(past):
        how += " The widest intervals run off the chart."
    figure = late_figures.outcomes(past, frequency, analysis.noun)
    return ui.card(
        _PAST,
        f"{past.headline} {how}",
        ui.graph(figure, analysis.dataset, "past-nowcasts", _PAST, linked=False),
    )
