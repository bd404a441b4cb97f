"""A chart of a proportion, and what it says."""

from dataclasses import asdict, dataclass
from typing import Any

import numpy as np
import pandas as pd

from tocsin.arrays import Flags, Floats, Ints
from tocsin.proportions.design import ProportionDesign
from tocsin.proportions.settings import ProportionSettings, percent
from tocsin.wording import BEYOND_MEANING, counted, number

METHODS = {"likelihood-ratio": "Likelihood ratio", "odds": "Odds (StatsToDo)"}


def arl_text(sets: float) -> str:
    return "over a billion" if sets > BEYOND_MEANING else number(sets)


def _run(sets: float, cases_per_set: float) -> str:
    if sets > BEYOND_MEANING:
        return f"{arl_text(sets)} sets"
    return f"{counted(sets, 'set')} ({counted(round(sets * cases_per_set), 'case')})"


@dataclass(frozen=True, eq=False, repr=False)
class ProportionChart:
    settings: ProportionSettings
    design: ProportionDesign
    negatives: Ints
    values: Floats  # climbs towards h, whether it watches for a rise or for a fall
    alarms: Flags
    waiting_positives: int = 0  # the cases after the last whole set
    waiting_negatives: int = 0
    reading_notes: tuple[str, ...] = ()

    def __repr__(self) -> str:
        return self.summary()

    @property
    def cases(self) -> Ints:
        """The number of the case that ends each set."""
        return np.cumsum(self.negatives + self.settings.positives)

    @property
    def first_alarm(self) -> int | None:
        """Sets are numbered from 1."""
        return int(self.alarms.argmax()) + 1 if self.alarms.any() else None

    @property
    def last_value(self) -> float:
        """Where the next chart starts."""
        if not len(self.values):
            return self.design.start
        return 0.0 if self.settings.restart and self.alarms[-1] else float(self.values[-1])

    @property
    def headline(self) -> str:
        change, usual = "rise" if self.settings.upward else "fall", percent(self.settings.usual)
        if (first := self.first_alarm) is None:
            return f"No alarm for a {change} from {usual}"
        return f"Alarm at set {first:,} (case {self.cases[first - 1]:,}): a {change} from {usual}"

    @property
    def detail(self) -> str:
        if not len(self.values):
            return "No set is complete yet."
        side = "has reached" if self.alarms[-1] else "is below"
        now = f"The latest value {side} the threshold."
        if (first := self.first_alarm) is None:
            return f"In all, {self._seen(0, len(self.values))}. {now}"
        zeros = np.flatnonzero(self.values[:first] == 0)
        onset = int(zeros[-1]) + 1 if len(zeros) else 0
        return f"In the climb to the alarm, {self._seen(onset, first)}. {now}"

    @property
    def promise(self) -> str:
        given, design = self.settings, self.design
        usual, changed = (
            _run(arl, given.positives / share)
            for arl, share in ((design.arl0, given.usual), (design.arl1, given.changed_to))
        )
        return (
            f"On average a false alarm comes after {usual}, and a proportion of "
            f"{percent(given.changed_to)} is caught in {changed}."
        )

    @property
    def notes(self) -> tuple[str, ...]:
        given, design, notes = self.settings, self.design, list(self.reading_notes)
        if design.nominal_arl0 is not None:
            notes.append(
                f"The odds chart's nominal ARL0 is {counted(design.nominal_arl0, 'set')}, but its "
                f"true ARL0 is {arl_text(design.arl0)}: its design is for whole counts, not odds. "
                "The likelihood-ratio chart keeps the rate that you ask for."
            )
            if empty := int((self.negatives == 0).sum()):
                effect = "alarms at once" if given.upward else "returns to zero"
                notes.append(
                    f"The odds are infinite in {counted(empty, 'set')} with no negatives. "
                    f"There the chart {effect}."
                )
        elif given.h is None and design.arl0 > 1.25 * given.arl0:
            notes.append(
                f"The chart moves in jumps, so its ARL0 is {arl_text(design.arl0)} sets, "
                f"not {number(given.arl0)}."
            )
        if self.waiting_positives or self.waiting_negatives:
            notes.append(self._waiting())
        if given.designed_from == "steady" and given.h is None:
            notes.append(
                "h is designed for a chart that has long been running, and the run lengths are "
                f"from its start at {design.start:g}. To keep the previous chart's h, give it."
            )
        return tuple(notes)

    def summary(self) -> str:
        design = self.design
        chart = (
            f"{METHODS[self.settings.method]} chart, {counted(self.settings.positives, 'positive')}"
            f" per set: k = {design.k:.7g}, h = {design.h:.7g}, start at {design.start:.7g}, "
            f"end at {self.last_value:.7g}."
        )
        return "\n".join([self.headline, self.detail, self.promise, chart, *self.notes])

    def to_frame(self) -> pd.DataFrame:
        positives = self.settings.positives
        return pd.DataFrame(
            {
                "set": np.arange(1, len(self.values) + 1),
                "last_case": self.cases,
                "negatives": self.negatives,
                "proportion": positives / (positives + self.negatives),
                "cusum": self.values,
                "h": self.design.h,
                "alarm": self.alarms,
            }
        )

    def to_dict(self) -> dict[str, Any]:
        return {
            "headline": self.headline,
            "first_alarm": self.first_alarm,
            "last_value": self.last_value,
            "settings": self.settings.model_dump(mode="json", by_alias=True),
            "design": {name: None if x == np.inf else x for name, x in asdict(self.design).items()},
            "sets": self.to_frame().to_dict("records"),
            "waiting": {"positives": self.waiting_positives, "negatives": self.waiting_negatives},
            "notes": list(self.notes),
        }

    def _seen(self, first: int, end: int) -> str:
        positives = (end - first) * self.settings.positives
        cases = positives + int(self.negatives[first:end].sum())
        share = f"{number(100 * positives / cases)}%"
        return f"{positives:,} of {counted(cases, 'case')} were positive ({share})"

    def _waiting(self) -> str:
        given, design = self.settings, self.design
        cases = counted(self.waiting_positives + self.waiting_negatives, "case")
        note = (
            f"Not charted until their set is complete: the last {cases}, with "
            f"{counted(self.waiting_positives, 'positive')}."
        )
        at_least = self.last_value + self.waiting_negatives - design.k
        if given.method == "likelihood-ratio" and not given.upward and at_least >= design.h:
            note += " That set already has enough negatives to alarm."
        return note
