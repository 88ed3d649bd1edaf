"""A plan that the user brings is costed, judged and mended. The times are worked by hand from `tee_schedule`."""

import pytest
from msgspec.structs import replace

from mineplanner.files.given_plan import read_given_plan
from mineplanner.files.project_file import save_project
from mineplanner.files.schedule_file import save_schedule
from mineplanner.model.figures import assess
from mineplanner.model.network import Heading
from mineplanner.model.problems import InputError
from mineplanner.model.schedule import SavedPlan
from tests.files.exporting.plans import stoping
from tests.mines import assert_valid, instance, tee, tee_schedule, with_heading

TIMED = {"Main": "RH-1,0,5", "East": "RH-1,5,25", "North": "DB-1,5,25", "South": "RH-1,27,37"}


@pytest.fixture
def table(tmp_path):
    def read(project, rows, titles="heading,machine,start,end"):
        lines = [titles, *(f"{name},{cells}" for name, cells in rows.items() if cells)]
        (tmp_path / "plan.csv").write_text("\n".join(lines), encoding="utf-8")
        given = read_given_plan(project, tmp_path / "plan.csv")
        assert_valid(project, given.schedule)
        return given

    return read


def test_a_sound_table_gets_its_transports_and_its_cost(table):
    given = table(tee(), TIMED)
    assert given.schedule.tasks == tee_schedule().tasks
    assert given.verdict(tee()) == "plan.csv keeps every rule, and costs €1,031,600 (on time)."


@pytest.mark.parametrize(
    ("project", "rows", "fault"),
    [
        (tee(), {"South": "RH-1,25,35"}, "'South': cannot start on 9 Feb 2026: it has to wait for RH-1 to arrive at A"),
        (tee(), {"East": "RH-1,3,23"}, "'East': cannot start on 8 Jan 2026: it has to wait for RH-1 to finish Main"),
        (tee(), {"North": "DB-1,5,15"}, "'North': takes 20 working days, not 10"),
        (tee(), {"South": ""}, "'South': is not in the plan"),
        (with_heading(tee(), "North", not_before=9.0), {}, "it has to wait for its earliest start, 16 Jan 2026"),
        (with_heading(tee(), "North", after=("East",)), {}, "it has to wait for East, which it must follow"),
        (with_heading(tee(), "South", machine="DB-1"), {}, "'South': may not be driven by 'RH-1'"),
    ],
)
def test_a_table_is_told_the_one_rule_that_it_breaks_and_not_what_follows_from_that(table, project, rows, fault):
    [problem] = table(project, TIMED | rows).broken
    assert str(problem).endswith(fault)


def test_an_order_that_cannot_be_kept_is_named(table):
    rows = {"East": "RH-1,1", "Main": "RH-1,2", "North": "DB-1,1", "South": "RH-1,3"}
    [problem] = table(tee(), rows, "heading,machine,order").broken
    assert (problem.item.id in ("East", "RH-1"), "cannot" in problem.cause) == (True, True)


def test_a_table_of_a_plan_with_every_rule_breaks_none(table):
    project, schedule = stoping()
    rows = {
        name: f"{getattr(task, 'machine', '')},{task.start},{task.end},{'yes' if getattr(task, 'shared', 0) else ''}"
        for name, task in schedule.work.items()
    }
    assert table(project, rows, "heading,machine,start,end,shared").broken == []


def test_a_schedule_of_the_mine_before_an_edit_is_mended(tmp_path):
    save_schedule(tee(), tee_schedule(), tmp_path / "old.json")
    edited = with_heading(tee(), "South", length=101.0)
    given = read_given_plan(edited, tmp_path / "old.json")
    assert (len(given.broken), given.schedule.cost.total) == (1, pytest.approx(1_034_280))
    assert given.verdict(edited).endswith("Mended, it costs €1,034,280 (on time).")


def test_new_work_does_not_hide_the_other_rules_that_an_old_schedule_breaks(tmp_path):
    save_schedule(tee(), tee_schedule(), tmp_path / "old.json")
    edited = with_heading(replace(tee(), headings=(*tee().headings, Heading("Link", "B", "C"))), "South", length=110.0)
    assert list(map(str, read_given_plan(edited, tmp_path / "old.json").broken)) == [
        *("heading 'Link': is never driven", "heading 'South': takes 11 working days, not 10")
    ]


def test_needless_waits_are_costed_and_then_taken_out(tmp_path):
    *early, south = tee_schedule().tasks
    waiting = assess(tee(), [*early, replace(south, start=28, end=38)])
    save_project(replace(tee(), plans=(SavedPlan("Mine", waiting),)), tmp_path / "mine.mineplan")
    assert read_given_plan(tee(), tmp_path / "mine.mineplan").verdict(tee()) == (
        "mine.mineplan keeps every rule, and as it stands costs €1,034,400 (on time). "
        "With all work as early as its order allows, it costs €1,031,600 (on time)."
    )


def test_a_plan_of_another_mine_and_a_project_with_none_are_refused(tmp_path):
    save_schedule(tee(), tee_schedule(), tmp_path / "tee.json")
    save_project(tee(), tmp_path / "tee.mineplan")
    for name, cause in (("tee.json", "is no plan of this mine"), ("tee.mineplan", "holds no plan")):
        with pytest.raises(InputError, match=f"{name}: {cause}"):
            read_given_plan(instance("levels-13-busy"), tmp_path / name)
