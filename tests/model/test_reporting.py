import datetime as dt

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from msgspec.structs import replace

from mineplanner.model.calendar import WEEK, Calendar
from mineplanner.model.figures import fleet_figures
from mineplanner.model.reporting.accrual import Accrual, spread
from mineplanner.model.reporting.baseline import metres_against
from mineplanner.model.reporting.by_period import BY_MACHINE, UTILISATION, Grouping, PeriodReport
from mineplanner.model.reporting.periods import UNITS, periods_until, weeks_from
from tests.exporting.plans import stoping, tee_in_progress
from tests.mines import tee, tee_schedule


def test_periods_follow_the_calendar_and_weeks_the_standard():
    project = replace(tee(), calendar=Calendar(dt.date(2026, 12, 30), WEEK[:5], (dt.date(2027, 1, 1),)))
    found = {unit: [(each.key, each.start) for each in periods_until(project, 3, unit).each] for unit in UNITS}
    assert found == {
        "week": [("2026-W53", 0), ("2027-W01", 2)],
        "month": [("2026-12", 0), ("2027-01", 2)],
        "quarter": [("2026-Q4", 0), ("2027-Q1", 2)],
        "year": [("2026", 0), ("2027", 2)],
    }
    assert len(periods_until(project, 2, "year").each) == 1


def test_a_longer_period_stands_in_where_there_would_be_too_many():
    assert [periods_until(tee(), days, "month", 12).unit for days in (250, 300, 900, 4000)] == [*UNITS[1:], "period"]


def test_a_week_that_has_begun_does_not_count_among_the_weeks_ahead():
    assert [weeks_from(tee(), start, 2).edges for start in (5, 7.5)] == [[5, 10, 15], [7, 10, 15, 20]]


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


@pytest.mark.parametrize("plan", [(tee(), tee_schedule()), stoping(), tee_in_progress()], ids=["1", "2", "progress"])
@pytest.mark.parametrize("unit", UNITS)
def test_periods_and_groups_add_up_to_the_plan(plan, unit):
    project, schedule = plan
    report = PeriodReport(project, schedule, unit)
    parts = [getattr(report.total, part).sum() for part in ("metres", "driving", "transport", "idle", "late")]
    cost = schedule.cost
    assert parts == pytest.approx([sum(project.lengths.values()), cost.driving, cost.transport, cost.idle, cost.late])
    for grouping in report.groupings:
        for measure in (each for each in report.measures if each.adds_up):
            summed = sum(measure.values(figures) for figures in report.groups(grouping).values())
            assert summed == pytest.approx(measure.values(report.total))
    for figures in fleet_figures(project, schedule):
        assert UTILISATION.overall(report.groups(BY_MACHINE)[figures.machine]) == pytest.approx(figures.utilisation)


def test_a_transport_goes_with_the_heading_that_it_leads_to():
    headings = tuple(replace(each, attributes={"area": each.id}) for each in tee().headings)
    groups = PeriodReport(replace(tee(), headings=headings), tee_schedule()).groups(Grouping("area", "area"))
    assert {name: figures.transport.sum() for name, figures in groups.items() if figures.transport.any()} == {
        "South": 12_000
    }


@given(st.lists(st.tuples(st.floats(0, 50), st.floats(0, 30), st.floats(0, 1e6))), st.sets(st.integers(1, 60)))
def test_spreading_agrees_with_plain_interpolation(spans, edges):
    spans, edges = (
        [(start, start + 0.5 + days, amount) for start, days, amount in spans],
        np.array([0, *sorted(edges), 99.0]),
    )
    so_far = sum((np.interp(edges, (start, end), (0, amount)) for start, end, amount in spans), 0 * edges)
    assert spread(spans, edges) == pytest.approx(np.diff(so_far), abs=10)
    assert spread(spans, edges).sum() == pytest.approx(sum(amount for _, _, amount in spans))


def test_the_present_cost_is_the_same_whatever_the_period():
    project = replace(tee(), discount_rate=10.0)
    totals = [PeriodReport(project, tee_schedule(), unit).present_cost.sum() for unit in UNITS]
    daily = Accrual(project, tee_schedule()).total(range(38)).cost
    by_hand = sum(cost / 1.1 ** ((day + day // 5 * 2 + 0.5) / 365.25) for day, cost in enumerate(daily))
    assert totals == pytest.approx([by_hand] * 4, rel=1e-12)


def test_a_baseline_counts_only_what_is_still_in_the_mine():
    without_south = replace(tee_schedule(), tasks=tee_schedule().tasks[:3], makespan=25.0)
    metres = metres_against(replace(tee(), headings=tee().headings[:3]), without_south, tee_schedule(), "month")
    assert list(metres.planned) == list(metres.forecast) == [260, 70]
