import os
import select
import signal
import subprocess
import sys

import pytest
from msgspec.structs import replace

from mineplanner import bundled
from mineplanner.files.project_file import load_project, save_project
from mineplanner.files.schedule_file import load_schedule, save_schedule
from mineplanner.model.preferences import plan_figures
from mineplanner.model.project import Project
from mineplanner.model.readiness import find_problems
from mineplanner.search.preview import Previewer
from tests.files.exporting.plans import stoping
from tests.mines import ROOT, assert_valid, instance, tee, tee_schedule, with_heading

QUICKLY = ("--iterations", 40, "--workers", 1)


@pytest.fixture
def mine(tmp_path):
    save_project(tee(), tmp_path / "tee.mineplan")
    return tmp_path / "tee.mineplan"


@pytest.fixture
def no_search(monkeypatch):
    monkeypatch.setattr("mineplanner.cli.solve.search_with_progress", lambda *_: pytest.fail("the search began"))


@pytest.mark.parametrize("method", ["auto", "learning"])
def test_it_plans_writes_each_file_and_sums_up(command, mine, method):
    plan, picture = mine.with_name("plan.json"), mine.with_name("Gantt é.PNG")
    status, output, _ = command("solve", "-o", plan, mine, "-o", picture, "--method", method, *QUICKLY)
    schedule = load_schedule(tee(), plan)
    assert_valid(tee(), schedule)
    assert (status, schedule.admissible, picture.read_bytes()[1:4]) == (0, True, b"PNG")
    for words in ("all on time", f"€{schedule.cost.total:,.0f}", "RH-1", "6 Feb 2026", f"Wrote {plan}"):
        assert words in output


def test_a_late_plan_is_written_and_marked(command, mine):
    project = with_heading(tee(), "East", due=20.0)
    save_project(project, mine)
    status, output, _ = command("solve", mine, "-o", mine.with_name("plan.json"), *QUICKLY)
    assert (status, load_schedule(project, mine.with_name("plan.json")).days_late) == (3, 5)
    assert "5 days LATE" in output
    assert "Impossible" in output
    assert "on time for €" in output


def test_nothing_to_drive(command, mine):
    save_project(Project(), mine)
    status, output, _ = command("solve", mine, "-o", mine.with_name("plan.json"))
    assert (status, load_schedule(Project(), mine.with_name("plan.json")).tasks) == (0, ())
    assert "Nothing is left to drive" in output


def test_the_same_seed_gives_the_same_file(command, tmp_path):
    for name in ("a.json", "b.json"):
        command(
            "solve", bundled.examples()[1].path, "--iterations=30", "--seed=5", "--workers=2", "-o", tmp_path / name
        )
    assert (tmp_path / "a.json").read_bytes() == (tmp_path / "b.json").read_bytes()


def test_a_weight_is_felt(command, tmp_path):
    path = bundled.examples()[1].path

    def driving_cost(weight):
        command("solve", path, "--method=greedy", "--weight", f"prefer_cheap={weight}", "-o", tmp_path / "plan.json")
        return load_schedule(load_project(path), tmp_path / "plan.json").cost.driving

    assert driving_cost(10) < driving_cost(0)


@pytest.mark.parametrize("example", bundled.examples(), ids=lambda example: example.path.stem)
def test_each_example_is_sound_and_soon_on_time(command, example):
    project = load_project(example.path)
    assert (project.name, find_problems(project)) == (example.name, [])
    assert command("solve", example.path, "--method=learning", *QUICKLY)[0] == 0


@pytest.mark.parametrize(
    ("flag", "message"),
    [
        *((f"--time-limit={value}", "seconds above 0") for value in ("nan", "inf", "-1", "0", "2,5", "")),
        *((f"--iterations={value}", "1 or more") for value in ("0", "-3", "2.5", "9" * 5000)),
        ("--seed=-1", "0 or more"),
        ("--workers=0", "from 1 to 256"),
        ("--method=fast", "invalid choice"),
        ("--weight=keep_busy", "NAME=VALUE"),
        ("--weight=keepbusy=2", "did you mean 'keep_busy'?"),
        ("--weight=keep_busy=nan", "from 0 to 10"),
        ("--weight=keep_busy=11", "from 0 to 10"),
    ],
    ids=lambda text: text[:24],
)
def test_a_bad_flag_is_named(command, mine, no_search, flag, message):
    status, output, errors = command("solve", mine, flag)
    assert (status, output) == (2, "")
    assert f"argument {flag.partition('=')[0]}" in errors
    assert message in errors


@pytest.mark.parametrize(("name", "message"), [("missing/plan.json", "does not exist"), ("plan.docx", ".json")])
def test_an_output_is_checked_before_the_search(command, mine, no_search, name, message):
    status, _, errors = command("solve", mine, "-o", mine.parent / name)
    assert (status, message in errors) == (2, True)


def test_an_output_never_overwrites_the_input(command, mine, no_search):
    source = mine.rename(mine.with_suffix(".json"))
    os.link(source, source.with_name("link.json"))
    for output in (source, source.with_name("link.json")):
        status, _, errors = command("solve", source, "-o", output)
        assert (status, "would be overwritten" in errors) == (2, True)


def test_a_mine_that_cannot_be_planned_is_refused_with_its_name(command, mine, no_search):
    save_project(replace(tee(), machines=()), mine)
    assert command("solve", mine) == (2, "", f"{mine}: there are no machines; add at least one to the fleet\n")


@pytest.mark.skipif(os.name != "posix", reason="needs a pseudo-terminal")
def test_a_terminal_shows_progress_and_ctrl_c_writes_the_best_so_far(mine):
    import pty
    import termios

    screen, terminal = pty.openpty()
    termios.tcsetwinsize(terminal, (24, 100))
    words = [
        sys.executable,
        "-m",
        "mineplanner",
        "solve",
        mine,
        "--iterations=10000000000",
        "-o",
        mine.with_name("p.json"),
    ]
    with subprocess.Popen(words, cwd=ROOT, stdout=subprocess.PIPE, stderr=terminal) as process:
        try:
            shown = b""
            while b"learning: " not in shown:
                assert select.select([screen], [], [], 240)[0], shown
                shown += os.read(screen, 4096)
            process.send_signal(signal.SIGINT)
            output = process.communicate(timeout=120)[0]
        finally:
            process.kill()
            os.close(terminal)
            os.close(screen)
    schedule = load_schedule(tee(), mine.with_name("p.json"))
    assert_valid(tee(), schedule)
    assert process.returncode == (0 if schedule.admissible else 3)
    assert b"stopped by Ctrl+C" in output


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
