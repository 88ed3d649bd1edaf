import math
import threading

import pytest
from msgspec.structs import replace

import mineplanner as mp
from tests.mines import assert_valid, tee, tee_schedule, with_heading


def test_the_released_names_stay():
    functions = {"load", "save", "solve", "check", "export", "load_schedule"}
    data = {"Project", "Calendar", "Crossing", "Heading", "MachineType", "TransportRates", "Machine"}
    results = {"Schedule", "Cost", "Drive", "Transport", "Problem", "InputError"}
    assert all(getattr(mp, name).__name__ == name for name in functions | data | results)
    assert set(mp.__all__) == functions | data | results <= set(dir(mp))
    assert not hasattr(mp, "validated")


def test_from_a_file_to_a_plan_and_back(tmp_path):
    mp.save(tee(), tmp_path / "tee.mineplan")
    project = mp.load(str(tmp_path / "tee.mineplan"))
    schedule = mp.solve(project, iterations=40, workers=1, weights={"keep_busy": 2})
    assert_valid(project, schedule)
    assert mp.export(project, schedule, tmp_path / "plan.json") == []
    assert mp.load_schedule(project, tmp_path / "plan.json") == schedule
    assert mp.check(project) == mp.check(project, schedule) == []


def test_a_search_cancelled_at_once_still_gives_a_plan():
    cancel = threading.Event()
    cancel.set()
    assert_valid(tee(), mp.solve(tee(), iterations=10**10, cancel=cancel))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"time_limit": math.nan}, "'time_limit' must be"),
        ({"iterations": 0}, "'iterations' must be"),
        ({"workers": 1.5}, "'workers' must be"),
        ({"method": "fast"}, "'method' must be one of"),
        ({"weights": {"keep_busy": 11}}, "from 0 to 10"),
        ({"weights": {"keepbusy": 1}}, "did you mean 'keep_busy'"),
    ],
)
def test_a_bad_option_is_named(options, message):
    with pytest.raises(mp.InputError, match=message):
        mp.solve(tee(), **options)


@pytest.mark.parametrize("changes", [{"length": -5}, {"target": "Nowhere"}, {"after": ["East"]}])
def test_a_project_built_in_code_is_checked_as_a_file_is(changes):
    project = with_heading(tee(), "East", **changes)
    assert "heading 'East'" in str(mp.check(project)[0])
    with pytest.raises(mp.InputError, match="heading 'East'"):
        mp.solve(project)


def test_an_impossible_date_is_a_problem():
    (problem,) = mp.check(with_heading(tee(), "East", due=20))
    assert (problem.severity, problem.item.id) == ("impossible", "East")


@pytest.mark.parametrize("makespan", [1.0, math.nan])
def test_a_faulty_schedule_is_not_exported(makespan, tmp_path):
    with pytest.raises(mp.InputError, match="'makespan'"):
        mp.export(tee(), replace(tee_schedule(), makespan=makespan), tmp_path / "plan.json")
