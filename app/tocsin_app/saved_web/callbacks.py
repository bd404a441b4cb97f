"""Opens a monitor, redraws after a change, and gives out reports."""

import base64
from dataclasses import replace
from typing import Any

from dash import ALL, ClientsideFunction, Dash, Input, Output, State, ctx, no_update, set_props
from dash.exceptions import PreventUpdate

from tocsin_app import access, pages
from tocsin_app.access.turns import taking_a_turn
from tocsin_app.analysis.analyses import Analyses
from tocsin_app.analysis.selection import REGIONS_PATH, Saved, Selection
from tocsin_app.dashboard import ids
from tocsin_app.output.exports import file_stem
from tocsin_app.saved import Monitors
from tocsin_app.web.security import owner


def register(app: Dash, analyses: Analyses) -> None:
    app.clientside_callback(  # type: ignore[no-untyped-call]
        ClientsideFunction("address", "update"),
        Input(ids.NAVIGATION, "children"),
        State(ids.SELECTION, "data"),
        State(ids.URL, "pathname"),
    )

    @app.callback(
        Output(ids.SELECTION, "data", allow_duplicate=True),
        Output(ids.URL, "pathname", allow_duplicate=True),
        Input(ids.SAVED_EVENT, "data"),
        State(ids.SELECTION, "data"),
        prevent_initial_call=True,
    )
    def follow(event: dict[str, Any], stored: object) -> tuple[Any, Any]:
        access.require("view")
        selection = Selection.load(stored)
        if event.get("deleted"):
            return Selection.of_example().dump(), access.link(pages.OVERVIEW.path)
        if (name := event.get("open")) is None:
            return selection.dump(revision=selection.revision + 1), no_update
        listed = Monitors(analyses.database).overview()
        grouped = any(each.name == name and each.series > 1 for each in listed)
        opened = Selection(source=Saved(monitor=name), revision=selection.revision + 1)
        return opened.dump(), access.link(REGIONS_PATH if grouped else "/")

    @app.callback(
        Output(ids.DOWNLOAD, "data", allow_duplicate=True),
        Input(ids.report(ALL), "n_clicks"),
        State(ids.SELECTION, "data"),
        State(ids.URL, "pathname"),
        prevent_initial_call=True,
    )
    @taking_a_turn()
    def download_report(clicks: list[int | None], stored: object, path: str) -> Any:
        selection = Selection.load(stored)
        access.require("view" if isinstance(selection.source, Saved) else "analyse")
        if not any(clicks) or ctx.triggered_id is None:  # the buttons have only just been drawn
            raise PreventUpdate
        from tocsin_app import report  # slow to load, and seldom needed

        page = pages.find(access.local_path(path)) or pages.PAGES[0]
        analysis = analyses.compute(selection, owner())
        series = analysis.region if page.by_region else ""
        subject = analysis.result if page.by_region else analysis.regions or analysis.result
        if subject is None:
            set_props(ids.PAGE, {"children": pages.render(pages.PAGES[0], analysis)})
            return no_update
        dataset = analysis.dataset
        title = ", ".join(filter(None, [dataset.title, series]))
        history = analysis.record.history(series) if analysis.record else None
        if ctx.triggered_id["report"] == "html":
            text = report.html_report(subject, title, simulated=dataset.simulated, history=history)
            content, ending = text.encode(), "report.html"
        else:
            content = report.workbook(subject, title, simulated=dataset.simulated, history=history)
            ending = "workbook.xlsx"
        return {
            "content": base64.b64encode(content).decode(),
            "base64": True,
            "filename": file_stem(replace(dataset, title=title), ending),
        }
