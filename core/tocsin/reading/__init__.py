"""Bytes → table → counts, with a note for each decision."""

from tocsin.reading.plain import from_frame, read

__all__ = ["from_frame", "read"]
