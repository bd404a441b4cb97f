"""Wires the selection to the page: wait for its analysis, then draw it."""

from typing import Any

from dash import Dash, Input, Output, State, ctx, no_update, set_props

from tocsin_app.dashboard import access, downloads, ids, navigation, pages, visits
from tocsin_app.dashboard.analysis.analyses import Analyses
from tocsin_app.dashboard.analysis.selection import Selection
from tocsin_app.dashboard.panel import callbacks as panel_callbacks
from tocsin_app.dashboard.panel import layout as panel
from tocsin_app.dashboard.sections import choices
from tocsin_app.dashboard.sections.messages import failure
from tocsin_app.dashboard.widgets.edits import SELECTION, SELECTION_OUT
from tocsin_app.faults import UNEXPECTED, log_fault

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
    choices.register(app)
    panel_callbacks.register(app)
    for page in pages.PAGES:
        page.register(app)
    navigation.register(app, analyses)
    downloads.register(app, analyses)

    @app.callback(
        output=OUTPUTS,
        inputs=[
            Input(ids.SELECTION, "data"),
            Input(ids.URL, "pathname"),
            Input(ids.POLL, "n_intervals"),
            State(ids.FORM_KEY, "data"),
            State(ids.UPLOADED, "data"),
        ],
    )
    def show(
        stored: object,
        path: str,
        polls: int | None,
        form_key: str | None,
        held: dict[str, Any] | None,
    ) -> dict[str, Any]:
        asked = visits.Visit(
            Selection.load(stored),
            pages.find(access.local_path(path)),
            access.owner(),
            arrived=ids.URL in ctx.triggered_prop_ids.values(),
            form_key=form_key,
            held=(held or {}).get("token"),
        )
        visit = visits.permitted(asked)
        answer = visits.answer(analyses, visit)
        if visit.selection != asked.selection:
            set_props(ids.SELECTION, {"data": visit.selection.dump()})
        if answer.page is not None and answer.page is not asked.page:
            set_props(ids.URL, {"pathname": access.link(answer.page.path)})
        if answer.resend:
            set_props(ids.RESEND, {"data": answer.resend})  # upload.js has the file
        return _outputs(visit, answer, polls or 0)

    @app.callback(
        SELECTION_OUT,
        Input(ids.CANCEL, "n_clicks"),
        Input(ids.RESUME, "n_clicks"),
        SELECTION,
        prevent_initial_call=True,
    )
    def cancel_or_resume(_cancel: int, _resume: int, stored: object) -> dict[str, Any]:
        return Selection.load(stored).dump(cancelled=ctx.triggered_id == ids.CANCEL)


def _outputs(visit: visits.Visit, answer: visits.Answer, polls: int) -> dict[str, Any]:
    update = dict.fromkeys(OUTPUTS, no_update) | answer.controls
    update |= {"idle": answer.progress is None, "wanted": not answer.cancelled}
    if answer.body is not None:
        update["page"] = answer.body
    if answer.progress is None or ctx.triggered_id != ids.POLL:
        update["navigation"] = navigation.links(answer.page, visit.selection)
    if answer.progress is not None:
        update |= {"done": f"{answer.progress.done:.2f}", "message": answer.progress.message}
        if (
            not answer.resend
        ):  # one tick at a time: Dash drops an answer that a later poll overtakes
            update["polls"] = polls + 1
    return update


def show_failure(error: Exception) -> None:
    """Log a fault in a callback, and tell the user without the details."""
    log_fault("A callback failed", error)
    set_props(ids.PAGE, {"children": failure("Something went wrong", [UNEXPECTED])})
    set_props(ids.PROGRESS, {"hidden": True})
