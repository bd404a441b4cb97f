"""Component ids. Those of components that callbacks draw are patterns, which may match nothing."""

from typing import Any

URL = "url"
SELECTION = "selection"
POLL = "poll"
DOWNLOAD = "download"
SAVED_EVENT = "saved-event"

NAVIGATION = "navigation"
MAIN = "main"
PAGE = "page"
NOTES = "notes"
PROGRESS = "progress"
PROGRESS_BAR = "progress-bar"
PROGRESS_TEXT = "progress-text"
CANCEL = "cancel"
RESUME = "resume"
CANCELLED = "cancelled"

REGION = "region"
MAP_FILE = "map-file"
MAP = "map"
MAP_FRAMES = "map-frames"
MAP_SLIDER = "map-slider"
HEAT_MAP = "heat-map"
REGION_TABLE = "region-table"
REGION_SEARCH = "region-search"

PANEL = "panel"
SOURCE = "source"
UPLOADED = "uploaded"
READING = "reading"
RESEND = "resend"
POPULATION = "population"
DESIGNS = "designs"
FORM_KEY = "form-key"
FORM_VALUES = "form-values"
FORM_PROBLEM = "form-problem"
PAPER_PRESET = "paper-preset"
RARE_PRESET = "rare-preset"
DEFAULT_PRESET = "default-preset"

Pattern = dict[str, Any]


def source(place: object = "panel") -> Pattern:
    return {"source": place}


def section(name: object) -> Pattern:
    return {"section": name}


def control(name: object, part: object = "") -> Pattern:
    """An input of the panel. A setting with several inputs tells them apart by `part`."""
    return {"control": name, "part": part}


def decision(name: object) -> Pattern:
    """A control of how the file is read."""
    return {"decision": name}


def drawn_decisions(place: object = "page") -> Pattern:
    return {"decisions": place}


def reset_decisions(place: object = "page") -> Pattern:
    return {"reset": place}


def grouped_example(place: object = "page") -> Pattern:
    return {"grouped_example": place}


def export(table: object) -> Pattern:
    return {"export": table}


def report(kind: object) -> Pattern:
    return {"report": kind}


def choice(name: object) -> Pattern:
    """A control that belongs to a page."""
    return {"choice": name}


def drawn_choices(place: object = "page") -> Pattern:
    return {"drawn": place}


def use_design(place: object, chart: object, rise: object, k: object) -> Pattern:
    return {"use": place, "chart": chart, "rise": rise, "k": k}
