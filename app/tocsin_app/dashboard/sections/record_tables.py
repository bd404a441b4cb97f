"""The tables of a saved monitor's record, each in a fold."""

from collections.abc import Callable, Mapping
from datetime import date
from typing import Any

import pandas as pd
from dash import html
from dash.development.base_component import Component

from tocsin_app.dashboard.widgets import components as ui
from tocsin_app.monitors import History, Summary
from tocsin_app.monitors.messages import TITLES
from tocsin_app.reports.formatting import cases, decimal, moment, period

Row = Mapping[str, Any]
Columns = Mapping[str, Callable[[Row], Component | str]]

_LISTED = 50


def rows_of(table: pd.DataFrame) -> list[Row]:
    """As `to_dict("records")`, which would take a tenth of the page's time."""
    names = list(table.columns)
    return [dict(zip(names, row, strict=True)) for row in table.to_numpy(object)]


def folds(summary: Summary, history: History) -> list[Component]:
    frequency = summary.frequency
    which: Columns = {frequency.unit.capitalize(): lambda row: period(row["date"], frequency)}
    if summary.series > 1:
        which = {**which, "Series": lambda row: row["series"]}
    who: Columns = {"When": lambda row: moment(row["at"]), "By": lambda row: row["by"]}
    revisions: Columns = {**which, "Was": _count("old"), "Became": _count("new"), **who}
    alarms: Columns = {
        **which,
        "Expected": lambda row: cases(row["expected"]),
        "First shown": lambda row: moment(row["at"]),
    }
    updates: Columns = {**who, "Counts added": _count("added"), "Revised": _count("revised")}
    if history.updates["change"].any():
        updates = {**updates, "Change": _change}

    def about(row: Row) -> str:
        facts = row["facts"]
        day = facts.get("first_alarm") and period(
            date.fromisoformat(facts["first_alarm"]), frequency
        )
        return ", ".join(filter(None, [TITLES[facts["event"]].capitalize(), facts["series"], day]))

    notices: Columns = {
        "About": about,
        "To": lambda row: row["address"],
        "Attempts": _count("attempts"),
        "Outcome": _outcome,
    }
    failed_first = history.notices.sort_values(
        "problem", key=lambda problems: problems.isna(), kind="stable"
    )
    return [
        _fold("Revisions", history.revisions, revisions),
        _fold("Alarms as they were raised", history.alarms, alarms),
        _fold("Updates", history.updates, updates),
        _fold("Notices", failed_first, notices, unfolded=bool(summary.failed_notices)),
    ]


def _change(update: Row) -> Component:
    undone = html.Span("Undone", className="badge") if update["undone"] else None
    return html.Span([update["change"], undone], className="wraps")


def _count(name: str) -> Callable[[Row], str]:
    return lambda row: decimal(row[name], 0)


def _outcome(notice: Row) -> Component | str:
    if notice["sent_at"] is not None:
        return f"Sent {moment(notice['sent_at'])}"
    if notice["problem"] is None:
        digest = f"In the digest of {moment(notice['due_at'])}"
        return digest if notice["in_digest"] else "Waiting to be sent"
    text = f" {notice['problem']} Next attempt {moment(notice['due_at'])}."
    return html.Span([html.Span("Failed.", className="state is-alarm"), text], className="wraps")


def _fold(title: str, table: pd.DataFrame, columns: Columns, unfolded: bool = False) -> Component:
    rows = [ui.row(*(cell(row) for cell in columns.values())) for row in rows_of(table[:_LISTED])]
    parts: list[Component] = [html.Summary(f"{title} ({len(table):,})")]
    parts.append(ui.table(title, list(columns), rows) if rows else html.P("There are none yet."))
    if len(table) > _LISTED:
        parts.append(html.P(f"The latest {_LISTED}. The workbook has them all.", className="help"))
    return html.Details(parts, className="fold worded", open=unfolded)
