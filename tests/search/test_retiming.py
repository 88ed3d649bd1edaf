"""A plan survives edits and changes by hand, and is always one that the checker and the referee accept."""

import random

import pytest
from msgspec.structs import replace

from mineplanner.model import edits
from mineplanner.model.comparison import IRRELEVANT_FIELDS, same_problem
from mineplanner.model.figures import assess
from mineplanner.model.fleet import Downtime, Machine
from mineplanner.model.jobs import Job, Resource
from mineplanner.model.network import Crossing, Heading
from mineplanner.model.plan import Step
from mineplanner.model.problems import InputError, Item, errors_among
from mineplanner.model.readiness import find_problems
from mineplanner.search.options import SearchOptions
from mineplanner.search.retiming import Retimer, retime
from mineplanner.search.solver import solve
from tests.mines import assert_valid, instance, random_project, tee, tee_schedule, with_heading


def optimised(project, **options):
    return solve(project, SearchOptions(**{"iterations": 20, "workers": 1, "with_bound": False, **options})).schedule


def tours(schedule):
    machines = sorted({drive.machine for drive in schedule.drives.values()})
    return {name: [(d.heading, d.source) for d in schedule.drives.values() if d.machine == name] for name in machines}


def times(schedule):
    return {name: (round(task.start, 6), round(task.end, 6)) for name, task in schedule.work.items()}


def test_a_longer_heading_moves_only_what_waits_for_it():
    plan = retime(with_heading(tee(), "East", length=210.0), tee_schedule())
    assert times(plan) == {"Main": (0, 5), "East": (5, 26), "North": (5, 25), "South": (28.1, 38.1)}
    assert plan.cost.total - tee_schedule().cost.total == pytest.approx(10 * 2600 + 10 * 60 + 1.1 * 800)


def test_later_work_moves_up_when_earlier_work_shrinks():
    assert times(retime(with_heading(tee(), "Main", length=30.0), tee_schedule()))["South"] == (25, 35)


def test_an_edit_that_breaks_nothing_changes_nothing_even_in_a_plan_that_waits_by_choice():
    lazy = assess(tee(), [replace(t, start=8, end=28) if t.machine == "DB-1" else t for t in tee_schedule().tasks])
    assert retime(with_heading(tee(), "Main", due=900.0), lazy, before=tee()).tasks == lazy.tasks
    project = instance("longwall-84-busy")
    plan, undated = optimised(project), next(each.id for each in project.headings if each.due is None)
    assert retime(with_heading(project, undated, due=900.0), plan, before=project).tasks == plan.tasks


def test_a_machine_waits_for_a_new_predecessor_and_keeps_its_order():
    plan = retime(with_heading(tee(), "East", after=("North",)), tee_schedule())
    assert (tours(plan), times(plan)["East"]) == (tours(tee_schedule()), (25, 45))


def test_the_order_changes_where_a_rule_forces_it():
    plan = retime(with_heading(tee(), "East", after=("South",)), tee_schedule())
    assert [name for name, _ in tours(plan)["RH-1"]] == ["Main", "South", "East"]


def test_the_pieces_of_a_split_heading_take_its_place_at_no_cost():
    project, _ = edits.split_heading(tee(), "East", 0, (150.0, 0.0, 0.0))
    plan = retime(project, tee_schedule())
    assert [name for name, _ in tours(plan)["RH-1"]] == ["Main", "East", "East.2", "South"]
    assert plan.cost.total == pytest.approx(tee_schedule().cost.total)


def test_a_new_heading_goes_where_it_costs_least():
    """The crew has twelve idle days at the end, in which 40 m cost 48,000 and save 8,000 of idling."""
    mine = tee()
    project = replace(
        mine, crossings=(*mine.crossings, Crossing("E", 50, 120)), headings=(*mine.headings, Heading("New", "C", "E"))
    )
    plan = retime(project, tee_schedule())
    assert (plan.drives["New"].machine, times(plan)["New"]) == ("DB-1", (25, 35))
    assert plan.cost.total - tee_schedule().cost.total == pytest.approx(40_000)


