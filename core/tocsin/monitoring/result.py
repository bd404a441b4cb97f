"""What `monitor` returns."""

from typing import Any, NamedTuple

import pandas as pd

from tocsin.monitoring import export
from tocsin.monitoring.calibrated_fit import CalibratedFit
from tocsin.monitoring.expectation import Expectation
from tocsin.monitoring.findings import Findings, Lender
from tocsin.monitoring.phases import Phases
from tocsin.status.assessment import Finding


class Result(Findings):
    def __repr__(self) -> str:
        return self.summary()

    def summary(self) -> str:
        return export.summary(self)

    def to_frame(self) -> pd.DataFrame:
        """A row for each monitored period, with each chart's value, h, alarm and needed count."""
        return export.to_frame(self)

    def to_dict(self) -> dict[str, Any]:
        """Plain values, ready for JSON. An unknown count is None."""
        return export.to_dict(self)


class Workings(NamedTuple):
    phases: Phases
    fits: tuple[CalibratedFit, ...]


def workings(result: Result) -> Workings:
    """For the rest of Tocsin. A function, so that it is no part of the public `Result`."""
    return Workings(result._phases, result._fits)


def finding_of(result: Result) -> Finding:
    return result._finding


def lender_of(result: Result) -> Lender | None:
    return result._lender


def expectation_of(result: Result) -> Expectation:
    return result._expectation
