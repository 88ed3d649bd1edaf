"""Small mines for tests: made by hand, made at random with every rule, or taken from the benchmarks."""

import datetime as dt
import importlib.util
import json
import random
from pathlib import Path

import msgspec
import pytest
from msgspec.structs import replace

from mineplanner.files.project_file import load_project, project_to_bytes
from mineplanner.model.calendar import Calendar
from mineplanner.model.checker import find_faults
from mineplanner.model.figures import assess
from mineplanner.model.fleet import Downtime, Machine, MachineType, Sharing, TransportRates, default_machines
from mineplanner.model.jobs import CapacityChange, Job, Resource
from mineplanner.model.network import Crossing, Heading
from mineplanner.model.problems import errors_among
from mineplanner.model.project import Project
from mineplanner.model.readiness import find_problems
from mineplanner.model.schedule import Drive, Transport

ROOT = Path(__file__).parent.parent
SHARED = ROOT.parent / "shared"
needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="the reference material is not beside the project")

TEE_TYPES = (
    MachineType("roadheader", 10.0, 2600.0, 2000.0, TransportRates(speed=100.0, cost=60.0)),
    MachineType("drill-and-blast", 4.0, 1200.0, 800.0),
)


def instance(name):
    return load_project(ROOT / "benchmarks" / "instances" / f"{name}.mineplan")


def tee():
    """A main drift from the shaft that branches three ways."""
    return Project(
        name="Tee",
        currency="EUR",
        calendar=Calendar(dt.date(2026, 1, 5), ("mon", "tue", "wed", "thu", "fri")),
        crossings=(
            Crossing("Shaft", 0, 0, access=True),
            Crossing("A", 50, 0),
            Crossing("B", 250, 0),
            Crossing("C", 50, 80),
            Crossing("D", 50, -100),
        ),
        headings=(
            Heading("Main", "Shaft", "A"),
            Heading("East", "A", "B", due=25.0),
            Heading("North", "A", "C", due=30.0),
            Heading("South", "A", "D", due=40.0),
        ),
        machine_types=TEE_TYPES,
        machines=default_machines("Shaft"),
    )


def tee_schedule():
    """Worked by hand: 1,006,000 driving, 12,000 transport and 13,600 idle, ending at 37."""
    tasks = [
        Drive("RH-1", "Main", "Shaft", "A", 0, 5),
        Drive("RH-1", "East", "A", "B", 5, 25),
        Drive("DB-1", "North", "A", "C", 5, 25),
        Transport("RH-1", ("East",), "B", "A", 25, 27),
        Drive("RH-1", "South", "A", "D", 27, 37),
    ]
    return assess(tee(), tasks)


def with_heading(project, heading_id, **changes):
    headings = tuple(replace(each, **changes) if each.id == heading_id else each for each in project.headings)
    return replace(project, headings=headings)


def random_project(seed, most_headings=12, most_machines=4, format_2=False):
    """A project with no error, though perhaps not on time, that mixes every rule of format 1, or of both formats."""
    rng = random.Random(seed)
    while True:
        project = random_draft(rng, most_headings, most_machines)
        project = with_format_2(rng, project) if format_2 else project
        if not errors_among(find_problems(project)):
            return project