def test_the_work_of_a_machine_that_is_deleted_or_leaves_goes_to_another():
    leaving = replace(tee(), machines=(tee().machines[0], replace(tee().machines[1], available_until=10.0)))
    for project in (edits.delete(tee(), [Item("machine", "DB-1")]), leaving):
        assert retime(project, tee_schedule()).drives["North"].machine == "RH-1"


def test_mending_an_order_that_outstays_a_machine_leaves_locked_work_alone():
    """Only the crew may drive South, and it leaves on day 30. So North must make room, unless it is locked."""
    crew = replace(tee().machines[1], available_until=30.0)
    project = with_heading(replace(tee(), machines=(tee().machines[0], crew)), "South", machine="DB-1")
    steps = [Step("Main", "RH-1"), Step("East", "RH-1"), Step("North", "DB-1"), Step("South", "DB-1")]
    assert retime(project, steps).drives["North"].machine == "RH-1"
    with pytest.raises(InputError, match="before 'DB-1' leaves"):
        retime(replace(project, locks=("North",)), steps)


def test_held_work_waits_and_downtime_pauses_it():
    crew = replace(tee().machines[1], downtime=(Downtime(10.0, 12.0),))
    project = replace(tee(), holds={"North": 7.0}, machines=(tee().machines[0], crew))
    assert times(retime(project, tee_schedule()))["North"] == (7, 29)


def test_the_order_settles_who_gets_a_resource_first():
    jobs = tuple(Job(name, 10.0, uses={"fan": 1.0}) for name in "AB")
    project = replace(tee(), headings=(), jobs=jobs, resources=(Resource("fan", capacity=1.0),))
    assert times(retime(project, [Step("B"), Step("A")])) == {"B": (0, 10), "A": (10, 20)}


def test_a_project_that_cannot_be_planned_is_refused_with_its_problem():
    with pytest.raises(InputError, match="cycle"):
        retime(with_heading(with_heading(tee(), "East", after=("South",)), "South", after=("East",)), tee_schedule())


def test_a_bar_moves_within_its_row_and_to_another_machine():
    retimer = Retimer(tee())
    assert [name for name, _ in tours(retimer.moved(tee_schedule(), "South", 6.0))["RH-1"]] == ["Main", "South", "East"]
    assert times(retimer.moved(tee_schedule(), "South", 30.0, "DB-1"))["South"] == (25, 50)


@pytest.mark.parametrize(
    ("project", "move", "cause"),
    [
        (tee(), ("East", 0.0), "'East' would have no open face"),
        (with_heading(tee(), "South", after=("East",)), ("South", 6.0), "'South' must follow 'East'"),
        (with_heading(tee(), "South", machine="RH-1"), ("South", 30.0, "DB-1"), "it is pinned to 'RH-1'"),
        (replace(tee(), locks=("South",)), ("South", 6.0), "'South' is locked"),
        (replace(tee(), locks=("East",)), ("South", 6.0), "would delay 'East', which is locked"),
    ],
)
def test_a_move_that_cannot_work_says_why(project, move, cause):
    with pytest.raises(InputError, match=cause):
        Retimer(project).moved(tee_schedule(), *move)


def test_a_heading_is_reversed_only_if_its_other_end_opens_without_it():
    with pytest.raises(InputError, match="'South' cannot be reversed"):
        Retimer(tee()).reversed(tee_schedule(), "South")
    ring = replace(tee(), headings=(*tee().headings, Heading("Link", "C", "B", machine="DB-1")))
    plan = retime(ring, tee_schedule())
    assert Retimer(ring).reversed(plan, "Link").drives["Link"].source == plan.drives["Link"].target


