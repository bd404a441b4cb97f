"""Wires the selection to the page: wait for its analysis, then draw it."""

import logging
from typing import Any

from dash import ALL, Dash, Input, Output, State, ctx, no_update, set_props
from dash.exceptions import PreventUpdate

from tocsin_app import ids, pages, shell
from tocsin_app.analysis import UNEXPECTED, Analyses
from tocsin_app.exports import TABLES, file_stem, to_csv
from tocsin_app.pages.messages import failure
from tocsin_app.panel import layout as panel
from tocsin_app.selection import Selection
from tocsin_app.store.jobs import Progress
from tocsin_app.web.security import owner

log = logging.getLogger(__name__)

OUTPUTS = {
    "page": Output(ids.PAGE, "children"),
    "navigation": Output(ids.NAVIGATION, "children"),
    "polls": Output(ids.POLL, "max_intervals"),
    "idle": Output(ids.PROGRESS, "hidden"),
    "done": Output(ids.PROGRESS_BAR, "value"),
    "message": Output(ids.PROGRESS_TEXT, "children"),
    "wanted": Output(ids.CANCELLED, "hidden"),
    **panel.OUTPUTS,
}


def register(app: Dash, analyses: Analyses) -> None:
    @app.callback(
        output=OUTPUTS,
        inputs=[
            Input(ids.SELECTION, "data"),
            Input(ids.URL, "pathname"),
            Input(ids.POLL, "n_intervals"),
            State(ids.FORM_KEY, "data"),
        ],
    )
    def show(stored: object, path: str, polls: int | None, form_key: str | None) -> dict[str, Any]:
        selection, page = Selection.load(stored), pages.find(path)
        update = dict.fromkeys(OUTPUTS, no_update) | {
            "navigation": shell.navigation(page),
            "idle": True,
            "wanted": not selection.cancelled,
        }
        if selection.cancelled:
            return update | {"page": None}
        outcome = analyses.poll(selection, owner())
        if isinstance(outcome, Progress):
            # One more tick at a time: Dash drops an answer that a later poll overtakes.
            return update | {
                "polls": (polls or 0) + 1,
                "idle": False,
                "done": f"{outcome.done:.2f}",
                "message": outcome.message,
                "navigation": no_update,
            }
        drawn = {"page": pages.render(page, outcome)}
        return update | drawn | panel.update(selection, outcome, form_key)

    @app.callback(
        Output(ids.SELECTION, "data", allow_duplicate=True),
        Input(ids.CANCEL, "n_clicks"),
        Input(ids.RESUME, "n_clicks"),
        State(ids.SELECTION, "data"),
        prevent_initial_call=True,
    )
    def cancel_or_resume(_cancel: int, _resume: int, stored: object) -> dict[str, Any]:
        return Selection.load(stored).dump(cancelled=ctx.triggered_id == ids.CANCEL)

    @app.callback(
        Output(ids.DOWNLOAD, "data"),
        Input(ids.export(ALL), "n_clicks"),
        State(ids.SELECTION, "data"),
        prevent_initial_call=True,
    )
    def download(clicks: list[int | None], stored: object) -> Any:
        if not any(clicks) or ctx.triggered_id is None:  # the buttons have only just been drawn
            raise PreventUpdate
        analysis = analyses.compute(Selection.load(stored), owner())
        if analysis.result is None:
            set_props(ids.PAGE, {"children": pages.render(pages.PAGES[0], analysis)})
            return no_update
        table = ctx.triggered_id["export"]
        return {
            "content": to_csv(TABLES[table](analysis.result)),
            "filename": f"{file_stem(analysis.dataset, table)}.csv",
            "type": "text/csv",
        }


def show_failure(error: Exception) -> None:
    """Log a fault in a callback, and tell the user without the details."""
    log.error("A callback failed", exc_info=error)
    set_props(ids.PAGE, {"children": failure("Something went wrong", [UNEXPECTED])})
    set_props(ids.PROGRESS, {"hidden": True})
