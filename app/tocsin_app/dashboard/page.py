"""What a page is made of, and what it is given to draw."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from dash import Dash
from dash.development.base_component import Component

from tocsin_app.dashboard.analysis.analyses import Analyses
from tocsin_app.dashboard.analysis.result import Analysis, PageTask

Body = list[Component | None]


@dataclass(frozen=True)
class View:
    analysis: Analysis
    choices: Mapping[str, Any]  # the values of the page's own controls
    outcomes: Mapping[str, Any]  # of its tasks: what each returned, or a `TaskFailure`


@dataclass(frozen=True)
class Page:
    """A control with the id `ids.choice(name)` sets `choices[name]`.

    `download_button(label, name)` saves `to_frame()` of the task of that name.
    """

    path: str
    title: str
    render: Callable[[View], Body]
    needs: Literal["result", "counts", "dataset", "nothing"] = "result"
    defaults: Callable[[Analysis], Mapping[str, Any]] = lambda analysis: {}
    tasks: Mapping[str, PageTask] = field(default_factory=dict)
    by_region: bool = False  # shows the chosen one of grouped counts, and not always their total
    load: Callable[[Analyses], Mapping[str, Any]] | None = None  # outcomes that are never cached
    register: Callable[[Dash], None] = lambda app: None  # its own callbacks

    def can_show(self, analysis: Analysis) -> bool:
        has_input = self.needs == "nothing" or getattr(analysis, self.needs) is not None
        return has_input and not self.lacks_total(analysis)

    def lacks_total(self, analysis: Analysis) -> bool:
        """Tasks take grouped counts as one series, which unlike things do not make."""
        return bool(self.tasks and analysis.regions is not None and not analysis.total)

    def choices(self, analysis: Analysis, chosen: Mapping[str, Any]) -> dict[str, Any]:
        return {name: chosen.get(name, value) for name, value in self.defaults(analysis).items()}
