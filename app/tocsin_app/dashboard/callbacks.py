"""Wires the selection to the page: wait for its analysis, then draw it."""

from http import HTTPStatus
from typing import Any

from dash import ALL, Dash, Input, Output, State, ctx, no_update, set_props
from dash.exceptions import PreventUpdate
from flask import abort

from tocsin_app import access, pages
from tocsin_app.access.turns import taking_a_turn
from tocsin_app.analysis.analyses import Analyses
from tocsin_app.analysis.result import Analysis, Failure, describe
from tocsin_app.analysis.selection import Saved, Selection
from tocsin_app.dashboard import ids, page_callbacks, region_callbacks
from tocsin_app.faults import UNEXPECTED, log_fault
from tocsin_app.output.exports import TABLES, file_stem, plain_words
from tocsin_app.output.preview import counts_table
from tocsin_app.output.safe_csv import to_csv
from tocsin_app.pages import navigation
from tocsin_app.pages.messages import failure
from tocsin_app.pages.page import Page, View
from tocsin_app.panel import layout as panel
from tocsin_app.store.jobs import Progress
from tocsin_app.web.security import owner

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
    page_callbacks.register(app)
    region_callbacks.register(app)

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
        selection, page = _permitted(Selection.load(stored), pages.find(access.local_path(path)))
        update = dict.fromkeys(OUTPUTS, no_update) | {
            "navigation": navigation.links(page, selection),
            "idle": True,
            "wanted": not selection.cancelled,
        }
        if selection.cancelled and page is not pages.OVERVIEW:
            return update | {"page": None}
        selection = _as_seen_by(page, selection)
        view: Analysis | View | Progress
        if page is not None and page.needs == "nothing":
            blank = Analysis(describe(selection))
            if page.load is not None:
                view = View(blank, {}, page.load(analyses))
                return update | {"page": pages.render(page, blank, view), "wanted": True}
            if isinstance(view := _view(analyses, selection, page, blank), View):
                return update | {"page": pages.render(page, blank, view)}
            if ids.URL in ctx.triggered_prop_ids.values():
                update["page"] = pages.render(page, blank)
        elif isinstance(
            view := analyses.poll(selection, owner(), brief=page is pages.DATA), Analysis
        ):
            analysis = view
            if analysis.wanted and analysis.wanted.token == (held or {}).get("token"):
                set_props(ids.RESEND, {"data": analysis.wanted.token})  # upload.js has the file
                return update | {"idle": False, "done": "0", "message": "Sending the file again"}
            is_new = panel.shows_another_source(form_key, selection)
            if is_new and analysis.problems and not analysis.unopened and page is not pages.DATA:
                page = pages.DATA
                update["navigation"] = navigation.links(page, selection)
                set_props(ids.URL, {"pathname": access.link(page.path)})
            view = _view(analyses, selection, page, analysis)
            controls = panel.update(selection, analysis, form_key)
            if isinstance(view, View):
                return update | controls | {"page": pages.render(page, analysis, view)}
            if "form_key" in controls:  # the panel need not wait for a page's own work
                update |= controls
            if ids.URL in ctx.triggered_prop_ids.values():  # nor the last page linger
                update["page"] = pages.render(page, analysis)
        assert isinstance(view, Progress)
        if ctx.triggered_id == ids.POLL:
            update["navigation"] = no_update
        # One more tick at a time: Dash drops an answer that a later poll overtakes.
        return update | {
            "polls": (polls or 0) + 1,
            "idle": False,
            "done": f"{view.done:.2f}",
            "message": view.message,
        }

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
        State(ids.URL, "pathname"),
        prevent_initial_call=True,
    )
    @taking_a_turn()
    def download(clicks: list[int | None], stored: object, path: str) -> Any:
        selection = Selection.load(stored)
        page = pages.find(access.local_path(path)) or pages.PAGES[0]
        if not any(clicks) or ctx.triggered_id is None:  # the buttons have only just been drawn
            raise PreventUpdate
        if page is pages.OVERVIEW or not navigation.may_see(page, selection):
            abort(HTTPStatus.FORBIDDEN)
        selection, table = _as_seen_by(page, selection), ctx.triggered_id["export"]
        analysis = Analysis(describe(selection))
        if page.needs != "nothing":
            analysis = analyses.compute(selection, owner(), brief=page is pages.DATA)
        lost = analysis.regions is None if table == "regions" else analysis.counts is None
        if page.needs != "nothing" and (lost or not page.can_show(analysis)):
            set_props(ids.PAGE, {"children": pages.render(page, analysis)})
            return no_update
        if task := page.tasks.get(table):
            choices = page.choices(analysis, selection.choices.get(page.path, {}))
            job = analyses.job(selection, owner(), analysis, task, choices)
            if isinstance(outcome := analyses.jobs.compute(*job), Failure):
                raise PreventUpdate  # the page is about to say why
            frame = outcome.to_frame()
        elif table == "regions":
            assert analysis.regions is not None
            frame = analysis.regions.to_frame()
        elif table == "counts":
            assert analysis.counts is not None
            frame = counts_table(analysis.counts)
        else:
            assert analysis.result is not None
            frame = TABLES[table](analysis.result)
            table = "-".join([*plain_words(analysis.region), table])
        return {
            "content": to_csv(frame),
            "filename": f"{file_stem(analysis.dataset, table)}.csv",
            "type": "text/csv",
        }


def _permitted(selection: Selection, page: Page | None) -> tuple[Selection, Page | None]:
    """What was asked for, or else the nearest that the user may see. Comes before any cache."""
    if navigation.may_see(page, selection):
        return selection, page
    if access.allowed("view"):
        page = pages.OVERVIEW
        set_props(ids.URL, {"pathname": access.link(page.path)})
        return selection, page
    access.require("analyse")  # a demo, which has no saved monitors
    if isinstance(selection.source, Saved):
        selection = Selection.of_example()
        set_props(ids.SELECTION, {"data": selection.dump()})
    return selection, None if page is pages.OVERVIEW else page


def _as_seen_by(page: Page | None, selection: Selection) -> Selection:
    return selection if page and page.by_region else selection.model_copy(update={"region": None})


def _view(
    analyses: Analyses, selection: Selection, page: Page | None, analysis: Analysis
) -> View | Progress:
    """All that the page draws from, or the progress of its first unfinished task."""
    if page is None or not page.can_show(analysis):
        return View(analysis, {}, {})
    choices, outcomes = page.choices(analysis, selection.choices.get(page.path, {})), {}
    for name, task in page.tasks.items():
        outcome = analyses.jobs.poll(*analyses.job(selection, owner(), analysis, task, choices))
        if isinstance(outcome, Progress):
            return outcome
        outcomes[name] = outcome
    return View(analysis, choices, outcomes)


def show_failure(error: Exception) -> None:
    """Log a fault in a callback, and tell the user without the details."""
    log_fault("A callback failed", error)
    set_props(ids.PAGE, {"children": failure("Something went wrong", [UNEXPECTED])})
    set_props(ids.PROGRESS, {"hidden": True})
