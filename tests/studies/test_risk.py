import threading
from concurrent.futures import CancelledError

import numpy as np
import pytest
from msgspec.structs import replace

from mineplanner.model.figures import assess, days_late
from mineplanner.model.fleet import Machine
from mineplanner.model.network import Crossing, Heading
from mineplanner.model.problems import InputError
from mineplanner.model.schedule import Drive
from mineplanner.studies.jobs import Runner
from mineplanner.studies.risk.network import network_of
from mineplanner.studies.risk.replay import Batch, _overruns, replay
from mineplanner.studies.risk.study import assess_risk
from mineplanner.studies.risk.uncertainty import Uncertainty
from tests.mines import assert_valid, random_project, tee, tee_schedule
from tests.studies.plans import shuffled_plan


def one_heading(due):
    project = replace(
        tee(), headings=(Heading("Main", "Shaft", "A", length=100, due=due),), machines=tee().machines[:1]
    )
    return project, assess(project, [Drive("RH-1", "Main", "Shaft", "A", 0, 10)])


def figures(risk):
    return risk.chance_of_all, risk.dates, risk.cost, risk.finish, risk.causes


@pytest.mark.parametrize("seed", range(25))
def test_no_spread_gives_back_the_plan_exactly(seed):
    project = random_project(seed)
    plan = shuffled_plan(project, seed)
    risk = assess_risk(project, plan, Uncertainty(spread=0, replays=3))
    assert risk.cost == (plan.cost.total,) * 3
    assert risk.finish == (plan.makespan,) * 3
    assert {date.heading for date in risk.dates if date.chance == 0} == days_late(project, plan).keys()
    assert all(date.chance in (0, 1) and date.finish.p90 == plan.drives[date.heading].end for date in risk.dates)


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


def slow_replay(project, plan, days):
    """Every task as early as the rules and its planned start allow, by relaxing until nothing moves."""
    ends = dict.fromkeys(plan.tasks, np.inf)

    def finished(name):
        return ends[plan.drives[name]] if name in plan.drives else 0

    for _ in plan.tasks:
        for task in plan.tasks:
            tour = plan.tasks_of(task.machine)
            waits = [task.start, *(ends[earlier] for earlier in tour[: tour.index(task)])]
            waits += map(finished, project.heading_by_id[task.heading].after if isinstance(task, Drive) else task.route)
            if task.source not in project.open_at_start:
                waits.append(min(finished(each.id) for each in project.headings_at[task.source]))
            ends[task] = max(waits) + days[task]
    return [replace(task, start=ends[task] - days[task], end=ends[task]) for task in plan.tasks]


@pytest.mark.parametrize("seed", range(40))
def test_each_replay_is_a_valid_plan_of_the_mine_with_its_rates(seed):
    project = random_project(seed, most_machines=6)
    plan, uncertainty = shuffled_plan(project, seed), Uncertainty(spread=0.9, common=0.2)
    batch = Batch(network_of(project, plan, uncertainty), uncertainty, 0, 4)
    replays = replay(batch)
    for run, overruns in enumerate(_overruns(batch).T.tolist()):
        days = {task: task.end - task.start + more for task, more in zip(plan.tasks, overruns, strict=True)}
        factors = {
            name: project.lengths[name] / days[drive] / project.type_of(drive.machine).drive_rate
            for name, drive in plan.drives.items()
        }
        real = replace(project, headings=tuple(replace(h, rate_factor=factors.get(h.id, 1)) for h in project.headings))
        expected = assess(real, slow_replay(project, plan, days))
        assert_valid(real, expected)
        assert replays.makespans[run] == pytest.approx(expected.makespan)
        assert plan.cost.total + replays.added_costs[run] == pytest.approx(expected.cost.total)
        delays = [expected.drives[name].end - plan.drives[name].end for name in project.due_times]
        assert replays.due_delays[:, run] == pytest.approx(delays, abs=1e-6)


def test_a_heading_planned_later_may_open_the_crossing_first():
    project = replace(
        tee(),
        headings=(
            Heading("Slow", "Shaft", "A", length=100),
            Heading("Beyond", "A", "B", length=4, due=11.5),
            Heading("Second way", "Shaft", "A", length=1),
        ),
        machines=(tee().machines[0], Machine("DB-1", "drill-and-blast"), Machine("DB-2", "drill-and-blast")),
    )
    tasks = [
        Drive("RH-1", "Slow", "Shaft", "A", 0, 10),
        Drive("DB-1", "Beyond", "A", "B", 10, 11),
        Drive("DB-2", "Second way", "Shaft", "A", 10.25, 10.5),
    ]
    risk = assess_risk(project, assess(project, tasks), Uncertainty(spread=0, spread_by_type={"roadheader": 0.5}))
    assert (risk.chance_of_all, risk.dates[0].finish.p90) == (1, pytest.approx(11.5))


def test_the_common_part_keeps_a_long_plan_from_looking_safe():
    crossings = tuple(Crossing(f"X{n}", 100 * n, 0, access=n == 0) for n in range(61))
    headings = tuple(Heading(f"H{n}", f"X{n}", f"X{n + 1}", due=1650 if n == 59 else None) for n in range(60))
    project = replace(tee(), crossings=crossings, headings=headings, machines=tee().machines[1:])
    plan = shuffled_plan(project, 0)
    assert assess_risk(project, plan, Uncertainty(common=0, replays=2000)).chance_of_all > 0.99
    assert assess_risk(project, plan, Uncertainty(spread=0.3, replays=2000)).chance_of_all < 0.85


def test_the_long_heading_before_a_date_is_blamed():
    risk = assess_risk(tee(), tee_schedule(), Uncertainty(spread=0.3, spread_by_type={"drill-and-blast": 0}))
    assert {date.heading: date.main_cause for date in risk.dates} == {"East": "East", "North": None, "South": "East"}
    assert next(iter(risk.causes)) == "East"
    assert "North" not in risk.causes


def test_the_seed_decides_and_the_executor_does_not(pool):
    on_threads = assess_risk(tee(), tee_schedule(), Uncertainty(seed=4))
    assert figures(assess_risk(tee(), tee_schedule(), Uncertainty(seed=4), Runner(pool))) == figures(on_threads)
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
