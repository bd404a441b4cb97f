"""The Regions page: which of many series need attention, and where are they?

It has no task of its own. The regions are the analysis, so that Monitor shows the same numbers.
"""

import numpy as np
from dash import dcc, html
from dash.development.base_component import Component

import tocsin
from tocsin.any_result import group_options
from tocsin.regions.map_files import MAP_BYTES
from tocsin.wording import listed, number
from tocsin_app import assessments
from tocsin_app.assessments import staleness
from tocsin_app.dashboard import access, ids
from tocsin_app.dashboard.analysis.result import Analysis
from tocsin_app.dashboard.analysis.selection import GROUP_CHOICES, REGIONS_PATH
from tocsin_app.dashboard.page import Body, Page, View
from tocsin_app.dashboard.pages.regions import callbacks, maps, matrix, region_table
from tocsin_app.dashboard.sections import cautions, choices, record, region_heading
from tocsin_app.dashboard.sections.messages import failure
from tocsin_app.dashboard.widgets import components as ui
from tocsin_app.dashboard.widgets import notes
from tocsin_app.reports.formatting import period

_SCOPES = {"system": "The whole system", "series": "Each series"}
_NEIGHBOURS = {"0": "Off"} | {str(size): f"{size} neighbours" for size in (4, 8, 12)}
_LISTED = 50


def render(view: View) -> Body:
    analysis = view.analysis
    assert analysis.counts is not None
    if not analysis.counts.groups:
        return [_one_series() if analysis.record else _how_to_group()]
    if (regions := analysis.regions) is None:
        advice = "Change the choices below, or the settings."
        return [
            failure("These groups cannot be monitored as set", analysis.problems, advice),
            _controls(view),
        ]
    table, (routine, last) = regions.to_frame(), record.cards(analysis, "")
    return [
        _status(regions, view),
        matrix.card(regions),
        region_table.card(regions, table, analysis.dataset),
        *routine,
        html.Div(
            [
                maps.region_map(regions, table, view),
                maps.heat_map(regions, table, analysis.dataset),
            ],
            className="pair region-figures",
        ),
        _clusters(regions) if view.choices["neighbours"] != "0" else None,
        _skipped(regions),
        _controls(view),
        notes.listing(regions.notes),
        last,
    ]


def _one_series() -> Component:
    return ui.card("This monitor is one series", "This page is for monitors of grouped counts.")


def _how_to_group() -> Component:
    where = dcc.Link("the Data page", href=access.link("/data"))
    return ui.card(
        "These counts are one series",
        "This page monitors many districts, hospitals or age groups at once, and their total.",
        html.P(
            [
                "If your file has a column that names them, choose it under “Group by” on ",
                where,
                ".",
            ]
        ),
        actions=[ui.button("Open the simulated example", id=ids.grouped_example())],
    )


def _status(regions: tocsin.Regions, view: View) -> Component:
    found = assessments.marks_of(regions)
    words: list[Component | None] = [html.H2(regions.headline)]
    if not regions.in_alarm and (doubts := assessments.doubts_of(regions)):
        words = [html.H2(f"No alarm, but {doubts}"), html.P(f"{regions.headline}.")]
    for notable in assessments.SIGNS:
        if names := [name for name, own in found.items() if own == notable]:
            named = listed(names, 6 if notable == "alarm" else 3)
            words.append(html.P([html.B(f"{assessments.WORDS[notable]}: "), f"{named}."]))
    stopped = [name for name, own in found.items() if own == "stale"]
    stale = bool(staleness(regions.as_of, regions.frequency))
    saved = view.analysis.record.summary if view.analysis.record else None
    mark = (
        saved.mark
        if saved
        else assessments.mark_of(assessments.assessment_of(regions), stale=bool(stale or stopped))
    )
    words.append(cautions.of_looking_back(mark, view.analysis.dataset))
    if stopped and not stale and not saved:
        words.append(cautions.caution(f"Their counts have stopped: {listed(stopped, 6)}."))
    counts = view.analysis.counts
    assert counts is not None
    unknown = np.isnan(counts.frame["count"].to_numpy(float)).reshape(-1, len(counts.dates))
    known = counts.dates[~unknown.all(axis=0)][-1].date()
    words += cautions.of_status(view.analysis.dataset, known, regions.frequency)
    if saved and (gaps := saved.cautions.removeprefix(saved.stale).strip()):
        words.append(cautions.caution(gaps))
    words.append(notes.link(regions.notes))
    figures = [
        ("False alarms a year", number(regions.false_alarms_a_year[view.choices["false_alarms"]]))
    ]
    if regions.skipped:
        figures.append(("Not monitored", f"{len(regions.skipped):,}"))
    return ui.status(mark, words, figures)


