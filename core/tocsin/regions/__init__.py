"""Many series at once: groups, neighbourhoods, and one false-alarm rate for them all."""

from tocsin.regions.geography import Geography, read_map
from tocsin.regions.result import Cluster, Regions
from tocsin.regions.run import monitor_groups

__all__ = ["Cluster", "Geography", "Regions", "monitor_groups", "read_map"]
