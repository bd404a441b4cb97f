"""The Regions page's table. The grid draws only the rows in view, so thousands stay quick."""

from datetime import date
from functools import cache
from typing import Any

import dash_ag_grid as dag
import dash_mantine_components as dmc
import numpy as np
import pandas as pd
from dash import html
from dash.development.base_component import Component

import tocsin
from tocsin.regions.table import excess_percent, explanation, rarity
from tocsin.status.direction import in_brief
from tocsin.system import system_of
from tocsin.wording import counted, number
from tocsin_app import assessments
from tocsin_app.dashboard import ids
from tocsin_app.dashboard.analysis.result import Dataset
from tocsin_app.dashboard.sections import choices
from tocsin_app.dashboard.widgets import components as ui
from tocsin_app.dashboard.widgets import direction
from tocsin_app.reports.formatting import cases, percent, period

_ROW_HEIGHT, _CAUSE_HEIGHT, _ROWS_IN_VIEW = 38, 34, 10
_SPARK_PERIODS = {"daily": 28, "weekly": 26, "monthly": 24}
# regions.js reads a height as a letter from "A" on, and anything before that as a gap.
_LOWEST, _HEIGHTS, _GAP = ord("A"), 25, ord("-")


def card(regions: tocsin.Regions, table: pd.DataFrame, dataset: Dataset) -> Component:
    rows = _rows(regions, table, dataset)
    drawn = min(_SPARK_PERIODS[regions.frequency], len(regions.dates))
    columns = [
        _column("group", "Series", 130, cellRenderer="RegionLink", flex=2, tooltipField="about"),
        _column("state", "Status", 128, cellRenderer="RegionState", flex=1.2),
        _column(
            "growth",
            "Direction",
            144,
            cellRenderer="RegionDirection",
            getQuickFilterText={"function": "params.data.direction"},
        ),
        _in_words("since", "Since", 104),
        _in_words("observed", "Observed", 88, type="rightAligned"),
        _in_words("expected", "Expected", 88, type="rightAligned"),
        _in_words("excess", "Excess", 80, type="rightAligned"),
        _in_words("chance", "By chance", 146, flex=1.3),
        _in_words("as_of", "As of", 108, cellRenderer="RegionDate"),
        _column(
            "spark",
            f"Last {counted(drawn, regions.frequency.unit)}",
            124,
            cellRenderer="RegionSpark",
            sortable=False,
            getQuickFilterText={"function": "''"},
        ),
        _in_words("last_alarm", "Last alarm", 104),
    ]
    if any(row["mark"] == "stale" or row.get("severity") for row in rows):
        columns[1]["minWidth"] = 200
    grid = dag.AgGrid(
        id=ids.REGION_TABLE,
        rowData=rows,
        columnDefs=columns,
        defaultColDef={"flex": 1, "suppressMovable": True, "cellDataType": False},
        dashGridOptions={
            "getRowHeight": {"function": "params.data.height"},
            "headerHeight": _ROW_HEIGHT,
            "suppressColumnVirtualisation": True,
            "animateRows": False,
            "tooltipShowDelay": 300,
        },
        style={"height": _ROW_HEIGHT + sum(row["height"] for row in rows[:_ROWS_IN_VIEW]) + 18},
    )
    search = dmc.TextInput(
        id=ids.REGION_SEARCH, label="Search the series", value="", className="wide"
    )
    return ui.card(
        "Every series",
        f"{explanation(regions.frequency)} The most urgent come first; choose one to open it.",
        choices.bar(search),
        html.Div(grid, className="region-table"),
        actions=[ui.download_button("Regions (CSV)", "regions")],
    )


def _column(field: str, heading: str, width: int, **more: Any) -> dict[str, Any]:
    return {"field": field, "headerName": heading, "minWidth": width, **more}


def _in_words(field: str, heading: str, width: int, **more: Any) -> dict[str, Any]:
    """Sorted by its value, and shown in the words that the other interfaces use."""
    words = {"function": f"params.data.words.{field}"}
    unsearched = {"function": "''"}
    return _column(
        field, heading, width, valueFormatter=words, getQuickFilterText=unsearched, **more
    )


def _rows(regions: tocsin.Regions, table: pd.DataFrame, dataset: Dataset) -> list[dict[str, Any]]:
    frequency, latest = regions.frequency, regions.as_of
    marks = assessments.marks_of(regions, saved=dataset.is_saved)
    statuses = assessments.statuses_of(regions, saved=dataset.is_saved)

    def of_status(name: str) -> dict[str, Any]:
        status = statuses[name]
        cause = assessments.causes_of(status)
        return {
            "spark": sparks[name],
            "age": assessments.age_of(status, latest, frequency, is_live=dataset.is_live),
            "severity": status.severity,
            "cause": cause,
            "height": _ROW_HEIGHT + _CAUSE_HEIGHT if cause else _ROW_HEIGHT,
        }

    @cache
    def named(day: date) -> str:
        return period(day, frequency)

    sparks = _sparks(regions)
    figures: dict[str, tuple[Any, Any]] = {
        "since": (table["since"], named),
        "observed": (table["observed"], number),
        "expected": (table["expected"], cases),
        "excess": (excess_percent(table), percent),
        "chance": (table["once_in_years"], rarity),
        "as_of": (table["as_of"], named),
        "last_alarm": (table["last_alarm"], named),
    }
    rows: list[dict[str, Any]] = [
        {
            "group": name,
            "about": f"{name}. {note}" if note else name,
            "state": assessments.WORDS[marks[name]],
            "mark": marks[name],
            "icon": ui.MARK_ICONS[marks[name]],
            "words": dict.fromkeys(figures, ""),
            "height": _ROW_HEIGHT,
        }
        | (of_status(name) if name in regions else {})
        for name, note in table[["group", "note"]].to_numpy()
    ]
    for row, way, growth in zip(rows, table["direction"], table["growth"], strict=True):
        row["direction"] = way if way in direction.ICONS else ""
        if row["direction"]:
            row["growth"] = None if pd.isna(growth) else round(growth, 1)
            row["arrow"], row["words"]["growth"] = direction.ICONS[way], in_brief(way, growth)
    for field, (values, in_words) in figures.items():
        for row, value in zip(rows, values.tolist(), strict=True):
            if not pd.isna(value):
                row[field] = float(f"{value:.5g}") if isinstance(value, float) else value
                row["words"][field] = in_words(value)
    return rows


def _sparks(regions: tocsin.Regions) -> dict[str, list[str]]:
    """Counts and expected counts, a letter a period, on an axis from zero."""
    lines = system_of(regions).latest(_SPARK_PERIODS[regions.frequency])
    tops = np.fmax.reduce(lines, axis=(1, 2), initial=1, keepdims=True)
    letters = np.where(np.isnan(lines), _GAP, _LOWEST + np.rint(lines * _HEIGHTS / tops))
    return {
        name: [line.tobytes().decode() for line in pair]
        for name, pair in zip(regions, letters.astype(np.uint8), strict=True)
    }
