"""Settings, the monitor and what it returns."""

from tocsin.monitoring.run import warm_up

__all__ = ["warm_up"]
