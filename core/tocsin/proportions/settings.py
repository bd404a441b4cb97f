"""The settings of a chart of a proportion."""

from typing import Literal, Self

from pydantic import Field, model_validator

from tocsin.options import Options
from tocsin.proportions.lattice import Start
from tocsin.proportions.steps import CountLaw

Method = Literal["likelihood-ratio", "odds"]


class ProportionSettings(Options):
    usual: float
    changed_to: float = Field(alias="changed")  # `changed` is a method of every Options
    positives: int = Field(ge=1, le=1000)
    arl0: float = Field(ge=2, le=1e6)
    method: Method
    start: Literal["zero", "fast"] | float
    h: float | None = Field(gt=0, le=1e9)
    restart: bool

    @model_validator(mode="after")
    def _can_be_charted(self) -> Self:
        for name, share in (("usual", self.usual), ("changed", self.changed_to)):
            if not 1e-6 <= share <= 0.999:
                raise ValueError(
                    f"The {name} proportion cannot be {percent(share)}. Give one from 0.0001% "
                    "to 99.9%; as a fraction, 20% is 0.2"
                )
        if abs(self.changed_to / self.usual - 1) < 1e-3:
            raise ValueError(
                f"Both proportions are {percent(self.usual)}. Give a changed one that differs"
            )
        if not isinstance(self.start, str) and self.start < 0:
            raise ValueError(f"The chart cannot start at {self.start:g}. Drop the minus sign")
        return self

    @property
    def upward(self) -> bool:
        return self.changed_to > self.usual

    @property
    def designed_from(self) -> Start:
        return self.start if isinstance(self.start, str) else "steady"

    def negatives(self, proportion: float) -> CountLaw:
        """The law of the negatives in one set."""
        return CountLaw(self.positives * (1 - proportion) / proportion, self.positives)


def percent(share: float) -> str:
    return f"{100 * share:.4g}%"
