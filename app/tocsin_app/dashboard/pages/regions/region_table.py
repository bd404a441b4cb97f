"""The Regions page's table. The grid draws only the rows in view, so thousands stay quick."""

from collections.abc import Hashable, Mapping
from typing import Any

import dash_ag_grid as dag
import dash_mantine_components as dmc
import pandas as pd
from dash import html
from dash.development.base_component import Component

import tocsin
from tocsin_app import assessments
from tocsin_app.assessments import staleness
from tocsin_app.dashboard import ids
from tocsin_app.dashboard.sections import choices
from tocsin_app.dashboard.widgets import components as ui

_ROW_HEIGHT, _ROWS_IN_VIEW = 36, 10


def card(regions: tocsin.Regions, table: pd.DataFrame) -> Component:
    rows = [_row(row, regions.frequency) for row in table.to_dict("records")]
    columns = [
        {
            "field": "group",
            "headerName": "Series",
            "cellRenderer": "RegionLink",
            "minWidth": 170,
            "flex": 2,
        },
        {"field": "state", "headerName": "Status", "cellRenderer": "RegionState", "minWidth": 185},
        _number("level", "Of threshold", ",.0%"),
        _number("observed", "Observed", ",.0f"),
        _number("expected", "Expected", ",.1f"),
        {"field": "last_alarm", "headerName": "Last alarm", "minWidth": 115, "cellDataType": False},
    ]
    if len({row["as_of"] for row in rows} - {""}) > 1:  # or an old status would pass for today's
        columns.insert(
            2, {"field": "as_of", "headerName": "As of", "minWidth": 115, "cellDataType": False}
        )
    if any(row["note"] for row in rows):
        note = {"field": "note", "tooltipField": "note", "sortable": False}
        columns.append(note | {"minWidth": 200, "flex": 3})
    grid = dag.AgGrid(
        id=ids.REGION_TABLE,
        rowData=rows,
        columnDefs=columns,
        defaultColDef={"flex": 1, "suppressMovable": True},
        dashGridOptions={
            "rowHeight": _ROW_HEIGHT,
            "headerHeight": _ROW_HEIGHT,
            "suppressColumnVirtualisation": True,
            "animateRows": False,
            "tooltipShowDelay": 300,
        },
        style={"height": _ROW_HEIGHT * (min(len(rows), _ROWS_IN_VIEW) + 1) + 18},
    )
    search = dmc.TextInput(
        id=ids.REGION_SEARCH, label="Search the series", value="", className="wide"
    )
    return ui.card(
        "Every series",
        "Those that need attention come first; choose one to open it. Observed and expected are of "
        f"the current episode, or else of the last {_recent(regions)}.",
        choices.bar(search),
        html.Div(grid, className="region-table"),
        actions=[ui.download_button("Regions (CSV)", "regions")],
    )


def _recent(regions: tocsin.Regions) -> str:
    return "month" if regions.frequency is tocsin.Frequency.MONTHLY else "week"


def _number(field: str, heading: str, form: str) -> dict[str, Any]:
    formatter = f"params.value == null ? '' : d3.format('{form}')(params.value)"
    return {
        "field": field,
        "headerName": heading,
        "type": "rightAligned",
        "minWidth": 112,
        "valueFormatter": {"function": formatter},
        "getQuickFilterText": {"function": "''"},
    }


def _row(row: Mapping[Hashable, Any], frequency: tocsin.Frequency) -> dict[str, Any]:
    known = {name: value for name, value in row.items() if not pd.isna(value)}
    mark = "skipped"
    if row["state"] != "skipped":
        stale = bool(staleness(row["as_of"], frequency))
        mark = assessments.mark_of(row["assessment"], row["state"], stale=stale)
    return {
        "group": row["group"],
        "state": assessments.WORDS.get(mark, "Not monitored"),
        "mark": mark,
        "as_of": str(known.get("as_of", ""))[:10],
        "icon": ui.MARK_ICONS.get(mark, "info"),
        **{
            name: round(float(known[name]), 6)
            for name in ("level", "observed", "expected")
            if name in known
        },
        "last_alarm": str(known.get("last_alarm", "")),
        "note": row["note"],
    }
