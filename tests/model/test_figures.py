import datetime as dt

import pytest
from msgspec.structs import replace

from mineplanner.model import wording
from mineplanner.model.figures import assess, days_late, due_margins, fleet_figures
from mineplanner.model.fleet import Machine, TransportRates
from mineplanner.model.project import Project
from mineplanner.model.schedule import Cost
from tests.mines import tee, tee_schedule, with_heading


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


def test_set_up_is_added_to_each_transport():
    rates = TransportRates(speed=100, cost=60, setup_time=1.5, setup_cost=4000)
    assert (rates.days_for(200), rates.cost_for(200)) == (3.5, 16_000)


@pytest.mark.parametrize(
    ("due", "late"),
    [(25 - 1e-7, {}), (24.0, {"East": 1}), (dt.date(2026, 2, 6), {}), (dt.date(2026, 2, 1), {"East": 5})],
)
def test_a_due_date_is_the_end_of_its_day(due, late):
    project = with_heading(tee(), "East", due=due)
    schedule = figures_under(project)
    assert (days_late(project, schedule), schedule.admissible) == (late, not late)


def test_length_is_typed_or_drawn_in_three_dimensions():
    bent = with_heading(tee(), "Main", via=((0, 0, -120),))
    assert bent.lengths["Main"] == 120 + 130
    assert with_heading(bent, "Main", length=7.0).lengths["Main"] == 7


def test_nothing_to_drive_is_on_time_and_free():
    schedule = assess(Project(machine_types=tee().machine_types, machines=tee().machines), [])
    assert (schedule.admissible, schedule.makespan, schedule.cost.total) == (True, 0, 0)


def test_less_lateness_outranks_any_saving():
    late_but_free = replace(tee_schedule(), days_late=0.5, cost=Cost(0, 0, 0, 0))
    assert tee_schedule().rank < late_but_free.rank


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (wording.money(9_681_480.4, "EUR"), "€9,681,480"),
        (wording.money(-1200, "PLN"), "-1,200 PLN"),
        (wording.money(-0.2, ""), "0"),
        (wording.number(1200.04), "1,200"),
        (wording.number(0.004), "0.004"),
        (wording.number(-1e-9), "0"),
        (wording.counted(1, "day"), "1 day"),
        (wording.counted(1.5, "day"), "1.5 days"),
        (wording.end_text(tee(), 5), "9 Jan 2026"),
        (wording.start_text(Project(), 5), "day 6"),
        (wording.due_text(with_heading(tee(), "East", due=dt.date(2026, 2, 1)), "East"), "1 Feb 2026"),
        (
            wording.punctuality(with_heading(tee(), "East", due=22.5), tee_schedule()),
            "LATE: 1 date missed by 2.5 days in all",
        ),
    ],
)
def test_wording(text, expected):
    assert text == expected


def test_the_certificate_rounds_up_and_is_given_only_on_time():
    bounded = replace(tee_schedule(), lower_bound=1_031_600 / 1.0221)
    assert wording.certificate(bounded) == "at most 2.3% above the best possible"
    assert wording.certificate(replace(bounded, admissible=False)) == ""
