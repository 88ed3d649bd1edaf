import datetime as dt

import pytest
from msgspec.structs import replace

from mineplanner.model.figures import (
    assess,
    days_late,
    development_floats,
    due_margin,
    due_margins,
    fleet_figures,
    idle_cost,
    late_cost,
    metres_transported,
    opening_times,
    task_fractions,
)
from mineplanner.model.fleet import Downtime, Machine
from mineplanner.model.progress import MachineProgress
from mineplanner.model.project import Project
from mineplanner.model.schedule import Cost
from tests.files.exporting.plans import stoping
from tests.mines import assert_valid, tee, tee_schedule, with_heading
from tests.model.progress_cases import retimed, tee_from
from tests.model.variants import with_crew


def figures_under(project):
    return assess(project, tee_schedule().tasks)


def test_the_hand_worked_plan():
    schedule = tee_schedule()
    assert (schedule.cost, schedule.makespan) == (Cost(1_006_000, 12_000, 13_600, 1_031_600), 37)
    assert due_margins(tee(), schedule) == {"East": 0, "North": 5, "South": 3}
    roadheader, crew = fleet_figures(tee(), schedule)
    assert (roadheader.metres_driven, roadheader.metres_transported, roadheader.days_idle) == (350, 200, 0)
    assert (crew.days_idle, crew.utilisation) == (17, 20 / 37)


@pytest.mark.parametrize(
    ("idle_until", "spare_from", "idle_days"),
    [("project_end", 0, 17 + 37), ("project_end", 30, 17 + 7), ("project_end", 99, 17), ("last_task", 0, 5)],
)
def test_idle_time_under_both_rules_with_an_unused_machine(idle_until, spare_from, idle_days):
    machines = (*tee().machines, Machine("Spare", "drill-and-blast", available_from=spare_from))
    assert figures_under(replace(tee(), idle_until=idle_until, machines=machines)).cost.idle == 800 * idle_days


@pytest.mark.parametrize(
    ("factor", "extra"), [(2.0, 96_000), ({"drill-and-blast": 1.5}, 48_000), ({"roadheader": 3}, 0)]
)
def test_a_cost_factor_applies_to_its_own_type(factor, extra):
    assert figures_under(with_heading(tee(), "North", cost_factor=factor)).cost.driving == 1_006_000 + extra


@pytest.mark.parametrize(
    ("due", "late"),
    [(25 - 1e-7, {}), (24.0, {"East": 1}), (dt.date(2026, 2, 6), {}), (dt.date(2026, 2, 1), {"East": 5})],
)
def test_a_due_date_is_the_end_of_its_day(due, late):
    project = with_heading(tee(), "East", due=due)
    schedule = figures_under(project)
    assert (days_late(project, schedule), schedule.admissible) == (late, not late)


def test_nothing_to_drive_is_on_time_and_free():
    schedule = assess(Project(machine_types=tee().machine_types, machines=tee().machines), [])
    assert (schedule.admissible, schedule.makespan, schedule.cost.total) == (True, 0, 0)


def test_a_missed_target_costs_and_leaves_the_plan_on_time():
    project = with_heading(tee(), "South", due=30.0, late_cost=1000.0)
    plan = assess(project, tee_schedule().tasks)
    assert_valid(project, plan)
    assert (plan.admissible, plan.cost.late, plan.cost.total) == (True, 7000, tee_schedule().cost.total + 7000)


def test_a_machine_costs_nothing_while_it_is_down_or_gone():
    project = with_crew(downtime=(Downtime(0.0, 3.0),), available_until=30.0)
    assert assess(project, tee_schedule().tasks).cost.idle == (2 + 5) * 800


def test_a_stopes_float_runs_from_its_development_to_its_start():
    assert development_floats(*stoping()) == {"Stope": 8}


def test_the_margin_and_the_late_cost_of_one_task():
    project, drives = with_heading(tee(), "South", due=30.0, late_cost=1000.0), tee_schedule().drives
    figures = {name: (due_margin(project, drive), late_cost(project, drive)) for name, drive in drives.items()}
    assert figures == {"Main": (None, None), "East": (0, None), "North": (5, None), "South": (-7, 7000)}


def test_waiting_is_free_during_downtime():
    assert idle_cost(with_crew(downtime=(Downtime(1.0, 3.0),)), "DB-1", 0, 5) == 3 * 800


def test_a_crossing_opens_when_the_first_heading_to_it_is_finished():
    assert opening_times(tee(), tee_schedule()) == {"Shaft": 0, "A": 5, "B": 25, "C": 25, "D": 37}


def test_the_way_to_a_face_that_was_left_counts_as_transported():
    rest = tee_from(15, machines={"DB-1": MachineProgress(gone=True)})
    plan = rest.joined(retimed(rest))
    assert task_fractions(rest.project, plan.drives["North"]) == (0.5, 1)
    on_routes = sum(rest.project.metres_of(move.route) for move in plan.transports)
    assert metres_transported(rest.project, plan) == on_routes + 40
