"""Between the panel's controls and the selection, in both directions."""

from collections.abc import Mapping
from typing import Any

import tocsin
from tocsin.regions.matrix import Matrix
from tocsin.system import system_of
from tocsin_app.dashboard.analysis.result import Analysis
from tocsin_app.dashboard.analysis.selection import GROUP_KIND, Selection
from tocsin_app.dashboard.panel.field import Context, Parts
from tocsin_app.dashboard.panel.fields import FIELDS, SECTIONS

RESOLVED = {"baseline", "until", "arl0"}  # shown as worked out, where the user gave none
_NO_PRESET = (
    *("baseline", "until", "exclude", "include"),
    *("counted", "alert_at", GROUP_KIND),
)

Values = Mapping[str, Parts]


def draw(selection: Selection, analysis: Analysis) -> dict[str, list[Any]]:
    """The controls of each section, showing the settings in force."""
    values = tocsin.Settings().model_dump(mode="json") | selection.options
    if analysis.record is not None and analysis.settings is not None:
        values = analysis.settings.model_dump(mode="json")
        if analysis.regions is not None:
            system = system_of(analysis.regions)
            values |= {GROUP_KIND: system.group_settings["group_kind"], "alert_at": system.rules}
    # The regions come first: each one's result has only its share of the false alarms.
    if (monitored := analysis.regions or analysis.result) is not None:
        values |= monitored.settings.model_dump(mode="json", include=RESOLVED)
    values["counted"] = values["counted"] or analysis.noun
    context = _context(analysis)
    return {
        name: [
            field.draw(values.get(field.name), context)
            for field in fields
            if context.unit == "day" or not field.daily_only
        ]
        for name, fields in SECTIONS.items()
    }


def _context(analysis: Analysis) -> Context:
    reading = analysis.reading or tocsin.Reading()
    if (counts := analysis.counts) is None:
        return Context(spare_columns=reading.columns)
    used = {*reading.date, *reading.count, *reading.group, reading.population}
    spare = tuple(name for name in reading.columns if name not in used)
    if reading.layout == "period-columns":
        spare = ()
    frequency = counts.frequency
    last = frequency.last_day(counts.end)
    days = str(counts.start), str(last)
    return Context(frequency.unit, frequency.units, *days, spare, _group_columns(analysis))


def _group_columns(analysis: Analysis) -> tuple[str, ...]:
    if analysis.counts is None or not analysis.counts.groups:
        return ()
    if analysis.regions is not None:
        matrix = system_of(analysis.regions).matrix
    else:
        matrix = Matrix.of(analysis.counts)
    return tuple(matrix.columns) if matrix else ("",)


def read(selection: Selection, now: Values, before: Values) -> dict[str, Any]:
    """The selection after an edit. Raises InputError for text that cannot be understood."""
    options = selection.options | {
        name: field.read(now[name]) for name, field in FIELDS.items() if name in now
    }
    if "baseline" not in selection.options and now.get("baseline") == before.get("baseline"):
        options.pop("baseline", None)  # it only shows the library's choice, which stays free
    return selection.dump(
        options={name: value for name, value in options.items() if value is not None}
    )


def with_preset(selection: Selection, preset: Mapping[str, Any]) -> dict[str, Any]:
    """The default settings changed by a preset. What describes the counts stays, as do rules."""
    kept = {name: value for name, value in selection.options.items() if name in _NO_PRESET}
    return selection.dump(options=kept | dict(preset), revision=selection.revision + 1)
