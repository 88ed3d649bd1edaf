import random

import pytest
from msgspec.structs import replace

from mineplanner.files.project_file import project_from_bytes, project_to_bytes, validated
from mineplanner.model.continuation import Continuation
from mineplanner.model.edits import add_crossing, add_heading, delete, split_heading
from mineplanner.model.figures import assess, task_metres
from mineplanner.model.fleet import Machine, MachineType, Sharing
from mineplanner.model.jobs import Job, Resource
from mineplanner.model.problems import InputError, Item
from mineplanner.model.progress import HeadingProgress, JobProgress, MachineProgress, Progress
from mineplanner.model.schedule import Drive, JobTask, SavedPlan, Transport
from mineplanner.model.status import is_past, leaves_progress_out, with_later_status_date
from tests.mines import assert_valid, tee, tee_schedule, with_heading
from tests.model.progress_cases import carried_on, retimed, tee_from
from tests.studies.plans import awkward_times, planned


def test_with_no_progress_nothing_changes():
    project, plan = tee(), tee_schedule()
    rest = Continuation(project, plan)
    assert (rest.remainder is project, rest.plan is plan, rest.joined(plan) is plan) == (True, True, True)


def test_a_plan_that_is_followed_keeps_its_figures_on_any_status_date():
    for seed, project, plan in planned(range(30)):
        for at in awkward_times(plan, seed):
            rest = Continuation(replace(project, progress=Progress(at)), plan)
            assert_valid(validated(rest.remainder), rest.plan)
            joined = rest.joined(rest.plan)
            assert joined.rank == pytest.approx(plan.rank)
            assert set(rest.complete(joined).tasks) == set(plan.tasks)


def random_corrections(project, plan, at, rng):
    begun = [task for task in plan.work.values() if task.start < at + 10]
    headings, jobs = {}, {}
    for task in rng.sample(begun, min(len(begun), rng.randint(0, 2))):
        finished, share = rng.random() < 0.3, rng.choice([0, 0.4])
        if isinstance(task, Drive):
            headings[task.work] = HeadingProgress(finished, share * project.lengths[task.work])
        else:
            jobs[task.work] = JobProgress(finished, share * project.job_by_id[task.work].days)
    states = [MachineProgress(gone=True), MachineProgress(down_until=at + 7), MachineProgress(stands_at="X0")]
    return Progress(at, headings, {rng.choice(project.machines).id: rng.choice(states)}, jobs)


def test_after_any_deviation_the_record_is_read_back_from_the_joined_plan_and_can_move_on():
    deviations = 0
    for seed, project, plan in planned(range(150)):
        rng = random.Random(seed)
        at = rng.uniform(0, plan.makespan)
        project = replace(project, progress=random_corrections(project, plan, at, rng))
        try:
            rest = Continuation(project, plan)
            schedule = retimed(rest)
        except InputError:
            continue
        deviations, joined = deviations + 1, rest.joined(schedule)
        assert_valid(validated(rest.remainder), schedule)
        assert all(task.start >= at for task in schedule.tasks)
        driven = sum(task_metres(project, task) for task in joined.tasks if isinstance(task, Drive))
        assert driven == pytest.approx(project.metres_of(joined.drives))
        for name in rest.past.work.keys() & rest.remainder.locks & schedule.drives.keys():
            drive = schedule.drives[name]
            assert drive.shared or drive == schedule.tasks_of(drive.machine)[0]
        again = Continuation(project, joined)
        assert (again.remainder.headings, again.remainder.machines) == (
            rest.remainder.headings,
            rest.remainder.machines,
        )
        assert all(task.end == at for task in set(again.plan.tasks) ^ set(schedule.tasks))  # milestones may have passed
        later = Continuation(with_later_status_date(project, joined, rng.uniform(at, joined.makespan + 1)), joined)
        assert_valid(validated(later.remainder), later.plan)
        assert later.joined(later.plan).rank == pytest.approx(joined.rank)
    assert deviations > 70


def test_a_heading_under_way_is_split_at_its_face_in_the_remainder_alone():
    rest = tee_from(15, {"East": HeadingProgress(metres=60)})
    project, plan = rest.remainder, retimed(rest)
    assert project.crossing_by_id["East face"].point == (110, 0, 0)
    assert (project.lengths["East done"], project.lengths["East"]) == (60, 140)
    assert (project.machine_by_id["RH-1"].start, set(project.locks)) == ("East face", {"East", "North"})
    assert plan.drives["East"] == Drive("RH-1", "East", "East face", "B", 15, 29)
    assert plan.transports[0].route == ("East", "East done")
    joined = rest.joined(plan)
    assert joined.tasks_of("RH-1")[1:4] == [
        Drive("RH-1", "East", "A", "B", 5, 15, part=(0, 60)),
        Drive("RH-1", "East", "A", "B", 15, 29, part=(60, 200)),
        Transport("RH-1", ("East",), "B", "A", 29, 31),
    ]
    assert [is_past(joined, task) for task in joined.tasks_of("RH-1")] == [True, True, False, False, False]
    assert (joined.days_late, joined.cost.total) == pytest.approx((4 + 1, tee_schedule().cost.total + 4 * 800))
    assert rest.complete(joined) is None


