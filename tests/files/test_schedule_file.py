import json

import pytest
from msgspec.structs import replace

from mineplanner.files.schedule_file import load_schedule, load_valid_schedule, save_schedule
from mineplanner.model.problems import InputError
from tests.mines import SHARED, needs_shared, tee, tee_schedule, with_heading


@pytest.fixture
def saved(tmp_path):
    """Saves the hand-worked plan, lets a function edit its JSON, and gives the path."""

    def save(edit=lambda data: None):
        path = tmp_path / "plan.json"
        save_schedule(tee(), tee_schedule(), path)
        data = json.loads(path.read_bytes())
        edit(data)
        path.write_text(json.dumps(data))
        return path

    return save


def test_times_keep_their_full_precision(tmp_path):
    *tasks, last = tee_schedule().tasks
    schedule = replace(tee_schedule(), tasks=(*tasks, replace(last, start=27 + 1e-13)), lower_bound=1e6 / 3)
    save_schedule(tee(), schedule, tmp_path / "plan.json")
    assert load_valid_schedule(tee(), tmp_path / "plan.json") == schedule


def test_tasks_carry_their_dates(saved):
    main, east, *_ = json.loads(saved().read_bytes())["tasks"]
    assert (main["start_date"], main["end_date"], east["start_date"]) == ("2026-01-05", "2026-01-09", "2026-01-12")


def test_figures_left_out_are_worked_out_and_other_keys_are_passed_over(saved):
    path = saved(lambda data: data.update(cost={"total": 1_031_600}, makespan=None, admissible=None, solver="mine"))
    assert load_valid_schedule(tee(), path) == tee_schedule()


def test_a_wrong_figure_is_read_as_told_but_nothing_is_built_on_it(saved):
    path = saved(lambda data: data["cost"].update(total=5))
    assert load_schedule(tee(), path).cost.total == 5
    with pytest.raises(InputError, match=r"plan\.json: the total cost is given as 5"):
        load_valid_schedule(tee(), path)


def test_a_schedule_of_another_mine_is_refused_by_name(saved):
    with pytest.raises(InputError, match="heading 'East': is in the schedule, but not in the project"):
        load_valid_schedule(with_heading(tee(), "East", id="West"), saved())


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        (lambda data: data.pop("tasks"), "'tasks' is missing"),
        (lambda data: data.update(format="mineplanner"), "is not a mineplanner-schedule file"),
        (lambda data: data.update(version=3), "from a later release"),
        (lambda data: data.update(cost=5), "'cost' must be an object"),
        (
            lambda data: data["tasks"][1].update(kind="wait"),
            "task number 2: 'kind' must be one of 'drive', 'transport'",
        ),
        (lambda data: data["tasks"][1].update(end=float("nan")), "task number 2: 'end' must be a finite number"),
        (lambda data: data["tasks"][3].pop("route"), "task number 4: 'route' is missing"),
    ],
)
def test_bad_input(saved, edit, message):
    with pytest.raises(InputError, match=message):
        load_schedule(tee(), saved(edit))


@needs_shared
def test_the_worked_case_of_the_reference_material(command):
    status, output, _ = command("check", SHARED / "example/fork.mineplan", SHARED / "example/fork.schedule.json")
    assert (status, "€1,185,600" in output) == (0, True)


def test_tasks_listed_by_machine_are_read_in_order_of_start(saved):
    path = saved(lambda data: data["tasks"].sort(key=lambda task: task["machine"], reverse=True))
    assert load_valid_schedule(tee(), path) == tee_schedule()
