"""The heat map of series by period, and the map."""

import base64
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from tocsin.regions.geography import Geography
from tocsin_app.assessments import SIGNS, WORDS
from tocsin_app.dashboard.figures.style import Figure, Trace, axis, figure, label
from tocsin_app.dashboard.pages.regions.levels import (
    ALARM,
    UNKNOWN,
    Levels,
    as_text,
    colour_axis,
    in_words,
)
from tocsin_app.theme import COLOURS

_LONGEST_TICK = 26
_CROWDED = 500  # places
_HOVER = "%{text}<extra></extra>"


def heat_map(names: Sequence[str], shown: Levels) -> Figure:
    rows = shown.codes.tolist()
    ticks = list(map(_shortened, names))
    trace = {
        "type": "heatmap",
        "x": shown.starts,
        "y": list(range(len(names))),
        "z": rows,
        "text": [
            [
                f"{name}<br>{day}<br>{in_words(code)}"
                for day, code in zip(shown.labels, row, strict=True)
            ]
            for name, row in zip(map(as_text, names), rows, strict=True)
        ],
        "hovertemplate": _HOVER,
        "coloraxis": "coloraxis",
        "ygap": 1,
    }
    return figure(
        [trace],
        height=120 + max(17 * len(names), 120),
        xaxis=axis(type="date", showgrid=False, fixedrange=False),
        yaxis=axis(
            autorange="reversed",
            showgrid=False,
            tickvals=trace["y"],
            ticktext=list(map(as_text, ticks)),
        ),
        coloraxis=colour_axis(),
        margin={"l": 56, "r": 12, "t": 22, "b": 76},
        meta={"names": list(names)},
    )


def region_map(geography: Geography, series: Mapping[str, str], shown: Levels) -> Figure:
    """`series` names the series to show at each group's place. Starts at the last period."""
    groups, codes = list(series), shown.codes[:, -1].tolist()
    latest, crowded = _latest(shown), len(groups) >= _CROWDED

    def common(rows: list[int]) -> Trace:
        texts = [
            f"{as_text(series[groups[row]])}<br>{in_words(codes[row])}{latest[row]}" for row in rows
        ]
        return {"customdata": rows, "text": texts, "hovertemplate": _HOVER}

    traces = []
    if areas := [row for row, group in enumerate(groups) if group in geography.outlines]:
        features = [
            {
                "type": "Feature",
                "id": str(row),
                "geometry": _clockwise(geography.outlines[groups[row]]),
            }
            for row in areas
        ]
        traces.append(
            common(areas)
            | {
                "type": "choropleth",
                "geojson": {"type": "FeatureCollection", "features": features},
                "locations": list(map(str, areas)),
                "z": [codes[row] for row in areas],
                "coloraxis": "coloraxis",
                "marker": {"line": {"color": COLOURS["muted"], "width": 0.1 if crowded else 0.6}},
            }
        )
    if points := [row for row, group in enumerate(groups) if group not in geography.outlines]:
        north, east = zip(*(geography.coordinates[groups[row]] for row in points), strict=True)
        marker = {
            "color": [codes[row] for row in points],
            "coloraxis": "coloraxis",
            "size": float(np.clip(160 / np.sqrt(len(points)), 4, 20)),
            "line": {"color": COLOURS["muted"], "width": 0 if crowded else 0.6},
        }
        traces.append(
            common(points) | {"type": "scattergeo", "lat": north, "lon": east, "marker": marker}
        )
    if signed := [row for row, each in enumerate(shown.assessments) if each in SIGNS]:
        north, east = zip(*(geography.coordinates[groups[row]] for row in signed), strict=True)
        traces.append(
            {
                "type": "scattergeo",
                "mode": "text",
                "lat": north,
                "lon": east,
                "text": [SIGNS[shown.assessments[row]] for row in signed],
                "textfont": _sign_font([codes[row] for row in signed], crowded=crowded),
                "hoverinfo": "skip",
            }
        )
    when = label(
        shown.labels[-1], 0, 1, xref="paper", yref="paper", xanchor="left", yanchor="bottom"
    )
    return figure(
        traces,
        height=480,
        geo={"visible": False, "fitbounds": "locations", "projection": {"type": "mercator"}},
        coloraxis=colour_axis(),
        annotations=[when | {"font": {"size": 14, "color": COLOURS["ink"]}}],
        margin={"l": 8, "r": 8, "t": 26, "b": 50},
        uirevision="map",
    )


def map_frames(series: Mapping[str, str], shown: Levels) -> dict[str, Any]:
    """What regions.js needs to move the map through time: one byte a place and period."""
    return {
        "names": list(series.values()),
        "texts": list(map(as_text, series.values())),
        "labels": shown.labels,
        "latest": _latest(shown),
        "words": {code: in_words(code) for code in (UNKNOWN, *range(100), ALARM)},
        "codes": base64.b64encode(shown.codes.T.tobytes()).decode(),
    }


def _sign_font(codes: list[int], *, crowded: bool) -> dict[str, Any]:
    """On a crowded map a sign is larger than its place, so it must carry the alarm's colour."""
    if crowded:
        sizes = [18 if code == ALARM else 8 for code in codes]
        colours = [COLOURS["alarm" if code == ALARM else "ink"] for code in codes]
        return {"size": sizes, "weight": 700, "color": colours}
    colours = ["white" if code > 70 else COLOURS["ink"] for code in codes]
    return {"size": 13, "weight": 700, "color": colours}


def _shortened(name: str) -> str:
    """In the middle, since either end may be what tells it from the next."""
    half = _LONGEST_TICK // 2
    return name if len(name) <= _LONGEST_TICK else f"{name[: half - 1]}…{name[-half:]}"


def _latest(shown: Levels) -> list[str]:
    """What each place's hover text adds on the last date. Its level already tells of an alarm."""
    return ["" if each == "alarm" else f"<br>{WORDS[each]}" for each in shown.assessments]


def _clockwise(outline: Mapping[str, Any]) -> Any:
    """Plotly takes an anticlockwise ring, as GeoJSON has them, for all the rest of the globe."""
    import shapely  # slow to load

    shape = shapely.geometry.shape(dict(outline))
    return shapely.geometry.mapping(shapely.orient_polygons(shape, exterior_cw=True))
