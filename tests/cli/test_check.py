import pytest
from msgspec.structs import replace

from mineplanner.files.project_file import save_project
from mineplanner.files.schedule_file import save_schedule
from mineplanner.model.figures import assess
from mineplanner.model.network import Crossing
from tests.mines import tee, tee_schedule, with_heading


@pytest.fixture
def check(command, tmp_path):
    def run(project, schedule=None):
        save_project(project, tmp_path / "tee.mineplan")
        if schedule:
            save_schedule(project, schedule, tmp_path / "plan.json")
        return command("check", tmp_path / "tee.mineplan", *([tmp_path / "plan.json"] if schedule else []))

    return run


def test_a_sound_project(check):
    assert check(tee()) == (0, "Tee: 4 headings to drive (430 m), 2 machines, 3 due dates\nNo problems found.\n", "")


def test_a_warning_is_listed_but_is_no_failure(check):
    status, output, _ = check(replace(tee(), crossings=(*tee().crossings, Crossing("Stray", 9, 9))))
    assert (status, "warning: crossing 'Stray': has no heading" in output) == (0, True)


def test_an_error_is_bad_input(check):
    status, _, errors = check(with_heading(tee(), "East", after=("East",)))
    assert (status, "tee.mineplan: heading 'East': 'after' forms a cycle" in errors) == (2, True)


def test_an_impossible_date_ends_with_3(check):
    status, output, _ = check(with_heading(tee(), "East", due=20.0))
    assert (status, "impossible: heading 'East'" in output) == (3, True)


def test_a_valid_schedule_is_summed_up(check):
    status, output, _ = check(tee(), tee_schedule())
    lines = [" ".join(line.split()) for line in output.splitlines()]
    assert status == 0
    assert "driving €1,006,000, transport €12,000, idle €13,600" in lines
    assert "Ends 24 Feb 2026, after 37 working days" in lines
    assert "RH-1 3 350 m 1 95% €922,000" in lines
    assert "South 27 Feb 2026 24 Feb 2026 3 days to spare" in lines


def test_a_late_schedule_ends_with_3(check):
    project = with_heading(tee(), "South", due=35.0)
    status, output, _ = check(project, assess(project, tee_schedule().tasks))
    assert (status, "2 days LATE" in output) == (3, True)


def test_a_schedule_that_breaks_a_rule_ends_with_1(check):
    status, output, _ = check(with_heading(tee(), "North", machine="RH-1"), tee_schedule())
    assert (status, "machine 'DB-1': the drive of 'North' at 5 is barred" in output) == (1, True)


@pytest.mark.parametrize("words", [("export",), ("replan", "--at", 3), ("risk",)], ids=lambda words: words[0])
@pytest.mark.parametrize(
    ("changes", "status", "message"),
    [({"machine": "RH-1"}, 1, "breaks the rules"), ({"id": "Other"}, 2, "is not a schedule of this project")],
    ids=["a broken rule", "another mine"],
)
def test_commands_that_build_on_a_schedule_tell_a_broken_rule_from_bad_input(
    command, tmp_path, words, changes, status, message
):
    project, plan, output = tmp_path / "tee.mineplan", tmp_path / "plan.json", tmp_path / "out.csv"
    save_project(with_heading(tee(), "North", **changes), project)
    save_schedule(tee(), tee_schedule(), plan)
    ended, _, errors = command(*words, project, plan, "-o", output)
    assert (ended, f"plan.json: {message}" in errors, output.exists()) == (status, True, False)


def test_a_warning_beside_errors_is_not_shown_as_one(check):
    status, _, errors = check(replace(tee(), machines=(), crossings=(*tee().crossings, Crossing("Stray", 9, 9))))
    warning, error = errors.splitlines()
    assert (status, warning) == (2, "warning: crossing 'Stray': has no heading")
    assert "tee.mineplan: there are no machines" in error


def test_many_warnings_of_one_kind_are_one_line(check):
    strays = tuple(Crossing(f"Stray {number}", 9 * number, 9) for number in range(9))
    _, output, _ = check(replace(tee(), crossings=(*tee().crossings, *strays)))
    assert (output.count("warning: "), "and 8 more like it" in output, "with 9 warnings" in output) == (1, True, True)
