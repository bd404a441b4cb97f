"""From what a browser asks for to what it is shown, in steps that know nothing of callbacks."""

from dataclasses import dataclass, field, replace
from typing import Any

from tocsin_app.dashboard import access, navigation, pages
from tocsin_app.dashboard.analysis.analyses import Analyses
from tocsin_app.dashboard.analysis.result import Analysis, describe
from tocsin_app.dashboard.analysis.selection import Saved, Selection
from tocsin_app.dashboard.page import Body, Page, View
from tocsin_app.dashboard.panel import layout as panel
from tocsin_app.store.jobs import Progress


@dataclass(frozen=True)
class Visit:
    selection: Selection
    page: Page | None
    owner: str = ""
    arrived: bool = False  # from another page
    form_key: str | None = None  # of the panel, as it is drawn
    held: str | None = None  # the token of the upload that the browser can send again


@dataclass(frozen=True)
class Answer:
    page: Page | None
    body: Body | None = None  # none leaves the page as it is
    controls: dict[str, Any] = field(default_factory=dict)
    progress: Progress | None = None
    resend: str | None = None  # the token of an upload
    cancelled: bool = False


def permitted(visit: Visit) -> Visit:
    """What was asked for, or else the nearest that the user may see. Comes before any cache."""
    if navigation.may_see(visit.page, visit.selection):
        return visit
    if access.allowed("view"):
        return replace(visit, page=pages.OVERVIEW)
    access.require("analyse")  # a demo, which has no saved monitors
    if isinstance(visit.selection.source, Saved):
        visit = replace(visit, selection=Selection.of_example())
    return replace(visit, page=None) if visit.page is pages.OVERVIEW else visit


def answer(analyses: Analyses, visit: Visit) -> Answer:
    page = visit.page
    if page is not None and page.load is not None:
        view = View(Analysis(describe(visit.selection)), {}, page.load(analyses))
        return Answer(page, pages.render(page, view.analysis, view))
    if visit.selection.cancelled:
        return Answer(page, [], cancelled=True)
    visit = replace(visit, selection=seen_by(page, visit.selection))
    if page is not None and page.needs == "nothing":
        return _drawn(analyses, visit, Analysis(describe(visit.selection)))
    analysis = analyses.poll(visit.selection, visit.owner, brief=page is pages.DATA)
    if isinstance(analysis, Progress):
        return Answer(page, progress=analysis)
    if analysis.wanted and analysis.wanted.token == visit.held:
        return Answer(page, progress=Progress(0, "Sending the file again"), resend=visit.held)
    found = _drawn(analyses, _to_first_page(visit, analysis), analysis)
    controls = panel.update(visit.selection, analysis, visit.form_key)
    # A panel that must be redrawn need not wait for a page's own work.
    return (
        found
        if found.progress and "form_key" not in controls
        else replace(found, controls=controls)
    )


def seen_by(page: Page | None, selection: Selection) -> Selection:
    return selection if page and page.by_region else selection.model_copy(update={"region": None})


def _to_first_page(visit: Visit, analysis: Analysis) -> Visit:
    """A new file opens where its reading can be mended, or else where its answer is."""
    if not panel.shows_another_source(visit.form_key, visit.selection) or analysis.unopened:
        return visit
    if analysis.problems:
        return replace(visit, page=pages.DATA)
    if analysis.regions is None:
        return replace(visit, page=pages.MONITOR) if visit.page is pages.REGIONS else visit
    stays = visit.page is pages.DATA or visit.selection.region is not None
    return visit if stays else replace(visit, page=pages.REGIONS)


def _drawn(analyses: Analyses, visit: Visit, analysis: Analysis) -> Answer:
    """The page, or the progress of its first unfinished task."""
    page, selection = visit.page, visit.selection
    if page is None or not page.can_show(analysis):
        return Answer(page, pages.render(page, analysis))
    choices, outcomes = page.choices(analysis, selection.choices.get(page.path, {})), {}
    for name, task in page.tasks.items():
        outcome = analyses.jobs.poll(*analyses.job(selection, visit.owner, analysis, task, choices))
        if isinstance(outcome, Progress):
            heading = pages.render(page, analysis) if visit.arrived else None
            return Answer(page, heading, progress=outcome)
        outcomes[name] = outcome
    return Answer(page, pages.render(page, analysis, View(analysis, choices, outcomes)))
