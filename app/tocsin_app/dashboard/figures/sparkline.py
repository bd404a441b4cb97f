"""Counts small enough for a table's cell. An image, so that a hundred stay quick."""

from collections.abc import Sequence
from urllib.parse import quote

import pandas as pd

from tocsin import Counts
from tocsin_app.theme import COLOURS

Values = Sequence[float | None]

_MARGIN = 3
_MOST_POINTS = 280


def sparkline(
    counts: Values, expected: Values = (), *, alarmed: bool, size: tuple[int, int] = (160, 32)
) -> str:
    """The address of an SVG image. The axis starts at zero, and an unknown count is a gap."""
    top = max([1, *(each for each in (*counts, *expected) if each is not None)])
    (path, end), (usual, _) = (_line(each, top, *size) for each in (counts, expected))
    colour = COLOURS["alarm" if alarmed else "accent"]
    dot = f'<circle cx="{end[0]:.1f}" cy="{end[1]:.1f}" r="2.5" fill="{colour}"/>' if end else ""
    svg = (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {size[0]} {size[1]}" fill="none" '
        f'stroke-linecap="round" stroke-linejoin="round">'
        f'<path d="{usual}" stroke="{COLOURS["accent"]}" stroke-dasharray="2 2.5"/>'
        f'<path d="{path}" stroke="{COLOURS["observed"]}"/>{dot}</svg>'
    )
    return f"data:image/svg+xml,{quote(svg)}"


def before_and_after(before: Counts, after: Counts) -> str:
    """All that an update would leave, over what there is now as a dashed line."""
    sums = [each.frame.groupby("date")["count"].sum(min_count=1) for each in (before, after)]
    both = pd.concat(sums, axis=1, keys=[0, 1], sort=True).reset_index(drop=True)
    step = 7 * -(-len(both) // (7 * _MOST_POINTS)) if len(both) > _MOST_POINTS else 1
    means = both.groupby(both.index // step).mean()
    old, new = ([None if pd.isna(each) else each for each in means[side]] for side in (0, 1))
    return sparkline(new, old, alarmed=False, size=(480, 110))


def _line(values: Values, top: float, width: int, height: int) -> tuple[str, tuple[float, ...]]:
    step = (width - 2 * _MARGIN) / max(len(values) - 1, 1)
    path, joined = "", False
    end: tuple[float, ...] = ()
    for place, value in enumerate(values):
        if value is not None:
            x, y = end = (
                _MARGIN + place * step,
                height - _MARGIN - value / top * (height - 2 * _MARGIN),
            )
            path += f"L{x:.1f} {y:.1f}" if joined else f"M{x:.1f} {y:.1f}h0"
        joined = value is not None
    return path, end
