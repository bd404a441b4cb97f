"""The report as one HTML file, with no script and nothing to fetch."""

from datetime import date
from functools import cache
from typing import Any

import pandas as pd
from jinja2 import Environment, PackageLoader, StrictUndefined, Template

import tocsin
from tocsin.nouns import DEFAULT_NOUN
from tocsin.regions.table import explanation
from tocsin.status.direction import in_brief
from tocsin.status.sentences import offer_of_level
from tocsin.system import AnyResult, system_of
from tocsin.wording import counted, date_range, long_date
from tocsin_app import assessments, theme
from tocsin_app.monitors import History
from tocsin_app.reports import captions, carriers, frames, plots, repeat
from tocsin_app.reports.matrix import crosstab
from tocsin_app.reports.methods import REFERENCE, methods
from tocsin_app.reports.tables import MOST_ROWS, PrintedTable, shown
from tocsin_app.verdicts import Verdict

_RECENT = {"daily": 90, "weekly": 52, "monthly": 36}
_MOST_IN_ALARM_DRAWN = 4
_WORKBOOK_ONLY = ["raised_at", "last_alarm", "severity"]  # a printed page has no room for them


def html_report(
    subject: AnyResult,
    /,
    title: str,
    *,
    simulated: bool = False,
    counts: tocsin.Counts | None = None,
    history: History | None = None,
) -> str:
    """With the `counts` that were monitored, it shows what carries the excess.

    `history` is that of a saved monitor.
    """
    saved = history is not None
    if isinstance(subject, tocsin.Regions):
        own = _of_regions(subject, saved=saved)
    else:
        own = _of_series(subject)
    record = {} if history is None else frames.record(subject, history)
    verdict = Verdict.of(subject, saved=saved)
    carried = None
    if latest := carriers.latest(counts, subject):
        carried = (*latest, carriers.panels(latest[1]), carriers.notes(latest[1]))
    changes = pd.DataFrame(columns=["at", "by", "change"])
    if record:
        changes = record["Updates"].loc[record["Updates"]["change"] != "", changes.columns]
    return _template(own.pop("template")).render(
        title=title,
        simulated=simulated,
        written=long_date(date.today()),
        verdict=verdict,
        sign=(assessments.SIGNS | {"usual": "✓"}).get(verdict.mark, ""),
        changes=shown(changes, subject.frequency),
        frequency=subject.frequency,
        noun=subject.settings.counted or DEFAULT_NOUN,
        episodes=shown(_episodes(subject), subject.frequency),
        record={
            name: shown(frame.drop(columns=_WORKBOOK_ONLY, errors="ignore"), subject.frequency)
            for name, frame in record.items()
        },
        carried=carried,
        notes=subject.notes,
        methods=methods(subject, simulated=simulated),
        reference=REFERENCE,
        repetition=repeat.repetition(subject, simulated=simulated, saved=saved),
        settings=repeat.settings_in_words(subject),
        versions=repeat.versions(),
        **own,
    )


def _episodes(result: AnyResult) -> pd.DataFrame:
    table = frames.episodes(result)
    table["end"] = table["end"].mask(table.pop("ongoing").astype(bool), "Still open")
    idle = ["charts_that_agree"] if system_of(result).grouped else []
    return table.drop(columns=[*_WORKBOOK_ONLY, *idle], errors="ignore")


@cache
def _template(name: str) -> Template:
    environment = Environment(
        loader=PackageLoader("tocsin_app.reports"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.globals.update(
        canvas=plots,
        theme=theme.css_variables(),
        counted=counted,
        words=assessments,
        offer_of_level=offer_of_level,
    )
    return environment.get_template(name)


def _of_series(result: tocsin.Result) -> dict[str, Any]:
    recent, monitored = _RECENT[result.frequency], len(result.periods)
    counts = {_recent_name(result): plots.counts_plot(result, recent)}
    if monitored > recent:
        counts["The monitored period"] = plots.counts_plot(result, monitored)
    thresholds = frames.thresholds(result)
    others = [run for run in result.charts.values() if run is not result.lead]
    return {
        "template": "series.html",
        "status": result.status,
        "borrowed": captions.of_borrowed_eras(result),
        "counts": counts,
        "charts": [
            (run, plots.control_plot(result, run, max(recent, monitored)))
            for run in (result.lead, *others)
        ],
        "whole": plots.counts_plot(result, height=160),
        "thresholds": shown(thresholds, result.frequency, len(thresholds)),
        "fits": _fits(result),
    }


def _of_regions(regions: tocsin.Regions, *, saved: bool) -> dict[str, Any]:
    table, frequency = frames.series(regions, saved=saved), regions.frequency
    telling = assessments.telling_marks(regions, saved=saved)
    urgent = table[table["series"].isin(telling) & (table["state"] != "skipped")]
    alarmed = urgent[(urgent["state"] == "alarm") & (urgent["kind"] != "total")]
    total = table[(table["kind"] == "total") & (table["state"] != "skipped")]
    names = [*total["series"], *alarmed["series"][:_MOST_IN_ALARM_DRAWN]]
    names = names or list(table["series"][:1])  # with no total, the most urgent
    drawn = {name: regions[name] for name in names}
    thresholds = frames.thresholds(regions)
    thresholds = thresholds[thresholds["series"].isin(names)]
    skipped = pd.DataFrame(list(regions.skipped.items()), columns=["series", "reason"])
    words = urgent["series"].map(telling).map(assessments.WORDS)
    directions = list(map(in_brief, urgent["direction"], urgent["growth"]))
    graded = [
        word if pd.isna(grade) else f"{word}, {grade}"
        for word, grade in zip(words, urgent["severity"], strict=True)
    ]
    compared = urgent[frames.COMPARED].drop(columns="severity")
    compared = compared.assign(assessment=graded, direction=directions)
    return {
        "template": "regions.html",
        "kinds": table.loc[table["state"] != "skipped", "kind"].value_counts().to_dict(),
        "urgent": shown(compared, frequency),
        "causes": urgent.loc[urgent["causes"] != "", ["series", "causes"]][:MOST_ROWS].to_numpy(),
        "explanation": explanation(frequency),
        "matrix": crosstab(regions, saved=saved),
        "clusters": shown(frames.clusters(regions), frequency),
        "skipped": shown(skipped, frequency),
        "not_drawn": max(len(alarmed) - _MOST_IN_ALARM_DRAWN, 0),
        "drawn": [
            {
                "name": name,
                "result": result,
                "notes": [note for note in result.notes if note not in regions.notes],
                "borrowed": captions.of_borrowed_eras(result),
                "span": _recent_name(result),
                "counts": plots.counts_plot(result, _RECENT[frequency], height=150),
                "chart": plots.control_plot(result, result.lead, _RECENT[frequency]),
            }
            for name, result in drawn.items()
        ],
        "thresholds": shown(thresholds, frequency, len(thresholds)),
        "fits": [fit for name, result in drawn.items() for fit in _fits(result, f"{name}: ")],
    }


def _recent_name(result: tocsin.Result) -> str:
    periods = min(_RECENT[result.frequency], len(result.history) + len(result.periods))
    return f"The last {counted(periods, result.frequency.unit)}"


def _fits(result: tocsin.Result, prefix: str = "") -> list[tuple[str, PrintedTable]]:
    parts = frames.coefficients(result).groupby("applies_from")
    return [
        (
            f"{prefix}{date_range(baseline.start, baseline.end)}. {baseline.describe_fully()}.",
            shown(terms.drop(columns=frames.FIT), result.frequency, len(terms)),
        )
        for baseline, (_, terms) in zip(result.baselines, parts, strict=True)
    ]
