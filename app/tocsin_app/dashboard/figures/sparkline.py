"""A monitor's latest counts, small enough for a table's cell. An image, so a hundred stay quick."""

from collections.abc import Sequence
from urllib.parse import quote

from tocsin_app.theme import COLOURS

_WIDTH, _HEIGHT, _MARGIN = 160, 32, 3


def sparkline(counts: Sequence[float | None], *, alarmed: bool) -> str:
    """The address of an SVG image. The axis starts at zero, and an unknown count is a gap."""
    top = max([1, *(count for count in counts if count is not None)])
    step = (_WIDTH - 2 * _MARGIN) / max(len(counts) - 1, 1)
    path, dot, joined = "", "", False
    for place, count in enumerate(counts):
        if count is not None:
            x, y = _MARGIN + place * step, _HEIGHT - _MARGIN - count / top * (_HEIGHT - 2 * _MARGIN)
            path += f"L{x:.1f} {y:.1f}" if joined else f"M{x:.1f} {y:.1f}h0"
            colour = COLOURS["alarm" if alarmed else "accent"]
            dot = f'<circle cx="{x:.1f}" cy="{y:.1f}" r="2.5" fill="{colour}"/>'
        joined = count is not None
    svg = (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {_WIDTH} {_HEIGHT}">'
        f'<path d="{path}" fill="none" stroke="{COLOURS["observed"]}" stroke-linecap="round" '
        f'stroke-linejoin="round"/>{dot}</svg>'
    )
    return f"data:image/svg+xml,{quote(svg)}"