def test_the_face_of_a_machine_that_is_gone_is_finished_by_another_despite_pins():
    project = with_heading(tee(), "North", machine="DB-1")
    rest = tee_from(15, machines={"DB-1": MachineProgress(gone=True)}, project=project)
    plan = retimed(rest)
    joined = rest.joined(plan)
    parts = [(task.machine, task.part) for task in joined.tasks if getattr(task, "heading", "") == "North"]
    assert parts == [("DB-1", (0, 40)), ("RH-1", (40, 80))]
    assert joined.cost.driving == 390 * 2600 + 40 * 1200
    assert (joined.cost.transport, sum(move.beyond for move in joined.transports)) == (plan.cost.transport, 40)


@pytest.mark.parametrize("at", [0, 3, 15, 26, 30])
def test_a_bound_on_the_rest_is_a_bound_on_the_whole(at):
    rest = tee_from(at)
    joined = rest.joined(replace(rest.plan, lower_bound=rest.plan.cost.total - 100))
    assert joined.lower_bound == pytest.approx(tee_schedule().cost.total - 100)


def test_jobs_lags_and_shared_faces_go_on():
    jumbo = MachineType("jumbo", 10.0, 100.0, 10.0, sharing=Sharing(2, 5.0))
    jobs = (
        Job("Stope", 20.0, after=("Main",), uses={"ore": 2000}),
        Job("Fill", 5.0, after=("Main",), lags={"Main": 30}),
    )
    project = replace(
        tee().with_dues(dict.fromkeys(("East", "North", "South"), 99.0)),
        jobs=jobs,
        resources=(Resource("ore", capacity=100, per_day=True),),
        machine_types=(jumbo,),
        machines=(Machine("J", "jumbo"),),
    )
    legs = [("East", "A", "B", 5, 45), ("North", "A", "C", 5, 21), ("South", "A", "D", 21, 41)]
    tasks = [Drive("J", "Main", "Shaft", "A", 0, 5), *(Drive("J", *leg, shared=True) for leg in legs)]
    plan = assess(project, [*tasks, JobTask("Stope", 5, 25), JobTask("Fill", 35, 40)])
    rest = Continuation(replace(project, progress=Progress(15, jobs={"Stope": JobProgress(days=4)})), plan)
    stope, fill = rest.remainder.jobs
    assert (stope.days, stope.uses, fill.not_before) == (16, {"ore": 1600}, 35)
    joined = rest.joined(retimed(rest))
    assert joined.jobs["Stope"] == JobTask("Stope", 15, 31, (4, 20))
    assert [(joined.drives[name].shared, joined.drives[name].end) for name in ("East", "North")] == [
        (True, 45),
        (True, 21),
    ]


def test_a_joined_plan_is_saved_with_its_record():
    project = replace(tee(), progress=Progress(15, {"East": HeadingProgress(metres=60)}))
    joined = carried_on(project, tee_schedule())
    opened = project_from_bytes(project_to_bytes(replace(project, plans=(SavedPlan("Now", joined),))), "")
    assert opened.plans[0].schedule == joined
    assert (leaves_progress_out(project, tee_schedule()), leaves_progress_out(project, joined)) == (True, False)


def test_the_record_survives_edits():
    project = replace(tee(), progress=Progress(15))
    joined = carried_on(project, tee_schedule())
    longer, crossing = add_crossing(with_heading(project, "East", length=300), (300, 0, 0))
    longer, added = add_heading(longer, "B", crossing)
    edited = carried_on(longer, joined)
    assert edited.tasks[:3] == joined.tasks[:3]
    assert (edited.drives["East"].part, edited.drives["East"].end, added in edited.drives) == ((100, 300), 35, True)
    split = carried_on(
        split_heading(split_heading(project, "Main", 0, (20, 0, 0))[0], "East", 0, (100, 0, 0))[0], joined
    )
    assert split.rank == pytest.approx(joined.rank)
    assert [(task.heading, task.end) for task in split.tasks_of("RH-1")[:5]] == [
        ("Main", 2),
        ("Main.2", 5),
        ("East", 10),
        ("East.2", 15),
        ("East.2", 25),
    ]
    with pytest.raises(InputError, match="mark it as gone"):
        Continuation(delete(project, [Item("machine", "DB-1")]), joined)
