"""The words and signs for the library's assessments and checks, the same everywhere."""

from collections import Counter
from collections.abc import Mapping, Sequence
from datetime import date

import tocsin
from tocsin import Frequency
from tocsin.monitoring.episodes import KIND_WORDS
from tocsin.status.check import OF_THE_FEED
from tocsin.status.overdue import as_of_today, overdue
from tocsin.system import AnyResult, system_of
from tocsin.wording import counted, listed

# A mark is an assessment, or one of the four others here.
WORDS = {
    "alarm": "In alarm",
    "warning": "Warning",
    "elevated": "Elevated",
    "too-low": "Too low",
    "cannot-tell": "Cannot tell",
    "skipped": "Not monitored",
    "unassessed": "Not assessed",
    "stale": "Usual, but not recent",
    "usual": "Usual",
}
CHECKS = {
    "arriving": "Counts are arriving",
    "whole": "Counts are whole",
    "history": "There is enough history",
    "fit": "The model fits",
    "sensitivity": "A doubling would be seen",
}
FAILED_CHECKS = {
    "arriving": "Counts not arriving",
    "whole": "Counts not whole",
    "history": "Short history",
    "fit": "Poor fit",
    "sensitivity": "Not sensitive",
}
# For where there are no icons.
SIGNS = {"alarm": "▲", "warning": "◇", "elevated": "↑", "too-low": "↓", "cannot-tell": "?"}


def mark_of(assessment: str | None, state: str = "", *, stale: bool) -> str:
    """Only the mark "usual" may be drawn as a tick."""
    if state == "alarm" or (state == "warning" and assessment in ("elevated", None)):
        return state
    if assessment == "usual" and stale:
        return "stale"
    return assessment or "unassessed"


def lateness(status: tocsin.Status, frequency: Frequency) -> str:
    return overdue(status.as_of, frequency, status.late_after)


def age_of(status: tocsin.Status, latest: date, frequency: Frequency, *, is_live: bool) -> str:
    """Of one series among many: a few words if it is late, or behind the `latest` of them."""
    if is_live and lateness(status, frequency):
        days, words = (date.today() - frequency.last_day(status.as_of)).days, "old"
    else:
        days, words = (latest - status.as_of).days, "behind"
    return f"{counted(max(frequency.periods_in(days), 1), frequency.unit)} {words}" if days else ""


def statuses_of(result: AnyResult, *, saved: bool = False) -> dict[str, tocsin.Status]:
    """A saved feed is expected to go on, so its statuses are those of today."""
    return {
        name: as_of_today(status, result.frequency) if saved else status
        for name, status in system_of(result).statuses.items()
    }


def marks_of(result: AnyResult, *, saved: bool = False) -> dict[str, str]:
    """By series, the most urgent first."""
    marks = dict.fromkeys(system_of(result).by_urgency, "skipped")
    for name, status in statuses_of(result, saved=saved).items():
        stale = bool(lateness(status, result.frequency))
        marks[name] = mark_of(status.assessment, status.state, stale=stale)
    return marks


def telling_marks(result: AnyResult, *, saved: bool = False) -> dict[str, str]:
    """Of the series that count against the whole. Chance explains the others' marks."""
    telling = system_of(result).standing_out
    if saved:
        statuses = statuses_of(result).items()
        telling |= {name for name, status in statuses if lateness(status, result.frequency)}
    return {name: mark for name, mark in marks_of(result, saved=saved).items() if name in telling}


def hidden_by(regions: tocsin.Regions, name: str, *, saved: bool = False) -> dict[str, str]:
    """The marks of the parts that a sum's own status would hide, the most urgent first."""
    if not (parts := set(system_of(regions).parts_of(name))):
        return {}
    status = statuses_of(regions, saved=saved).get(name)
    own = status.assessment if status else None
    hidden = {*SIGNS, "skipped"} if own == "usual" else {"alarm"} - {own}
    marks = telling_marks(regions, saved=saved)
    return {part: mark for part, mark in marks.items() if part in parts and mark in hidden}


def doubts_of(marks: Mapping[str, str]) -> str:
    """How many of these series are neither in alarm nor usual, or "" if none."""
    found = Counter(marks.values())
    others = {
        "elevated": found["elevated"] + found["warning"],
        "too low": found["too-low"],
        "unable to tell": found["cannot-tell"],
        "not monitored": found["skipped"],
    }
    parts = [f"{number:,} {words}" for words, number in others.items() if number]
    return listed(parts) if parts else ""


def leading(checks: Sequence[tocsin.Check]) -> list[tocsin.Check]:
    """The failed ones to act on. A broken feed explains whatever else has failed."""
    failed = [each for each in checks if not each.passed]
    return [each for each in failed if each.name in OF_THE_FEED] or failed


def failures(status: tocsin.Status) -> Mapping[str, str]:
    """The details of its `leading` checks, by name."""
    return {each.name: each.detail for each in leading(status.checks)}


def causes_of(status: tocsin.Status) -> str:
    """What a row's figures cannot explain: its failed checks, and a high season with no alarm."""
    causes, season = list(failures(status).values()), status.season
    if season and season.is_high and status.assessment == "elevated":
        causes.append(season.detail)
    return " ".join(causes)


def account_of(status: tocsin.Status) -> str:
    """Its detail without its failed checks, for where those are listed beside it."""
    account = status.detail
    for why in failures(status).values():
        account = account.replace(why, "")
    return account.strip()


def kind_in_words(kind: str) -> str:
    """For a table's cell. An episode recorded in format 1 may have no kind."""
    return KIND_WORDS.get(kind, "").removeprefix("a ").capitalize()