def _controls(view: View) -> Component:
    regions, name = view.analysis.regions, view.analysis.map_name
    explanation = "Neighbourhoods catch an outbreak that is spread thinly over nearby regions."
    if regions is not None and not regions.geography.coordinates and not view.analysis.record:
        explanation += (
            " They and the map need a GeoJSON file, a zipped shapefile, or latitude and longitude "
            "columns."
        )
    if regions is not None:
        rates = regions.false_alarms_a_year
        explanation = (
            f"False alarms a year in all: {number(rates['system'])} if the rate is for the whole "
            f"system, {number(rates['series'])} if it is for each series. {explanation}"
        )
    if view.analysis.record is not None:
        saved = [
            ("The false-alarm rate is for", _SCOPES[view.choices["false_alarms"]]),
            ("Neighbours in a neighbourhood", view.choices["neighbours"]),
        ]
        return ui.card("How they are monitored", explanation, ui.facts(saved, "inline-facts"))
    map_file = html.Div(
        [
            html.Button([ui.icon("upload"), "Upload a map"], className="button map-choose"),
            html.Button(f"Remove {name}", className="link map-remove") if name else None,
            html.P(className="problem", role="alert"),
        ],
        className="map-file",
        **ui.data(store=ids.MAP_FILE, limit=MAP_BYTES),
    )
    return ui.card(
        "How they are monitored",
        explanation,
        choices.bar(
            choices.select(view, "false_alarms", "The false-alarm rate is for", _SCOPES),
            choices.select(view, "neighbours", "Neighbourhoods", _NEIGHBOURS),
            map_file,
        ),
    )


def _clusters(regions: tocsin.Regions) -> Component:
    if not regions.clusters:
        return ui.card("Clusters", "No neighbourhood raised an alarm in the monitored period.")
    rows = [
        ui.row(
            region_heading.link(each.name),
            period(each.date, regions.frequency),
            ", ".join(each.members),
        )
        for each in reversed(regions.clusters[-_LISTED:])
    ]
    which = f"The latest {_LISTED} of {len(regions.clusters):,}. " * (
        len(regions.clusters) > _LISTED
    )
    return ui.card(
        "Clusters",
        f"{which}A cluster is a neighbourhood's alarm that does not echo an overlapping one's.",
        html.Div(
            ui.table("Clusters, latest first", ["Neighbourhood", "Alarm", "Regions"], rows),
            className="clusters",
        ),
    )


def _skipped(regions: tocsin.Regions) -> Component | None:
    if not regions.skipped:
        return None
    first = list(regions.skipped.items())[:_LISTED]
    return ui.card(
        "Not monitored",
        "They are also at the end of the table, and stop nothing else.",
        *(
            html.P([html.B(name), f": {reason}"], className="help skipped")
            for name, reason in first
        ),
    )


def _defaults(analysis: Analysis) -> dict[str, str]:
    chosen = GROUP_CHOICES
    if analysis.record is not None and analysis.regions is not None:
        saved = group_options(analysis.regions)
        chosen = {name: str(saved[name]) for name in GROUP_CHOICES}
    return chosen | {"layer": "neighbourhoods", "mapped": ""}


PAGE = Page(
    REGIONS_PATH, "Regions", render, needs="counts", defaults=_defaults, register=callbacks.register
)
