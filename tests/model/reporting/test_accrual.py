import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mineplanner.model.reporting.accrual import Accrual, spread
from tests.files.exporting.plans import stoping
from tests.mines import tee, tee_schedule


def test_costs_and_metres_accrue_as_the_work_is_done():
    figures = Accrual(tee(), tee_schedule()).total([0, 2.5, 26, 37])
    assert np.cumsum(figures[:4], axis=1) == pytest.approx(
        np.array([[25, 330, 430], [65_000, 746_000, 1_006_000], [0, 6_000, 12_000], [2_000, 4_800, 13_600]])
    )


def test_nothing_is_driven_or_spent_while_a_machine_is_down():
    jumbo = Accrual(*stoping()).by_machine([0, 18, 20, 60])["Jumbo"]
    assert (list(jumbo.metres), jumbo.cost[1]) == (pytest.approx([82, 0, 88]), 0)
    assert list(jumbo.resources["faces"]) == [2, 2, 2]


def test_the_late_cost_runs_from_the_target_to_the_end():
    assert list(Accrual(*stoping()).total([0, 57, 60]).late) == [1000, 3000]


@given(st.lists(st.tuples(st.floats(0, 50), st.floats(0, 30), st.floats(0, 1e6))), st.sets(st.integers(1, 60)))
def test_spreading_agrees_with_plain_interpolation(spans, edges):
    spans, edges = (
        [(start, start + 0.5 + days, amount) for start, days, amount in spans],
        np.array([0, *sorted(edges), 99.0]),
    )
    so_far = sum((np.interp(edges, (start, end), (0, amount)) for start, end, amount in spans), 0 * edges)
    assert spread(spans, edges) == pytest.approx(np.diff(so_far), abs=10)
    assert spread(spans, edges).sum() == pytest.approx(sum(amount for _, _, amount in spans))
