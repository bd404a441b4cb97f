"""The worked examples. data/README.md gives their sources in full."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from tocsin_app.resources import resource_dir


@dataclass(frozen=True)
class Example:
    """A shipped series, with the periods that show it best."""

    key: str
    title: str
    description: str
    source: str
    simulated: bool
    path: Path
    baseline: tuple[str, str]
    until: str | None
    """The last day to monitor; None runs to the end of the file."""
    options: Mapping[str, object] = field(default_factory=dict)
    reading: Mapping[str, object] = field(default_factory=dict)  # read options
    neighbours: int = 0

    @property
    def settings(self) -> dict[str, object]:
        return {"baseline": self.baseline, "until": self.until, **self.options}


_SAO_PAULO = Example(
    key="sao-paulo",
    title="São Paulo respiratory admissions (simulated)",
    description=(
        "Simulated daily respiratory admissions of people aged 65 and over, 2006 to 2011, "
        "with a rise from January to early February 2011. These are not real admissions."
    ),
    source=(
        "Simulated from the model of Alencar, Ho and Albarracin (2015), "
        "doi:10.1177/0962280215592427"
    ),
    simulated=True,
    path=resource_dir("data") / "sao_paulo_simulated.csv",
    baseline=("2006-01-01", "2010-12-31"),
    until=None,
    options={"counted": "admissions"},
)

_PUERTO_RICO = Example(
    key="puerto-rico",
    title="Puerto Rico deaths around Hurricane Maria",
    description=(
        "Real daily deaths from all causes, January 2015 to April 2018. "
        "Hurricane Maria made landfall on 20 September 2017."
    ),
    source=(
        "pr_death_counts in the R package dslabs, by Rafael A. Irizarry and Amy Gill (Artistic-2.0)"
    ),
    simulated=False,
    path=resource_dir("data") / "puerto_rico_deaths.csv",
    baseline=("2015-01-01", "2016-12-31"),
    until=None,
    options={"counted": "deaths"},
)

_RARE_EVENTS = Example(
    key="rare-events",
    title="Rare events in one census tract (simulated)",
    description=(
        "Simulated daily clinic visits, about one in ten days, 1996 to October 1999, with a rise "
        "from September 1999. These are not real visits."
    ),
    source="Simulated from the logit model in Rogerson's study of regional CUSUM charts",
    simulated=True,
    path=resource_dir("data") / "rare_events_simulated.csv",
    baseline=("1996-01-01", "1998-12-31"),
    until=None,
    options={
        "model": "logit",
        "charts": ["RE", "GLR"],
        "rise": 100,
        "arl0": 300,
        "counted": "visits",
    },
)

_DISTRICTS = Example(
    key="districts",
    title="A cluster among 36 districts (simulated)",
    description=(
        "Simulated daily visits in 36 invented districts, 2021 to June 2024, ending during a "
        "small rise in six neighbours. These are not real visits or places."
    ),
    source="Simulated for Tocsin",
    simulated=True,
    path=resource_dir("data") / "districts_simulated.csv.gz",
    baseline=("2021-01-01", "2023-12-31"),
    until=None,
    options={"counted": "visits"},
    reading={"group": ["district"]},
    neighbours=4,
)

_LATE_REPORTS = Example(
    key="late-reports",
    title="Admissions reported late (simulated)",
    description=(
        "Simulated daily admissions, with an outbreak in the last ten days that late reports hide. "
        "These are not real admissions."
    ),
    source="Simulated for Tocsin",
    simulated=True,
    path=resource_dir("data") / "late_reports_simulated.csv.gz",
    baseline=("2022-01-01", "2023-12-31"),
    until=None,
    options={"counted": "admissions"},
    reading={"reported": "reported"},
)

EXAMPLES: dict[str, Example] = {
    example.key: example
    for example in (_SAO_PAULO, _PUERTO_RICO, _RARE_EVENTS, _DISTRICTS, _LATE_REPORTS)
}
DEFAULT_EXAMPLE = _SAO_PAULO.key
GROUPED_EXAMPLE = _DISTRICTS.key
