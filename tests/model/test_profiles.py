import math

from hypothesis import given
from hypothesis import strategies as st

from mineplanner.model.checker import find_faults
from mineplanner.model.figures import fleet_figures
from mineplanner.model.jobs import CapacityChange
from mineplanner.model.profiles import (
    Span,
    face_lanes,
    idle_spans,
    lanes,
    load_profile,
    loads_with_capacities,
    resource_loads,
)
from mineplanner.model.schedule import Cost, JobTask
from tests.files.exporting.plans import stoping
from tests.mines import tee_schedule
from tests.model.variants import with_air

SPANS = st.lists(st.tuples(st.integers(0, 20), st.integers(1, 8), st.integers(1, 5)), max_size=12)


def test_the_plan_worked_by_hand_keeps_the_rules():
    project, schedule = stoping()
    assert (find_faults(project, schedule), schedule.cost) == ([], Cost(280_000, 0, 7_000, 291_000, 4_000))


def test_a_shared_drive_fills_one_lane_and_any_other_fills_all():
    assert face_lanes(*stoping(), "Jumbo") == [range(2), range(1), range(1, 2)]


@given(SPANS)
def test_there_are_no_more_lanes_than_tasks_at_once(spans):
    tasks = [JobTask("J", start, start + days) for start, days, _ in sorted(spans)]
    found = lanes(tasks)
    at = [[lane for task, lane in zip(tasks, found, strict=True) if task.start <= day < task.end] for day in range(30)]
    assert all(len(set(each)) == len(each) for each in at)
    assert len(set(found)) == max(map(len, at))


@given(SPANS)
def test_a_profile_is_the_sum_of_its_spans(spans):
    holds = [Span(start, start + days, amount) for start, days, amount in spans]
    by_day = [[sum(each.amount for each in some if each.start <= day < each.end) for day in range(30)]
              for some in (holds, load_profile(holds))]  # fmt: skip
    assert by_day[0] == by_day[1]


def test_work_that_overlaps_within_the_tolerance_makes_no_peak():
    assert [each.amount for each in load_profile([Span(0, 5 + 1e-8, 1), Span(5, 9, 1)])] == [1, 1]


def test_a_load_a_day_is_the_total_over_the_days_of_work():
    loads = [(0, 10, 100), (10, 20, 175), (20, 32, 75), (32, 40, 25), (40, 52, 225), (52, 60, 200)]
    assert resource_loads(*stoping())["hoist"] == loads


def test_the_face_that_nothing_holds_is_idle():
    project, schedule = stoping()
    idle = [idle_spans(project, schedule, each) for each in fleet_figures(project, schedule)]
    assert idle == [[(32, 52, 0.5)], [(0, 10, 1), (20, 30, 1)]]


def test_a_load_is_cut_where_the_capacity_changes():
    project = with_air(None, CapacityChange(10.0, 70.0), CapacityChange(25.0, 0.0))
    assert loads_with_capacities(project, tee_schedule()) == {"air": [((5, 10, 60), math.inf), ((10, 25, 60), 70)]}
