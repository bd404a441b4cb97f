"""What Monitor adds for one series of many: how its parts stand, and its row of their table."""

from dash import dcc, html
from dash.development.base_component import Component

from tocsin.nouns import how_many
from tocsin.regions.recent import window_name
from tocsin.regions.table import excess_percent, rarity
from tocsin.wording import listed, number
from tocsin_app import assessments
from tocsin_app.dashboard.access import link
from tocsin_app.dashboard.analysis.result import Analysis
from tocsin_app.dashboard.analysis.selection import REGIONS_PATH
from tocsin_app.dashboard.sections import cautions
from tocsin_app.dashboard.widgets import components as ui
from tocsin_app.dashboard.widgets import notes
from tocsin_app.reports.formatting import percent


def banner(analysis: Analysis, *, alarms_only: bool) -> Component | None:
    """A rise in one district can vanish in a sum, which must then get no tick."""
    regions, result = analysis.regions, analysis.result
    if regions is None or result is None:
        return None
    parts = assessments.hidden_by(regions, analysis.region)
    what = "total" if analysis.region == analysis.total else "subtotal"
    if names := [name for name, mark in parts.items() if mark == "alarm"]:
        mark, headline = "alarm", f"{len(names):,} series in alarm, though the {what} is not"
    elif parts and not alarms_only:
        names, mark = list(parts), next(iter(parts.values())).replace("skipped", "cannot-tell")
        headline = f"The {what} is usual, but of its series {assessments.doubts_of(regions, parts)}"
    else:
        return None
    status, to_regions = result.status, dcc.Link("See them on Regions", href=link(REGIONS_PATH))
    words = [
        html.H2(headline),
        html.P([f"{listed(names, 6)}. ", to_regions]),
        html.P(f"The {what}: {status.headline}. {status.detail}"),
        last_week(analysis),
        *cautions.of_status(analysis.dataset, status.as_of, result.frequency),
    ]
    return ui.status(mark, [*words, notes.link(result.notes)])


def last_week(analysis: Analysis) -> Component | None:
    """The Regions table's figures, where the status quotes an episode or another window."""
    if analysis.regions is None or analysis.result is None:
        return None
    table = analysis.regions.to_frame()
    table = table[table["group"] == analysis.region].dropna(subset="recent_observed")
    if table.empty:
        return None
    row, excess = table.iloc[0], excess_percent(table).dropna()
    observed = how_many(row["recent_observed"], analysis.result.settings.counted)
    against, said = f"{observed} against {number(row['recent_expected'])} expected", []
    if against not in analysis.result.status.detail:
        share = "" if excess.empty else f" ({percent(excess.iloc[0])})"
        said.append(f"The last {window_name(analysis.regions.frequency)}: {against}{share}.")
    if chance := rarity(row["once_in_years"]):
        said.append(f"By chance, such a rise comes {chance.replace('over', 'once in over')}.")
    return html.P(" ".join(said)) if said else None