def random_edit(rng, project):
    heading, crossing = rng.choice(project.headings), rng.choice(project.crossings)
    name = f"N{rng.randrange(10**9)}"
    match rng.randrange(9):
        case 0:
            return with_heading(project, heading.id, length=rng.uniform(5, 300))
        case 1:
            return with_heading(project, heading.id, after=(*heading.after, rng.choice(list(project.work_by_id))))
        case 2:
            return with_heading(project, heading.id, one_way=not heading.one_way, driven=rng.random() < 0.2)
        case 3:
            return with_heading(project, heading.id, machine=rng.choice(project.machines).id, machine_types=())
        case 4:
            return edits.split_heading(project, heading.id, 0, (rng.uniform(0, 300), rng.uniform(0, 300), 0.0))[0]
        case 5:
            new = Heading(name, crossing.id, rng.choice(project.crossings).id, length=rng.uniform(5, 200))
            return replace(project, headings=(*project.headings, new))
        case 6:
            return edits.delete(
                project, [rng.choice([Item("heading", heading.id), Item("machine", project.machines[-1].id)])]
            )
        case 7:
            return replace(
                project,
                machines=(*project.machines, Machine(name, project.machines[0].type, project.machines[0].start)),
            )
    return replace(
        project, jobs=(*project.jobs, Job(name, rng.uniform(0, 30), at=crossing.id)), holds={heading.id: 40.0}
    )


@pytest.mark.parametrize("seed", range(30))
def test_after_random_edits_and_moves_every_plan_is_valid(seed):
    rng, project = random.Random(seed), random_project(seed, most_headings=20, format_2=seed % 2 == 1)
    plan = optimised(project, iterations=4)
    for _ in range(12):
        edited = random_edit(rng, project)
        if errors_among(find_problems(edited)) or not (edited.to_drive and edited.machines):
            continue
        try:
            project, plan = edited, retime(edited, plan, before=project)
        except InputError:
            assert any(each.closed_to for each in edited.headings) or any(
                each.available_until for each in edited.machines
            )
            continue
        assert_valid(project, plan)
        assert retime(project, plan, before=project).tasks == plan.tasks
        work, before = rng.choice(list(plan.drives)), tours(plan)
        try:
            plan = Retimer(project).moved(plan, work, rng.uniform(0, plan.makespan), rng.choice(project.machines).id)
        except InputError:
            continue
        assert_valid(project, plan)
        for machine, tour in tours(plan).items():
            if not project.type_of(machine).sharing:
                rest = [name for name, _ in before.get(machine, ()) if name != work]
                assert [name for name, _ in tour if name != work] == rest


@pytest.mark.parametrize("seed", range(8))
def test_a_search_leaves_locked_work_where_it_is_and_gives_nothing_worse(seed):
    project = random_project(seed, most_headings=30, format_2=seed % 2 == 1)
    start = retime(project, [])
    locks = tuple(random.Random(seed).sample(list(start.work), len(start.work) // 3))
    plan = optimised(replace(project, locks=locks), start_from=start)
    assert_valid(project, plan)
    assert [times(plan)[name] for name in locks] == [times(start)[name] for name in locks]
    assert (plan.rank[0], round(plan.cost.total, 2)) <= (start.rank[0], round(start.cost.total, 2))


def test_a_search_on_a_selection_or_from_a_date_changes_only_that():
    project = instance("mesh-40-busy")
    start = retime(project, [])
    only = frozenset(list(start.drives)[10:30])
    plan = optimised(project, start_from=start, only=only)
    others = [{m: [s for s in tour if s[0] not in only] for m, tour in tours(each).items()} for each in (plan, start)]
    assert (others[0], plan.rank < start.rank) == (others[1], True)
    half = start.makespan / 2
    plan = optimised(project, start_from=start, from_time=half)
    past = [{name: task for name, task in each.work.items() if task.start < half} for each in (plan, start)]
    assert (past[0], plan.rank < start.rank) == (past[1], True)


def test_only_the_fields_declared_irrelevant_leave_the_problem_the_same():
    assert all(names <= set(kind.__struct_fields__) for kind, names in IRRELEVANT_FIELDS.items())
    assert same_problem(tee(), replace(with_heading(tee(), "East", name="x", attributes={"a": "b"}), name="y"))
    for edited in (with_heading(tee(), "East", closed_to=("roadheader",)), replace(tee(), holds={"East": 1.0})):
        assert not same_problem(tee(), edited)
