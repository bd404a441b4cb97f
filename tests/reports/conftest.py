import pytest

import tocsin
from tests.reports.cases import rising, wards
from tests.simulated import AS_IN_THE_PAPER


@pytest.fixture(scope="session")
def result():
    return tocsin.monitor(rising(), charts=["LR", "JG"], refit_months=6, **AS_IN_THE_PAPER)


@pytest.fixture(scope="session")
def regions():
    return tocsin.monitor_groups(wards(), charts=["LR"], workers=1, **AS_IN_THE_PAPER)