def random_draft(rng, most_headings, most_machines):
    """A sound project that may have unreachable headings."""
    count = rng.randint(1, most_headings)
    crossings = [
        Crossing(f"X{n}", rng.uniform(0, 300), rng.uniform(0, 300), rng.choice([0, -20]), n == 0 or rng.random() < 0.12)
        for n in range(rng.randint(count // 2 + 1, count + 1))
    ]
    ids = [crossing.id for crossing in crossings]
    accesses = [crossing.id for crossing in crossings if crossing.access]
    types = [_random_type(rng, f"T{n}") for n in range(rng.randint(1, 3))]
    machines = [
        Machine(f"M{n}", rng.choice(types).id, rng.choice(accesses), _sometimes(rng, 0.25, rng.uniform(0, 60), 0.0))
        for n in range(rng.randint(1, most_machines))
    ]
    ends = [(rng.choice(ids[:n]), ids[n]) for n in range(1, len(ids))]
    ends += [(rng.choice(ids), rng.choice(ids)) for _ in range(count - len(ends))]
    horizon = 40 * count / len(machines) + 30
    headings = [_random_heading(rng, n, pair, types, machines, horizon) for n, pair in enumerate(ends)]
    return Project(
        calendar=Calendar(dt.date(2026, 1, 5), ("mon", "tue", "wed", "thu", "fri"), (dt.date(2026, 1, 14),)),
        idle_until=rng.choice(["project_end", "last_task"]),
        crossings=tuple(crossings),
        headings=tuple(headings),
        machine_types=tuple(types),
        machines=tuple(machines),
    )


def with_format_2(rng, project):
    """Each rule is mixed into about half of the projects, so that it is also met with few others."""
    horizon = 40 * len(project.headings) / len(project.machines) + 30
    has = {rule: rng.random() < 0.55 for rule in ("jobs", "lags", "resources", "down", "sharing", "barred", "targets")}
    resources = [_random_resource(rng, f"R{n}", horizon) for n in range(rng.randint(1, 3) * has["resources"])]
    crossings, type_ids = [each.id for each in project.crossings], [kind.id for kind in project.machine_types]
    work = [*project.headings]
    for number in range(rng.randint(1, 1 + len(work) // 3) * has["jobs"]):
        job = Job(
            f"J{number}",
            rng.choice([0.0, 10.0, rng.uniform(1, 40)]),
            at=_sometimes(rng, 0.5, rng.choice(crossings)),
            after=tuple({rng.choice(work).id: None for _ in range(rng.randint(0, 2))}),
            not_before=_sometimes(rng, 0.15, rng.uniform(0, horizon / 2)),
            due=_sometimes(rng, 0.4, rng.uniform(0.5, 1.5) * horizon),
            done=rng.random() < 0.1,
        )
        follower = rng.randrange(len(work))
        if rng.random() < 0.3:
            work[follower] = replace(work[follower], after=(*work[follower].after, job.id))
        work.append(job)
    for number, each in enumerate(work):
        work[number] = replace(
            each,
            lags={name: rng.uniform(0, 20) for name in each.after if has["lags"] and rng.random() < 0.7},
            uses={r.id: rng.choice([1, 2]) * (6 if r.per_day else 1) for r in resources if rng.random() < 0.6},
            late_cost=_sometimes(rng, 0.5 * (has["targets"] and each.due is not None), rng.choice([0, 500, 20_000])),
        )
        if has["barred"] and isinstance(each, Heading) and rng.random() < 0.12:
            work[number] = replace(work[number], closed_to=(rng.choice(type_ids),))
    types = [
        replace(
            kind,
            sharing=_sometimes(
                rng, 0.8 * (has["sharing"] and not kind.transport), Sharing(rng.randint(2, 3), 0.6 * kind.drive_rate)
            ),
            max_gradient=_sometimes(rng, 0.3 * has["barred"], 15.0),
        )
        for kind in project.machine_types
    ]
    machines = [
        replace(
            machine,
            start=_sometimes(rng, 0.15 * has["barred"], rng.choice(crossings), machine.start),
            available_until=_sometimes(rng, 0.25 * (has["down"] and number > 0), 60 + rng.uniform(0, horizon)),
            downtime=tuple(
                Downtime(start := rng.uniform(0, horizon), start + rng.uniform(0, 15))
                for _ in range(rng.randint(0, 4) * has["down"])
            ),
        )
        for number, machine in enumerate(project.machines)
    ]
    return replace(
        project,
        headings=tuple(each for each in work if isinstance(each, Heading)),
        jobs=tuple(each for each in work if isinstance(each, Job)),
        resources=tuple(resources),
        machine_types=tuple(types),
        machines=tuple(machines),
    )


def _random_resource(rng, name, horizon):
    outage = rng.uniform(0, horizon)
    changes = (CapacityChange(outage, rng.choice([0, 1, None])), CapacityChange(outage + 20, rng.choice([2, 4])))
    return Resource(name, "t", rng.choice([2, 2, 3, None]), rng.random() < 0.4, _sometimes(rng, 0.4, changes, ()))


def _sometimes(rng, chance, value, otherwise=None):
    return value if rng.random() < chance else otherwise


def _random_type(rng, name):
    rates = TransportRates(rng.uniform(20, 150), rng.uniform(0, 200), rng.choice([0, 1.5]), rng.choice([0, 4000]))
    idle = rng.choice([0, 800, 2000, 6000])
    return MachineType(name, rng.uniform(3, 12), rng.uniform(900, 2800), idle, _sometimes(rng, 0.6, rates))


def _random_heading(rng, number, ends, types, machines, horizon):
    one_way = rng.random() < 0.15
    source, target = ends if one_way or rng.random() < 0.5 else reversed(ends)
    due = rng.uniform(0.3, 1.2) * horizon
    factors = [1.0, 1.0, rng.uniform(0.5, 1.5), {rng.choice(types).id: rng.uniform(0.5, 1.5)}]
    return Heading(
        f"H{number}",
        source,
        target,
        length=_sometimes(rng, 1 if source == target else 0.6, float(rng.randint(10, 200))),
        due=_sometimes(rng, 0.3, rng.choice([due, dt.date(2026, 1, 5) + dt.timedelta(days=int(due * 1.4))])),
        not_before=_sometimes(rng, 0.12, rng.uniform(0, horizon / 2)),
        after=_sometimes(rng, 0.2 if number else 0, (f"H{rng.randrange(max(1, number))}",), ()),
        one_way=one_way,
        driven=rng.random() < 0.12,
        rate_factor=rng.choice(factors),
        cost_factor=rng.choice(factors),
        machine_types=_sometimes(rng, 0.12, (rng.choice(machines).type,), ()),
        machine=_sometimes(rng, 0.1, rng.choice(machines).id),
    )


def _load_referee():
    path = SHARED / "tools" / "referee.py"
    if not path.is_file():
        return None
    spec = importlib.util.spec_from_file_location("referee", path)
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


REFEREE = _load_referee()


def assert_valid(project, schedule):
    """By our own rules, and by the independent referee where it is present."""
    assert find_faults(project, schedule) == []
    if REFEREE:
        verdict = REFEREE.judge(json.loads(project_to_bytes(project)), msgspec.to_builtins(schedule))
        assert verdict["faults"] == []
