"""Saved monitors: kept counts and thresholds, their record, and their notices."""

from tocsin_app.monitors.history import History
from tocsin_app.monitors.monitors import Monitors, Opened, Update
from tocsin_app.monitors.notices import Notices
from tocsin_app.monitors.summary import Summary

__all__ = ["History", "Monitors", "Notices", "Opened", "Summary", "Update"]
