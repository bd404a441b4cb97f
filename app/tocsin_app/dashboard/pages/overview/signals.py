"""The worklist: a row for each signal, with its figures, to be opened or acknowledged."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

from dash import html
from dash.development.base_component import Component

from tocsin.status.check import OF_THE_FEED
from tocsin.wording import counted, listed
from tocsin_app.assessments import FAILED_CHECKS
from tocsin_app.dashboard import access
from tocsin_app.dashboard.figures.sparkline import sparkline
from tocsin_app.dashboard.sections import forms, new_level
from tocsin_app.dashboard.widgets import components as ui
from tocsin_app.dashboard.widgets import direction, verdict
from tocsin_app.monitors import Summary
from tocsin_app.monitors.worklist import Signal
from tocsin_app.reports.formatting import MISSING, cases, decimal, percent, period

_LISTED = 100
# Its words, its mark, and what it counts as in the title.
_KINDS = {
    "alarm": ("In alarm", "alarm", "alarm"),
    "season": ("High season", "elevated", "high season"),
    "silent": ("Feed stopped", "stale", "broken feed"),
    **{
        name: (words, "cannot-tell", "broken feed" if name in OF_THE_FEED else "other signal")
        for name, words in FAILED_CHECKS.items()
    },
    "unknown-name": ("Unknown name", "cannot-tell", "broken feed"),
    "unassessed": ("Cannot be opened", "unassessed", "broken feed"),
    "undelivered": ("Notices failed", "warning", "other signal"),
    "new-level": ("New level?", "cannot-tell", "possible new level"),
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
        words = "No series stands out, and no feed has stopped."
        if blind := sum(each.assessment == "cannot-tell" for each in monitors):
            words += f" But in {counted(blind, 'monitor')}, below, a rise could go unseen."
        return ui.card(title, words)
    explanation = (
        "The most urgent come first. The figures are of an episode so far, or else of the "
        "periods that explain the signal. The dashed line is the expected count."
    )
    if len(signals) > _LISTED:
        explanation += f" These are the first {_LISTED} of {len(signals):,}."
    shown = signals[:_LISTED]
    editing = access.allowed("edit") and any(map(_can_acknowledge, shown))
    rows = [row for each in shown for row in _rows(each, editing=editing)]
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
    # Forms cannot nest, so each offer's stands apart, and its button names it.
    offers = [
        new_level.offer_form(each.monitor, each.offer, id=_form_of(each))
        for each in shown
        if each.offer and access.allowed("edit")
    ]
    return ui.card(title, explanation, listing, *offers)


def _form_of(signal: Signal) -> str:
    return f"accept-{signal.key}"


def _rows(signal: Signal, *, editing: bool) -> list[Component]:
    monitor, (words, mark, _) = signal.monitor, _KINDS[signal.kind]
    place = ", ".join(filter(None, [signal.series, monitor.name]))
    series = "" if signal.kind == "unknown-name" else signal.series
    opens: dict[str, Any] = ui.data(monitor=monitor.name, series=series) | {"type": "button"}
    under = [monitor.name] * bool(signal.series) + ["simulated"] * monitor.simulated
    if signal.kind == "alarm" and signal.rule:
        words = "Rule's alarm"
    elif signal.kind == "arriving" and signal.standing and signal.standing.collapsed:
        words, mark = "Counts collapsed", "too-low"
    elif signal.kind == "season" and signal.standing and signal.standing.season:
        words = f"{signal.standing.season['intensity'].capitalize()} season"
    state = html.Span([ui.icon(ui.MARK_ICONS[mark]), words], className=f"state is-{signal.kind}")
    cells: list[Any] = [
        _two(
            html.Button(signal.series or monitor.name, className="link", **opens), " · ".join(under)
        ),
        _two(html.Span([state, verdict.severity(signal.severity)]), _when(signal)),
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
    look = "is-acknowledged" if signal.acknowledged else ""
    rows = [ui.row(*cells, className=look)]
    if signal.detail:
        cause: list[Any] = [signal.detail]
        if signal.offer and signal.offer.caution:
            cause += [" ", html.B(signal.offer.caution)]
        if signal.offer and access.allowed("edit"):
            cause.append(ui.button(signal.offer.action, form=_form_of(signal)))
        rows.append(html.Tr(html.Td(cause, colSpan=len(cells)), className=f"cause {look}"))
    return rows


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
    if signal.kind == "ended" and signal.rule:
        words = "a rule's, began"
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
    if (standing := signal.standing) is None:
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
