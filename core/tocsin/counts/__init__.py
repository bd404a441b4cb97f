"""Counts and what is kept beside them: their periods, margins, arrivals and facts."""

from tocsin.counts.counts import BATCH, LAYOUTS, Counts, Layout, Reading

__all__ = ["BATCH", "LAYOUTS", "Counts", "Layout", "Reading"]
