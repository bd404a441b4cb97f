"""Saved monitors: kept counts and thresholds, their record, and their notices."""

from tocsin_app.saved.history import History
from tocsin_app.saved.monitors import Monitors, Opened, Update
from tocsin_app.saved.notices import Notices
from tocsin_app.saved.summary import Summary, staleness

__all__ = ["History", "Monitors", "Notices", "Opened", "Summary", "Update", "staleness"]
