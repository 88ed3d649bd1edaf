import threading
from concurrent.futures import CancelledError

import numpy as np
import pytest
from msgspec.structs import replace

from mineplanner.model.figures import assess, days_late
from mineplanner.model.fleet import Downtime
from mineplanner.model.jobs import Job, Resource
from mineplanner.model.network import Crossing, Heading
from mineplanner.model.problems import InputError
from mineplanner.model.progress import HeadingProgress, Progress
from mineplanner.model.project import Project
from mineplanner.model.schedule import Drive, JobTask
from mineplanner.studies.risk_study import assess_risk
from mineplanner.studies.runner import Runner
from mineplanner.studies.uncertainty import Uncertainty
from tests.mines import random_project, tee, tee_schedule, with_heading
from tests.search.small_mines import FAST, mine, way
from tests.studies.plans import planned, shuffled_plan


def one_heading(due):
    project = replace(
        tee(), headings=(Heading("Main", "Shaft", "A", length=100, due=due),), machines=tee().machines[:1]
    )
    return project, assess(project, [Drive("RH-1", "Main", "Shaft", "A", 0, 10)])


def figures(risk):
    return risk.chance_of_all, risk.dates, risk.cost, risk.finish, risk.causes


def test_no_spread_gives_back_the_plan():
    for _, project, plan in planned(range(36)):
        risk = assess_risk(project, plan, Uncertainty(spread=0, replays=3))
        assert (risk.cost, risk.finish) == (pytest.approx((plan.cost.total,) * 3), pytest.approx((plan.makespan,) * 3))
        assert {date.work for date in risk.dates if date.chance == 0} - set(project.targets) == set(
            days_late(project, plan)
        )
        assert (risk.chance_of_all, risk.chance_of_overstay) == (plan.admissible, 0)


def test_a_slow_drive_runs_into_downtime_past_a_target_and_past_its_machines_stay():
    project, plan = one_heading(due=10)
    machine = replace(project.machines[0], downtime=(Downtime(10, 15),), available_until=16)
    project = replace(with_heading(project, "Main", late_cost=1000.0), machines=(machine,))
    risk = assess_risk(project, plan, Uncertainty(common=1))
    slow_days = 10 / (1 - 0.2 * 0.8)
    assert (risk.chance_of_all, risk.dates[0].chance) == (1, pytest.approx(0.5, abs=0.02))
    assert risk.finish.p90 == pytest.approx(slow_days + 5, abs=0.05)
    assert risk.chance_of_overstay == pytest.approx((1 - (1 - 10 / 11) / 0.2) / 2, abs=0.02)
    assert risk.cost.p90 - plan.cost.total == pytest.approx(1000 * (slow_days - 5), rel=0.02)


def test_a_job_waits_for_a_shared_resource_and_varies_only_if_asked():
    jobs = (Job("A", 10.0, uses={"hoist": 1}), Job("B", 1.0, uses={"hoist": 1}, due=11.5))
    project = Project(jobs=jobs, resources=(Resource("hoist", capacity=1),))
    plan = assess(project, [JobTask("A", 0, 10), JobTask("B", 10, 11)])
    assert assess_risk(project, plan, Uncertainty()).chance_of_all == 1
    [date] = assess_risk(project, plan, Uncertainty(jobs=0.2, common=1)).dates
    assert (date.main_cause, date.chance) == ("A", pytest.approx((1 + (1 - 11 / 11.5) / 0.2) / 2, abs=0.02))


def test_good_luck_does_not_overload_a_resource_counted_by_the_day():
    headings = [way(ends, due=12.5, uses={"belt": 100}) for ends in ("SA", "SB")]
    project = mine(headings, FAST, FAST, resources=(Resource("belt", capacity=20, per_day=True),))
    plan = assess(project, [Drive("M1", "SA", "S", "A", 0, 10), Drive("M2", "SB", "S", "B", 0, 10)])
    assert assess_risk(project, plan, Uncertainty(replays=500)).chance_of_all == 1


