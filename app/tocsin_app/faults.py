"""Faults of Tocsin's own, logged so that no cell of a user's file reaches the log."""

import logging
import traceback

log = logging.getLogger(__name__)

UNEXPECTED = "Tocsin could not finish this. The fault is in the server's log."


def log_fault(what: str, error: BaseException) -> None:
    """The type and the frames only: an exception's text can quote a cell."""
    frames = "".join(traceback.format_tb(error.__traceback__))
    log.error("%s: %s\n%s", what, type(error).__name__, frames)
