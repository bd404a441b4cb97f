"""Saved monitors: kept counts and thresholds, their record, and their notices."""

from tocsin_app.monitors.history import History
from tocsin_app.monitors.monitors import HeldError, Monitors, Opened, Update
from tocsin_app.monitors.notices import Notices
from tocsin_app.monitors.recipients import Recipients
from tocsin_app.monitors.summary import Summary

__all__ = [
    "HeldError",
    "History",
    "Monitors",
    "Notices",
    "Opened",
    "Recipients",
    "Summary",
    "Update",
]