def test_recorded_progress_counts_and_is_certain():
    project = replace(tee(), progress=Progress(15, {"East": HeadingProgress(metres=140)}))
    risk = assess_risk(project, tee_schedule(), Uncertainty(common=1))
    east = next(date for date in risk.dates if date.work == "East")
    assert (east.chance, east.finish.p90) == (1, pytest.approx(15 + 6 / (1 - 0.2 * 0.8), abs=0.05))
    assert risk.schedule.cost.driving == tee_schedule().cost.driving


@pytest.mark.parametrize("due", [9, 10, 11, 12])
@pytest.mark.parametrize("common", [0, 0.5, 1])
def test_one_heading_against_its_closed_form(due, common):
    least_luck = (10 / due - 1) / 0.2
    triangular = 0.5 - least_luck + np.sign(least_luck) * least_luck**2 / 2
    expected = triangular if common == 0.5 else (1 - least_luck) / 2
    risk = assess_risk(*one_heading(due), Uncertainty(common=common, replays=40_000))
    assert risk.dates[0].chance == pytest.approx(expected, abs=0.008)
    luck = 1 - np.sqrt(0.2) if common == 0.5 else 0.8
    assert risk.finish == pytest.approx((10 / (1 + 0.2 * luck), 10, 10 / (1 - 0.2 * luck)), rel=0.004)


def test_the_common_part_keeps_a_long_plan_from_looking_safe():
    crossings = tuple(Crossing(f"X{n}", 100 * n, 0, access=n == 0) for n in range(61))
    headings = tuple(Heading(f"H{n}", f"X{n}", f"X{n + 1}", due=1650 if n == 59 else None) for n in range(60))
    project = replace(tee(), crossings=crossings, headings=headings, machines=tee().machines[1:])
    plan = shuffled_plan(project, 0)
    assert assess_risk(project, plan, Uncertainty(common=0, replays=2000)).chance_of_all > 0.99
    assert assess_risk(project, plan, Uncertainty(spread=0.3, replays=2000)).chance_of_all < 0.85


def test_the_long_heading_before_a_date_is_blamed():
    risk = assess_risk(tee(), tee_schedule(), Uncertainty(spread=0.3, spread_by_type={"drill-and-blast": 0}))
    assert {date.work: date.main_cause for date in risk.dates} == {"East": "East", "North": None, "South": "East"}
    assert next(iter(risk.causes)) == "East"
    assert "North" not in risk.causes


def test_the_seed_decides_and_the_number_of_threads_does_not(monkeypatch):
    on_threads = assess_risk(tee(), tee_schedule(), Uncertainty(seed=4))
    monkeypatch.setattr("mineplanner.studies.runner.usable_cores", lambda: 4)
    assert figures(assess_risk(tee(), tee_schedule(), Uncertainty(seed=4))) == figures(on_threads)
    assert figures(assess_risk(tee(), tee_schedule(), Uncertainty(seed=5))) != figures(on_threads)


def test_a_cancel_gives_no_figures():
    cancel = threading.Event()
    cancel.set()
    with pytest.raises(CancelledError):
        assess_risk(tee(), tee_schedule(), Uncertainty(replays=1_000_000), Runner(cancel=cancel))


@pytest.mark.parametrize(
    ("uncertainty", "message"),
    [
        (Uncertainty(spread=20), "0.2 is ±20%"),
        (Uncertainty(spread=float("nan")), "the spread must be"),
        (Uncertainty(spread_by_type={"roadheder": 0.1}), "did you mean 'roadheader'"),
        (Uncertainty(common=2), "common share"),
        (Uncertainty(replays=0), "number of replays"),
    ],
)
def test_bad_settings_are_named(uncertainty, message):
    with pytest.raises(InputError, match=message):
        assess_risk(tee(), tee_schedule(), uncertainty)


def test_a_plan_of_another_mine_is_refused():
    with pytest.raises(InputError, match="not a schedule of this project"):
        assess_risk(random_project(1), tee_schedule(), Uncertainty())
