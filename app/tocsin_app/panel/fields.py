"""The settings that the panel offers. To offer another, add its line to a section."""

from typing import get_args

import tocsin
from tocsin_app.panel import controls
from tocsin_app.panel.controls import Field

CHART_NAMES = {code: f"{chart.name} ({code})" for code, chart in tocsin.CHARTS.items()}
CHOICE_NAMES = {
    "auto": "Chosen from the data",
    "paper": "The paper's: season and weekday",
    "robust": "Allow for correlated {units}",
    "independent": "Assume independent {units}",
}


def _choices(setting: str) -> dict[str, str]:
    values = get_args(tocsin.Settings.model_fields[setting].annotation)
    return {value: CHOICE_NAMES.get(value, value.capitalize()) for value in values}


SECTIONS: dict[str, list[Field]] = {
    "periods": [
        controls.period("baseline", "Baseline from", "Baseline to"),
        controls.date("until", "Monitor from then until"),
    ],
    "sensitivity": [
        controls.number("rise", "Rise to catch", suffix="%", allowNegative=False),
        controls.number(
            "arl0", "One false alarm every", suffix="{units}", allowNegative=False, decimalScale=1
        ),
    ],
    "advanced": [
        controls.choice("model", "Baseline model", _choices("model")),
        controls.periods(
            "exclude", "Leave out of the baseline", "Past outbreaks or bad data, a range a line."
        ),
        controls.choice("calibration", "Thresholds", _choices("calibration")),
        controls.several("charts", "Charts", CHART_NAMES),
        controls.choice("lead", "Lead chart", {"": "Automatic"} | CHART_NAMES),
        controls.number("min_cases", "Fewest cases for an alarm", allowDecimal=False),
        controls.number(
            "shift", "Shift Δ of LR and RY", "A ratio: 2 is a doubling.", placeholder="1 + the rise"
        ),
        controls.toggle("restart", "Restart a chart after its alarm"),
        controls.toggle("jk_offsets", "Use JK's small-count offsets"),
        controls.per_chart("k", "Your own allowance k"),
        controls.per_chart("h", "Your own threshold h", allowNegative=False),
    ],
}
FIELDS = {field.name: field for fields in SECTIONS.values() for field in fields}
