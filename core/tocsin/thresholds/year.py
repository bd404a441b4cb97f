"""The design year: the path of expected counts, repeated, on which thresholds are set."""

from dataclasses import dataclass, field
from typing import Self

from tocsin.arrays import Floats
from tocsin.baseline.model import Baseline
from tocsin.distribution import Cells, Phi, tabulate


@dataclass(frozen=True, eq=False)
class DesignYear:
    means: Floats
    phi: Phi
    _tabulated: dict[float, Cells] = field(default_factory=dict, init=False, repr=False)

    @classmethod
    def of(cls, baseline: Baseline) -> Self:
        means = baseline.expected(baseline.design_year())
        return cls(means, baseline.glm.phi_at(means))

    def cells(self, shift: float = 1.0) -> Cells:
        """The distribution of the counts when their mean is `shift` times the expected one."""
        if shift not in self._tabulated:
            self._tabulated[shift] = tabulate(shift * self.means, self.phi)
        return self._tabulated[shift]
