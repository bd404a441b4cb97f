"""What carries an episode's excess: places, ages or other columns, against their usual shares."""

from tocsin.breakdowns.result import Breakdown
from tocsin.breakdowns.run import breakdown

__all__ = ["Breakdown", "breakdown"]
