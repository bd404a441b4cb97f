"""The delays of reports, and earlier nowcasts against the counts as they are now."""

from tocsin import Frequency
from tocsin.nouns import per_period
from tocsin.studies.delay_profile import Curve, DelayProfile
from tocsin.studies.past_nowcasts import PastNowcasts
from tocsin.wording import counted
from tocsin_app.dashboard.figures import incomplete, timeline
from tocsin_app.dashboard.figures.counts import LEAST_HEIGHT
from tocsin_app.dashboard.figures.style import (
    HEADROOM,
    Figure,
    Trace,
    axis,
    bar,
    figure,
    line,
    numbers,
)
from tocsin_app.theme import COLOURS

_SHOWN_SHARE = 0.99  # a long thin tail would squeeze the rest
_MOST_TICKS = 10
_ROOM = 1.3  # above the highest count or estimate


def shares_by_delay(profile: DelayProfile) -> Figure:
    unit, curves = profile.frequency.unit, filter(None, [profile.lately, profile.before])
    last = max(1, *(curve.delay_to(_SHOWN_SHARE) for curve in curves))

    def trace(name: str, curve: Curve) -> Trace:
        values = {"x": list(range(last + 1)), "y": numbers(curve.shares[: last + 1])}
        return values | {"name": name, "hovertemplate": "%{y:.0%}"}

    lately = trace(f"Last {counted(profile.lately.span, unit)}", profile.lately)
    traces = [line("accent", 2) | lately | {"mode": "lines+markers", "marker": {"size": 5}}]
    if before := profile.before:
        name = f"The {counted(before.span, unit)} before"
        traces.append(line("observed", 1.5, dash=incomplete.DASH) | trace(name, before))
    step = 1 if last <= _MOST_TICKS else 7 if profile.frequency is Frequency.DAILY else 2
    return figure(
        traces,
        height=280,
        xaxis=axis(f"Delay in {unit}s", dtick=step, showgrid=False, showline=True),
        yaxis=axis("Share reported", range=[0, 1.04], tickformat=".0%"),
        showlegend=True,
        hovermode="x unified",
    )


def axis_top(past: PastNowcasts) -> float:
    """One huge interval must not flatten the rest, so it may be cut off."""
    highest = past.frame[["now", "estimate", "upper"]].max()
    most = _ROOM * max(highest["now"], highest["estimate"])
    return float(HEADROOM * max(min(highest["upper"], most), highest["now"], LEAST_HEIGHT))


def outcomes(past: PastNowcasts, frequency: Frequency, noun: str | None) -> Figure:
    frame, x = past.frame, timeline.days(past.frame["date"])
    whole = {"hovertemplate": "%{y:,.0f}"}
    then = bar("Reported at the time", incomplete.SO_FAR, frame["observed"]) | {"x": x} | whole
    estimate = timeline.marked(
        "Estimate, with 95% interval", frame, {"size": 7, "color": COLOURS["accent"]}, "estimate"
    ) | {
        "error_y": {
            "array": numbers(frame["upper"] - frame["estimate"]),
            "arrayminus": numbers(frame["estimate"] - frame["lower"]),
            "color": COLOURS["accent"],
            "thickness": 1.25,
            "width": 3,
        },
        "customdata": frame[["lower", "upper"]].to_numpy().tolist(),
        "hovertemplate": "%{y:,.0f} (%{customdata[0]:,.0f} to %{customdata[1]:,.0f})",
    }
    ring = {"symbol": "diamond-open", "size": 9, "color": COLOURS["ink"], "line": {"width": 1.5}}
    cross = {"symbol": "x", "size": 9, "color": COLOURS["ink"]}
    now = [
        timeline.marked(name, rows, marker, "now") | whole | {"cliponaxis": False}
        for name, rows, marker in (
            ("Count now", frame[past.held], ring),
            ("Count now, outside it", frame[~past.held], cross),
        )
        if len(rows)
    ]
    span = Frequency.WEEKLY if past.window > 1 else frequency
    return figure(
        [then, estimate, *now],
        height=300,
        margin={"l": 56, "r": 12, "t": 22, "b": 42},
        xaxis=timeline.axis_around(frame["date"], frequency)
        | {"fixedrange": True, "autorange": True},
        yaxis=axis(per_period(noun, span.unit), range=[0, axis_top(past)]),
        showlegend=True,
        hovermode="x unified",
        bargap=0.5,
    )
