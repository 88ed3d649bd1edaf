import random
from dataclasses import replace

import pytest
from msgspec import structs

from mineplanner.model.figures import assess
from mineplanner.model.problems import InputError
from mineplanner.model.progress import HeadingProgress, JobProgress, MachineProgress, Progress
from mineplanner.model.schedule import Drive
from mineplanner.studies.replan_study import ReplanOptions, replan
from mineplanner.studies.runner import Runner
from tests.mines import assert_valid, instance, tee, tee_schedule
from tests.studies.plans import QUICK, awkward_times, planned, shuffled_plan


def test_with_no_deviation_the_past_is_kept_and_it_costs_no_more():
    for seed, project, plan in planned(range(15)):
        for at in random.Random(seed).sample(awkward_times(plan, seed), 2):
            new = replan(project, plan, Progress(at), QUICK)
            assert_valid(project, whole := new.continuation.complete(new.schedule))
            assert {task for task in whole.tasks if task.start < at} == {t for t in plan.tasks if t.start < at}
            assert whole.cost.total <= plan.cost.total * (1 + 1e-9)
            assert whole.rank[0] <= plan.rank[0]


def test_a_poor_plan_is_bettered():
    project = instance("longwall-28-dear")
    plan = shuffled_plan(project, 0)
    new = replan(project, plan, Progress(plan.makespan / 10), QUICK)
    assert new.schedule.cost.total < plan.cost.total
    assert new.schedule.days_late < plan.days_late / 2


def test_recovering_a_date_at_a_price_is_offered_and_not_imposed():
    project = structs.replace(tee(), idle_until="last_task")
    legs = [("Main", "Shaft", "A", 0, 12.5), ("East", "A", "B", 12.5, 62.5), ("North", "A", "C", 62.5, 82.5)]
    plan = assess(project, [Drive("DB-1", *leg) for leg in (*legs, ("South", "A", "D", 82.5, 107.5))])
    capped = replan(project, plan, Progress(1), QUICK)
    assert capped.schedule.cost.total <= plan.cost.total < capped.dearer.cost.total
    free = replan(project, plan, Progress(1), QUICK, ReplanOptions(may_cost_more=True))
    assert (free.schedule, free.dearer) == (capped.dearer, None)
    assert free.schedule.days_late < capped.schedule.days_late


def test_a_delay_shows_what_moved_what_it_costs_and_the_dates_at_risk():
    new = replan(tee(), tee_schedule(), Progress(15, {"East": HeadingProgress(metres=70)}), QUICK)
    assert_valid(new.continuation.remainder, new.rest)
    assert {move.heading: move.end_shift for move in new.moves} == {"East": 3, "South": 3}
    assert [(date.work, date.verdict) for date in new.dates] == [
        ("East", "late"),
        ("South", "at risk"),
        ("North", "on time"),
    ]
    assert new.schedule.cost.total == pytest.approx(tee_schedule().cost.total + 3 * 800)


def test_a_replan_can_be_replanned():
    first = replan(tee(), tee_schedule(), Progress(10, {"East": HeadingProgress(metres=30)}), QUICK)
    second = replan(first.project, first.schedule, Progress(20, {"East": HeadingProgress(metres=80)}), QUICK)
    assert_valid(second.continuation.remainder, second.rest)
    parts = [(task.part, task.end) for task in second.schedule.tasks if getattr(task, "heading", "") == "East"]
    assert parts == [((0, 30), 10), ((30, 80), 20), ((80, 200), 32)]


@pytest.mark.parametrize(
    ("told", "message"),
    [
        (
            Progress(15, {"East": HeadingProgress(metres=201)}),
            "'East': 201 m cannot have been driven, for it is only 200",
        ),
        (Progress(15, {"Eest": HeadingProgress(finished=True)}), "no heading 'Eest'; did you mean 'East'"),
        (Progress(15, {"East": HeadingProgress(metres=5, source="C")}), "begun at one of its ends"),
        (Progress(15, jobs={"East": JobProgress(days=1)}), "no job 'East'"),
        (Progress(15, machines={"RH-9": MachineProgress(gone=True)}), "no machine 'RH-9'"),
        (Progress(15, machines=dict.fromkeys(("RH-1", "DB-1"), MachineProgress(gone=True))), "there are no machines"),
    ],
)
def test_corrections_that_cannot_be_are_named(told, message):
    with pytest.raises(InputError, match=message):
        replan(tee(), tee_schedule(), told, QUICK)


def test_changes_can_be_kept_few():
    project = instance("levels-51-dear")
    plan = Runner().search(project, replace(QUICK, method="learning", iterations=300))
    progress = Progress(20, machines={project.machines[-1].id: MachineProgress(down_until=22)})

    def reassigned(choices):
        new = replan(project, plan, progress, replace(QUICK, iterations=150), choices)
        return sum(move.is_reassigned for move in new.moves)

    assert reassigned(ReplanOptions(few_changes=True)) < reassigned(ReplanOptions())
