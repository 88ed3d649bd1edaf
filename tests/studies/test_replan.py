import random
from dataclasses import replace

import pytest
from msgspec import structs

from mineplanner.model.figures import assess
from mineplanner.model.progress import HeadingProgress, MachineProgress, Progress
from mineplanner.model.schedule import Drive
from mineplanner.studies.jobs import Runner, best_plan
from mineplanner.studies.replanning.study import Wishes, replan
from tests.mines import assert_valid, instance, random_project, tee, tee_schedule
from tests.studies.plans import QUICK, awkward_times, shuffled_plan


@pytest.mark.parametrize("seed", range(30))
def test_with_no_deviation_the_past_is_kept_and_it_costs_no_more(seed):
    project = random_project(seed)
    plan = shuffled_plan(project, seed) if seed % 3 else best_plan(project, QUICK)
    for at in random.Random(seed).sample(times := awkward_times(plan, seed), min(3, len(times))):
        new = replan(project, plan, Progress(at), QUICK)
        assert_valid(project, new.schedule)
        assert {task for task in new.schedule.tasks if task.start < at} == {t for t in plan.tasks if t.start < at}
        assert new.schedule.cost.total <= plan.cost.total
        assert new.schedule.rank <= plan.rank


def test_a_poor_plan_is_bettered():
    project = instance("longwall-28-dear")
    plan = shuffled_plan(project, 0)
    new = replan(project, plan, Progress(plan.makespan / 10), QUICK)
    assert new.schedule.cost.total < 0.9 * plan.cost.total
    assert new.schedule.days_late < plan.days_late


def test_recovering_a_date_at_a_price_is_offered_and_not_imposed():
    project = structs.replace(tee(), idle_until="last_task")
    legs = [("Main", "Shaft", "A", 0, 12.5), ("East", "A", "B", 12.5, 62.5), ("North", "A", "C", 62.5, 82.5)]
    plan = assess(project, [Drive("DB-1", *leg) for leg in (*legs, ("South", "A", "D", 82.5, 107.5))])
    capped = replan(project, plan, Progress(1), QUICK)
    assert capped.schedule.cost.total <= plan.cost.total < capped.dearer.cost.total
    free = replan(project, plan, Progress(1), QUICK, Wishes(may_cost_more=True))
    assert (free.schedule, free.dearer) == (capped.dearer, None)
    assert free.schedule.days_late < capped.schedule.days_late


def test_a_delay_shows_what_moved_what_it_costs_and_the_dates_at_risk():
    new = replan(tee(), tee_schedule(), Progress(15, {"East": HeadingProgress(metres=70)}), QUICK)
    assert_valid(new.project, new.schedule)
    assert {move.heading: move.end_shift for move in new.moves} == {"East": 3, "South": 3}
    assert [(date.heading, date.outlook) for date in new.dates] == [
        ("East", "late"),
        ("South", "at risk"),
        ("North", "on time"),
    ]
    assert new.total_cost == pytest.approx(tee_schedule().cost.total + 3 * 800)


def test_a_replan_can_be_replanned():
    first = replan(tee(), tee_schedule(), Progress(10, {"East": HeadingProgress(metres=30)}), QUICK)
    second = replan(first.project, first.schedule, Progress(20, {"East": HeadingProgress(metres=50)}), QUICK)
    assert_valid(second.project, second.schedule)
    assert [second.project.lengths[name] for name in ("East done", "East done 2", "East")] == [30, 50, 120]


def test_changes_can_be_kept_few():
    project = instance("levels-51-dear")
    plan = best_plan(project, replace(QUICK, method="learning", iterations=300))
    progress = Progress(20, machines={project.machines[-1].id: MachineProgress(down_until=22)})

    def reassigned(wishes):
        new = replan(project, plan, progress, replace(QUICK, iterations=150), wishes)
        return sum(move.is_reassigned for move in new.moves)

    assert reassigned(Wishes(few_changes=True)) < reassigned(Wishes())


def test_it_runs_in_another_process(pool):
    progress = Progress(15, machines={"RH-1": MachineProgress(gone=True)})
    new = replan(tee(), tee_schedule(), progress, QUICK, runner=Runner(pool))
    assert new.schedule == replan(tee(), tee_schedule(), progress, QUICK).schedule
