"""Many series at once: groups, neighbourhoods, and one false-alarm rate for them all."""

from tocsin.regions.result import Regions
from tocsin.regions.run import monitor_groups

__all__ = ["Regions", "monitor_groups"]
