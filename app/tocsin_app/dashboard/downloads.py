"""Gives out the tables and the reports that a page's buttons ask for."""

import base64
from dataclasses import replace
from http import HTTPStatus
from typing import Any

import pandas as pd
from dash import ALL, Dash, Input, Output, State, no_update, set_props
from dash.exceptions import PreventUpdate
from flask import abort

import tocsin
from tocsin.system.curve import nowcast_of
from tocsin_app.assessments import hidden_by
from tocsin_app.dashboard import access, ids, navigation, pages
from tocsin_app.dashboard.analysis.analyses import Analyses
from tocsin_app.dashboard.analysis.result import (
    Analysis,
    TaskFailure,
    describe,
    file_stem,
    plain_words,
)
from tocsin_app.dashboard.analysis.selection import Saved, Selection
from tocsin_app.dashboard.visits import seen_by
from tocsin_app.dashboard.widgets.edits import SELECTION, pressed
from tocsin_app.reports.csv_tables import TABLES, whole_counts
from tocsin_app.reports.preview import counts_table
from tocsin_app.reports.safe_csv import to_csv


def register(app: Dash, analyses: Analyses) -> None:
    @app.callback(
        Output(ids.DOWNLOAD, "data"),
        Input(ids.export(ALL), "n_clicks"),
        SELECTION,
        State(ids.URL, "pathname"),
        prevent_initial_call=True,
    )
    @access.limit_long_requests()
    def download(_clicks: object, stored: object, path: str) -> Any:
        selection = Selection.load(stored)
        page = pages.find(access.local_path(path)) or pages.PAGES[0]
        button = pressed()
        if page is pages.OVERVIEW or not navigation.may_see(page, selection):
            abort(HTTPStatus.FORBIDDEN)
        selection, table = seen_by(page, selection), button["export"]
        analysis = Analysis(describe(selection))
        if page.needs != "nothing":
            analysis = analyses.compute(selection, access.owner(), brief=page is pages.DATA)
        lost = analysis.regions is None if table == "regions" else analysis.counts is None
        if page.needs != "nothing" and (lost or not page.can_show(analysis)):
            set_props(ids.PAGE, {"children": pages.render(page, analysis)})
            return no_update
        if task := page.tasks.get(table):
            choices = page.choices(analysis, selection.choices.get(page.path, {}))
            job = analyses.job(selection, access.owner(), analysis, task, choices)
            if isinstance(outcome := analyses.jobs.compute(*job), TaskFailure):
                raise PreventUpdate  # the page is about to say why
            frame = outcome.to_frame()
        elif table == "regions":
            assert analysis.regions is not None
            frame = analysis.regions.to_frame()
        elif table == "counts":
            assert analysis.counts is not None
            frame = counts_table(analysis.counts)
        elif table == "nowcast":
            if (nowcast := _nowcast(analysis, page)) is None:
                raise PreventUpdate  # the button is of counts that have since been replaced
            frame = whole_counts(nowcast)
            table = "-".join([*plain_words(analysis.region * page.by_region), table])
        else:
            assert analysis.result is not None
            frame = TABLES[table](analysis.result)
            table = "-".join([*plain_words(analysis.region), table])
        return _file(to_csv(frame).encode(), f"{file_stem(analysis.dataset, table)}.csv")

    @app.callback(
        Output(ids.DOWNLOAD, "data", allow_duplicate=True),
        Input(ids.report(ALL), "n_clicks"),
        SELECTION,
        State(ids.URL, "pathname"),
        prevent_initial_call=True,
    )
    @access.limit_long_requests()
    def download_report(_clicks: object, stored: object, path: str) -> Any:
        selection = Selection.load(stored)
        access.require("view" if isinstance(selection.source, Saved) else "analyse")
        button = pressed()
        from tocsin_app import report  # slow to load, and seldom needed

        page = pages.find(access.local_path(path)) or pages.PAGES[0]
        analysis = analyses.compute(selection, access.owner())
        series, saved = analysis.region if page.by_region else "", analysis.dataset.is_saved
        if series and analysis.regions and hidden_by(analysis.regions, series, saved=saved):
            series = ""  # a report of the sum alone could pass for an all-clear
        result = analysis.result if series else analysis.regions or analysis.result
        if result is None:
            set_props(ids.PAGE, {"children": pages.render(pages.PAGES[0], analysis)})
            return no_update
        dataset = analysis.dataset
        title = ", ".join(filter(None, [dataset.title, series]))
        history = analysis.record.history(series) if analysis.record else None
        given: dict[str, Any] = {"counts": analysis.counts, "history": history}
        if button["report"] == "html":
            text = report.html_report(result, title, simulated=dataset.simulated, **given)
            content, ending = text.encode(), "report.html"
        else:
            content = report.workbook(result, title, simulated=dataset.simulated, **given)
            ending = "workbook.xlsx"
        return _file(content, file_stem(replace(dataset, title=title), ending))


def _nowcast(analysis: Analysis, page: pages.Page) -> pd.DataFrame | None:
    """Of the series that the page shows, or else of all the counts."""
    if page.by_region:
        return nowcast_of(analysis.result) if analysis.result else None
    counts = analysis.counts
    return tocsin.nowcast(counts).to_frame() if counts and counts.arrivals else None


def _file(content: bytes, name: str) -> dict[str, object]:
    return {"content": base64.b64encode(content).decode(), "base64": True, "filename": name}
