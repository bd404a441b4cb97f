"""The Regions page: which of many series need attention, and where are they?

It has no task of its own. The regions are the analysis, so that Monitor shows the same numbers.
"""

from collections.abc import Iterator, Mapping

from dash import dcc, html
from dash.development.base_component import Component

import tocsin
from tocsin.regions.map_files import MAP_BYTES
from tocsin.system import system_of
from tocsin.wording import listed, number
from tocsin_app import assessments, in_force
from tocsin_app.dashboard import access, ids
from tocsin_app.dashboard.analysis.result import Analysis
from tocsin_app.dashboard.analysis.selection import REGIONS_PATH
from tocsin_app.dashboard.page import Body, Page, View
from tocsin_app.dashboard.pages.regions import callbacks, maps, matrix, region_table
from tocsin_app.dashboard.sections import cautions, choices, record, region_heading
from tocsin_app.dashboard.sections.messages import failure
from tocsin_app.dashboard.widgets import components as ui
from tocsin_app.dashboard.widgets import notes, verdict
from tocsin_app.reports.formatting import period
from tocsin_app.verdicts import Verdict

_NEIGHBOURS = {"0": "Off"} | {str(size): f"{size} neighbours" for size in (4, 8, 12)}
_LISTED, _SEASONS = 50, 2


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
        matrix.card(regions, saved=analysis.dataset.is_saved),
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
    dataset, record = view.analysis.dataset, view.analysis.record
    whole = Verdict.of(regions)
    # A saved monitor's summary is of today, and knows of the names that the monitor lacks.
    shown = record.summary if record else whole
    telling = assessments.telling_marks(regions, saved=dataset.is_saved)
    title, under = regions.headline, ""
    if not regions.in_alarm and shown.assessment != "usual":
        title, under = f"No alarm, but {assessments.doubts_of(telling)}", f"{regions.headline}."
        if not telling:
            title = shown.headline
    words: list[Component | None] = [html.H2(title)]
    if under or shown.severity:
        words.append(verdict.lead(shown.severity, under))
    words += _named(regions, telling)
    words += verdict.failed(shown.checks)
    words.append(cautions.of_looking_back(shown.mark, dataset))
    words += cautions.of_status(dataset, whole.timeliness.in_words(), regions.frequency)
    words += [verdict.fold(shown.checks), notes.link(regions.notes)]
    _, rate = in_force.false_alarms(regions)
    figures = [("False alarms a year", number(rate))]
    if regions.skipped:
        figures.append(("Not monitored", f"{len(regions.skipped):,}"))
    return ui.status(shown.mark, words, figures)


def _named(regions: tocsin.Regions, telling: Mapping[str, str]) -> Iterator[Component]:
    statuses = assessments.statuses_of(regions)
    for notable in assessments.SIGNS:
        names = [
            f"{name} ({grade})" if (grade := statuses[name].severity) else name
            for name, own in telling.items()
            if own == notable
        ]
        if names:
            named = listed(names, 6 if notable == "alarm" else 3)
            yield html.P([html.B(f"{assessments.WORDS[notable]}: "), f"{named}."])
    if steady := list(system_of(regions).levels_offered):
        yield html.P(
            [html.B("Possible new level: "), f"{listed(steady, 3)}. Open a series to look at it."]
        )
    seasons = {
        name: season.detail
        for name in telling
        if name in statuses and (season := statuses[name].season) and season.is_high
    }
    for name, detail in list(seasons.items())[:_SEASONS]:
        yield html.P([html.B(f"{name}: "), detail])
    others = [own for name, own in statuses.items() if name not in telling]
    if by_chance := sum(own.assessment != "usual" for own in others):
        yield html.P(
            f"Not usual, but no more than some of so many must be: {by_chance:,} series.",
            className="secondary",
        )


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
    scopes = _scopes(view)
    if view.analysis.record is not None:
        saved = [
            ("The false-alarm rate is for", scopes[view.choices["false_alarms"]]),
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
            choices.select(view, "false_alarms", "The false-alarm rate is for", scopes),
            choices.select(view, "neighbours", "Neighbourhoods", _NEIGHBOURS),
            map_file,
        ),
    )


def _scopes(view: View) -> dict[str, str]:
    scopes = {scope: words.capitalize() for scope, words in in_force.SCOPES.items()}
    regions = view.analysis.regions
    crossed = system_of(regions).matrix if regions else None
    is_mixed = crossed and crossed.mixed_columns()
    if not is_mixed and view.choices["false_alarms"] != in_force.EACH_THING:
        del scopes[in_force.EACH_THING]
    return scopes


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
    """The controls show what is in force. Only an edit is kept as a choice."""
    chosen = {"false_alarms": "system", "neighbours": "0"}
    if analysis.regions is not None:
        chosen["false_alarms"], _ = in_force.false_alarms(analysis.regions)
        chosen["neighbours"] = str(system_of(analysis.regions).group_settings["neighbours"])
    return chosen | {"layer": "neighbourhoods", "mapped": ""}


PAGE = Page(
    REGIONS_PATH, "Regions", render, needs="counts", defaults=_defaults, register=callbacks.register
)
