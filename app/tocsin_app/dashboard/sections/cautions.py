"""What a status must not be read without: that its counts are old, or may still change."""

import datetime as dt

from dash import html
from dash.development.base_component import Component

from tocsin.periods import Frequency
from tocsin.wording import period_name
from tocsin_app.assessments import staleness
from tocsin_app.dashboard.analysis.result import Dataset
from tocsin_app.dashboard.widgets.components import icon


def of_status(dataset: Dataset, as_of: dt.date, frequency: Frequency) -> list[Component]:
    texts = [staleness(as_of, frequency)] if dataset.is_live else []
    if since := dataset.provisional_from:
        texts.append(f"The counts from {period_name(since, frequency)} on are provisional.")
    return [caution(text) for text in texts if text]


def of_looking_back(mark: str, dataset: Dataset) -> Component | None:
    """Why an example, or an analysis that ends early, has no tick."""
    if mark != "stale" or dataset.is_live:
        return None
    return caution("Counts were usual then. That says nothing of today.")


def caution(text: str) -> Component:
    return html.P([icon("info"), text], className="caution")
