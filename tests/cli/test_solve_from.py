"""`solve` with a plan to start from, and with preferences."""

import pytest

from mineplanner.files.project_file import save_project
from mineplanner.files.schedule_file import load_schedule, save_schedule
from mineplanner.model.preferences import plan_figures
from mineplanner.search.preview import Previewer
from tests.exporting.plans import stoping
from tests.mines import assert_valid, instance, tee, tee_schedule, with_heading

QUICKLY = ("--iterations", 40, "--workers", 1)


@pytest.fixture
def solved(command, tmp_path):
    def solve(project, *flags, plan=None):
        save_project(project, mine := tmp_path / "mine.mineplan")
        if plan:
            save_schedule(project, plan, tmp_path / "old.json")
            flags = (*flags, "--from", tmp_path / "old.json")
        status, output, errors = command("solve", mine, "-o", tmp_path / "new.json", *flags)
        assert status in (0, 3), errors
        assert_valid(project, schedule := load_schedule(project, tmp_path / "new.json"))
        return status, output, schedule

    return solve


@pytest.mark.parametrize(("length", "status", "cost"), [(101.0, 0, 1_034_280), (200.0, 3, 1_299_600)])
def test_retime_keeps_the_order_lists_what_the_edit_broke_and_ends_as_its_result(solved, length, status, cost):
    ended, output, schedule = solved(
        with_heading(tee(), "South", length=length), "--method=retime", plan=tee_schedule()
    )
    assert (ended, list(schedule.work), schedule.cost.total) == (status, list(tee_schedule().work), pytest.approx(cost))
    assert output.startswith("old.json breaks 1 rule")
    assert "'South'" in output.splitlines()[1]


def test_it_says_what_the_search_saves(solved):
    project = instance("mesh-40-busy")
    first = Previewer(project).plan(project.criterion)
    _, output, schedule = solved(project, *QUICKLY, plan=first)
    assert f"{abs(first.cost.total - schedule.cost.total):,.0f}" in output.splitlines()[-2]


@pytest.mark.parametrize("method", ["auto", "learning", "greedy"])
def test_no_method_gives_a_worse_plan_than_it_was_given(solved, method):
    good = solved(instance("mesh-40-busy"), *QUICKLY)[2]
    assert solved(instance("mesh-40-busy"), "--iterations=2", f"--method={method}", plan=good)[2].rank <= good.rank


def test_retime_needs_a_plan_and_the_plan_is_never_overwritten(command, tmp_path):
    save_project(tee(), mine := tmp_path / "tee.mineplan")
    save_schedule(tee(), tee_schedule(), plan := tmp_path / "plan.json")
    for flags, cause in ((["--method=retime"], "--from PLAN"), (["--from", plan, "-o", plan], "is an input")):
        status, _, errors = command("solve", mine, *flags)
        assert (status, cause in errors) == (2, True)


def test_a_preference_is_paid_for_and_a_weight_is_not(solved):
    project = instance("levels-13-busy")
    _, plain_output, plain = solved(project, *QUICKLY, "--weight", "workload_reserve=10")
    _, output, preferred = solved(project, *QUICKLY, "--prefer", "workload_reserve=10")
    assert plan_figures(project, preferred)["workload_reserve"] > plan_figures(project, plain)["workload_reserve"]
    assert ("Mean margin" in output, "Mean margin" in plain_output) == (True, False)


def test_the_summary_has_the_jobs_and_the_cost_of_missed_targets(solved):
    _, output, schedule = solved(stoping()[0], *QUICKLY)
    for words in ("2 jobs", f"late €{schedule.cost.late:,.0f}", "Stope"):
        assert words in output
