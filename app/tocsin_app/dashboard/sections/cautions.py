"""What a status must not be read without: that its counts are old, or may still change."""

from dash import html
from dash.development.base_component import Component

from tocsin import Frequency
from tocsin.wording import period_name
from tocsin_app.dashboard.analysis.result import Dataset
from tocsin_app.dashboard.widgets.components import icon


def of_status(dataset: Dataset, late: str, frequency: Frequency) -> list[Component]:
    """That a saved feed is `late` is said by its checks."""
    texts = [late] if dataset.is_live and not dataset.is_saved else []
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
