"""Charts of a proportion, and the design calculator for counts."""

from tocsin.proportions.calculator import design_cusum
from tocsin.proportions.count_design import CountDesign
from tocsin.proportions.monitoring import monitor_proportion
from tocsin.proportions.result import ProportionChart

__all__ = ["CountDesign", "ProportionChart", "design_cusum", "monitor_proportion"]
