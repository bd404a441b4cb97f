"""The worklist: a row for each signal, with its figures, to be opened or acknowledged."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

from dash import html
from dash.development.base_component import Component

from tocsin.wording import counted, listed
from tocsin_app.dashboard import access
from tocsin_app.dashboard.figures.sparkline import sparkline
from tocsin_app.dashboard.sections import forms
from tocsin_app.dashboard.widgets import components as ui
from tocsin_app.dashboard.widgets import direction
from tocsin_app.monitors import Summary
from tocsin_app.monitors.worklist import Signal
from tocsin_app.reports.formatting import MISSING, cases, decimal, percent, period

_LISTED = 100
# Its words, its mark, and what it counts as in the title.
_KINDS = {
    "alarm": ("In alarm", "alarm", "alarm"),
    "silent": ("Feed stopped", "stale", "broken feed"),
    "collapsed": ("Counts collapsed", "too-low", "broken feed"),
    "unknown-name": ("Unknown name", "cannot-tell", "broken feed"),
    "unassessed": ("Cannot be opened", "unassessed", "broken feed"),
    "undelivered": ("Notices failed", "warning", "other signal"),
    "elevated": ("Elevated", "elevated", "other signal"),
    "too-low": ("Too low", "too-low", "other signal"),
    "ended": ("Ended", "found", "past episode"),
}
_HEADINGS = [
    "Place",
    "Signal",
    "Observed",
    "Expected",
    "Excess",
    "Latest",
    "Direction",
    "Since yesterday",
]


def card(signals: Sequence[Signal], monitors: Sequence[Summary]) -> Component:
    waiting = Counter(_KINDS[each.kind][2] for each in signals if not each.acknowledged)
    title = "Nothing waits for review"
    if waiting:
        title = f"To review: {listed([counted(n, what) for what, n in waiting.items()])}"
    if not signals:
        blind = sum(each.assessment == "cannot-tell" for each in monitors)
        doubt = f" But in {counted(blind, 'monitor')}, below, a rise could go unseen." * bool(blind)
        return ui.card(title, f"No series is in alarm or elevated, and no feed has stopped.{doubt}")
    explanation = (
        "The most urgent come first. The figures are of an episode or a collapse so far, or else "
        "of the last week. The dashed line is the expected count."
    )
    if len(signals) > _LISTED:
        explanation += f" These are the first {_LISTED} of {len(signals):,}."
    shown = signals[:_LISTED]
    editing = access.allowed("edit") and any(map(_can_acknowledge, shown))
    rows = [_row(each, editing=editing) for each in shown]
    review = html.Span([_tick("all", "Tick all"), "Review"], className="review")
    table = ui.table("Signals", [*_HEADINGS, *[review] * editing], rows)
    listing: Component = html.Div(table, className="worklist")
    if editing:
        listing = forms.form(
            "POST",
            "/api/acknowledgements",
            html.Button(disabled=True, hidden=True),  # or Enter would acknowledge the first row
            listing,
            forms.text("comment", "", placeholder="Comment", **ui.aria(label="Comment")),
            ui.button("Acknowledge the ticked"),
            takes="signals",
            key=repr([(each.key, each.acknowledged) for each in shown]),
        )
    return ui.card(title, explanation, listing)


def _row(signal: Signal, *, editing: bool) -> Component:
    monitor, (words, mark, _) = signal.monitor, _KINDS[signal.kind]
    place = ", ".join(filter(None, [signal.series, monitor.name]))
    series = "" if signal.kind == "unknown-name" else signal.series
    opens: dict[str, Any] = ui.data(monitor=monitor.name, series=series) | {"type": "button"}
    under = [monitor.name] * bool(signal.series) + ["simulated"] * monitor.simulated
    state = html.Span([ui.icon(ui.MARK_ICONS[mark]), words], className=f"state is-{signal.kind}")
    cells: list[Any] = [
        _two(
            html.Button(signal.series or monitor.name, className="link", **opens), " · ".join(under)
        ),
        _two(state, _when(signal)),
        *_figures(signal),
        _sparkline(signal),
        _direction(signal),
        _news(signal),
    ]
    if editing:
        name = ui.aria(label=f"Acknowledge {place}")
        button = html.Button(
            "Acknowledge", className="link", name="signal", value=signal.key, **name
        )
        review = [_tick(signal.key, f"Tick {place}"), button] if _can_acknowledge(signal) else []
        cells.append(html.Span(review, className="review"))
    return ui.row(*cells, className="is-acknowledged" * signal.acknowledged)


def _can_acknowledge(signal: Signal) -> bool:
    return bool(signal.key) and not signal.acknowledged


def _tick(key: str, label: str) -> Component:
    """saved.js toggles it."""
    state = ui.aria(checked="false", label=label) | ui.data(signal=key)
    return html.Button(type="button", role="checkbox", className="tick", **state)


def _two(first: Component | str, second: str) -> Component:
    return html.Span([first, html.Small(second) if second else None], className="two-lines")


def _when(signal: Signal) -> str:
    if signal.since is None:
        return "Join it, or take it in" * (signal.kind == "unknown-name")
    words = {"silent": "last count", "ended": "began"}.get(signal.kind, "since")
    return f"{words} {period(signal.since, signal.monitor.frequency)}"


def _figures(signal: Signal) -> list[Component | str]:
    if signal.observed is None or signal.expected is None:
        return [MISSING] * 3
    excess = signal.observed - signal.expected
    share = percent(100 * excess / signal.expected) if signal.expected >= 1 else ""
    return [
        html.Span(decimal(signal.observed, 0), **ui.data(label="Observed")),
        html.Span(cases(signal.expected), **ui.data(label="Expected")),
        _two(html.B(cases(excess, signed=True)), share),
    ]


def _sparkline(signal: Signal) -> Component | str:
    if (standing := signal.standing) is None:
        return MISSING
    return html.Img(
        src=sparkline(standing.counts, standing.means, alarmed=signal.kind == "alarm"),
        alt=f"The last {counted(len(standing.counts), signal.monitor.frequency.unit)}",
        className="sparkline",
    )


def _direction(signal: Signal) -> Component | str:
    if (standing := signal.standing) is None or standing.direction is None:
        return MISSING
    # What was stored says how the counts were heading when they stopped.
    if signal.kind == "silent" or signal.monitor.stale or signal.series in signal.monitor.stopped:
        return direction.cell("unknown", None)
    return direction.cell(standing.direction, standing.growth)


def _news(signal: Signal) -> Component | str:
    more = f"{decimal(signal.more_cases, 0, signed=True)} observed" * bool(signal.more_cases)
    if signal.acknowledged:
        return _two("Acknowledged", more)
    if not signal.news:
        return more or "No change"
    urgent = " badge-alarm" * (signal.kind == "alarm")
    label = "New" if signal.news == "new" else "Back for review"
    return _two(html.Span(label, className=f"badge{urgent}"), more)
