import pytest

from benchmarks.paper_table3 import reproduce
from tocsin.thresholds.formulas import approximate_design, normal_arl0, normal_design


def test_the_papers_k_and_h_give_its_run_lengths():
    found = reproduce()
    assert len(found) == 28
    assert found["arl0"].to_numpy() == pytest.approx(500, rel=0.05)
    assert found["arl1"].to_numpy() == pytest.approx(found["published"].to_numpy(), rel=0.03)


@pytest.mark.parametrize(
    ("arl1", "published"), [(7, (0.36, 5.59)), (3, (0.59, 3.80)), (1.3, (0.94, 2.45))]
)
def test_equations_14_and_15_give_the_tables_last_rows(arl1, published):
    assert approximate_design(500, arl1) == pytest.approx(published, abs=0.011)


@pytest.mark.parametrize("arl1", [400, 500, 900])
def test_equation_14_has_no_solution_for_a_delay_near_arl0(arl1):
    assert approximate_design(500, arl1) is None


def test_the_normal_formula_in_both_directions():
    assert normal_arl0(4) == pytest.approx(338.1, abs=0.05)
    assert normal_design(338.1) == pytest.approx((0.5, 4), abs=0.001)
