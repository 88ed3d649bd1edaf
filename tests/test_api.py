import builtins
import csv
import datetime as dt
import io
import math
import threading
import typing

import pytest
from matplotlib.figure import Figure
from msgspec.structs import replace

import mineplanner as mp
from tests.files.test_released_format import SAMPLES
from tests.mines import ROOT, assert_valid, tee, tee_schedule, with_heading


def classes_in(hint):
    if isinstance(hint, type) and hint.__module__.startswith("mineplanner"):
        yield hint
    for part in hint if isinstance(hint, list) else typing.get_args(hint):
        yield from classes_in(part)


def test_every_type_that_a_public_field_or_function_uses_is_public():
    public = {getattr(mp, name) for name in mp.__all__}
    assert {each.__name__ for each in public} == set(mp.__all__) <= set(dir(mp))
    assert set(mp.__all__).isdisjoint(dir(builtins))
    hints = [
        hint
        for each in public
        for name, hint in typing.get_type_hints(each, localns={"Figure": Figure}).items()
        if not name.startswith("_") and name != "search"
    ]
    used = {kind for hint in hints for kind in classes_in(hint)}
    assert {mp.CapacityChange, mp.JobTask, mp.Item, mp.Update} < used
    assert used - public == set()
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
        ({"prefer": {"keepbusy": 2}}, "did you mean 'keep_busy'"),
        ({"learn": ["shape"]}, "must be one of"),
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


QUICK = {"iterations": 40, "workers": 1}


@pytest.fixture(scope="module")
def colliery():
    return replace(mp.load(ROOT / "benchmarks/instances/longwall-28-dear.mineplan"), calendar=None)


@pytest.fixture(scope="module")
def first_plan(colliery):
    return mp.solve(colliery, method="greedy")


def test_a_misspelt_keyword_is_a_type_error():
    with pytest.raises(TypeError, match="'iteration'"):
        mp.solve(tee(), iteration=5)


@pytest.mark.parametrize("function", [mp.table, mp.retime, mp.replan, mp.assess_risk])
def test_what_is_no_schedule_is_a_type_error(function):
    with pytest.raises(TypeError, match="a Schedule is needed"):
        function(tee(), None)


@pytest.mark.parametrize("function", [mp.solve, mp.check, mp.plot, lambda path: mp.save(path, tee())])
def test_a_path_in_place_of_a_project_is_a_type_error(function):
    with pytest.raises(TypeError, match="a Project is needed"):
        function("mine.mineplan")


def test_a_confidence_and_a_first_day_are_checked(tmp_path):
    with pytest.raises(mp.InputError, match="'confidence' must be a number"):
        mp.assess_risk(tee(), tee_schedule(), confidence="high")
    with pytest.raises(mp.InputError, match="'start' must be a date"):
        mp.export(replace(tee(), calendar=None), tee_schedule(), tmp_path / "plan.xml", start="soon")


def test_a_result_holds_what_was_learned(colliery):
    updates = []
    result = mp.optimise(colliery, method="learning", iterations=200, workers=1, on_progress=updates.append)
    best = [row for row in result.history if row["new_best"]][-1]
    assert best["cost"] == pytest.approx(result.schedule.cost.total)
    lowest = [min(row["cost"] for row in result.history[:count] if row["on_time"]) for count in (150, 200)]
    assert [result.history[row]["best_cost"] for row in (149, 199)] == pytest.approx(lowest)
    assert best["keep_busy"] == pytest.approx(result.criterion.weight("keep_busy"))
    assert mp.solve(result.project, method="greedy").cost == result.schedule.cost
    assert 0 < result.bound <= result.schedule.cost.total
    assert (updates[-1].fraction, updates[-1].best.cost) == (1, result.schedule.cost)
    assert isinstance(result.plot(), Figure)


@pytest.mark.parametrize("learn", [(), {"coefficients"}, "form", ("within", "form")])
def test_each_kind_of_learning_can_be_switched_off(learn, colliery):
    rows = mp.optimise(colliery, method="learning", learn=learn, iterations=200, workers=1).history
    assert any(row["keep_busy"] != 1 for row in rows) == ("coefficients" in learn)
    assert any(row["reason"].startswith("form") for row in rows) == ("form" in learn)
    assert any(row["cost"] is None for row in rows) == ("within" in learn), "only it abandons a trajectory"


def test_a_search_is_no_worse_than_its_start(colliery, first_plan):
    good = mp.optimise(colliery, **QUICK)
    assert good.improvements[-1]["cost"] == pytest.approx(good.schedule.cost.total)
    assert mp.solve(colliery, method="greedy", start_from=good.schedule).rank <= good.schedule.rank < first_plan.rank


def test_a_preference_is_priced_and_a_weight_is_not():
    project = replace(tee(), criterion=mp.Criterion().with_preference("keep_busy", 5))
    criterion = mp.optimise(project, weights={"keep_busy": 2}, prefer={"avoid_transport": 9}, **QUICK).criterion
    assert (criterion.locked, criterion.preferred) == (("keep_busy", "avoid_transport"), ("avoid_transport",))


def test_retiming_keeps_the_order_after_an_edit(colliery, first_plan):
    first = next(iter(first_plan.drives))
    longer = with_heading(colliery, first, length=colliery.lengths[first] + 100)
    plan = mp.retime(longer, first_plan)
    assert mp.check(longer, first_plan) != [] == mp.check(longer, plan)
    assert {name: each.machine for name, each in plan.drives.items()} == {
        name: each.machine for name, each in first_plan.drives.items()
    }


def test_retiming_a_file_warns_of_the_rules_that_it_breaks(tmp_path):
    mp.export(tee(), tee_schedule(), tmp_path / "plan.json")
    longer = with_heading(tee(), "East", length=900)
    with pytest.warns(UserWarning, match="plan.json: "):
        assert_valid(longer, mp.retime(longer, tmp_path / "plan.json"))


def test_an_import_asks_and_is_answered(tmp_path):
    path = tmp_path / "drives.csv"
    path.write_text("id,from,to,length,Termin\nAdit,P,A,100,03/04/2027\n")
    choices = {"column": {"due": "Termin"}, "access": "P", "start": dt.date(2027, 1, 4), "units": "ft"}
    with pytest.raises(mp.InputError, match="answer with date_order='dmy' or 'mdy'"):
        mp.import_files(path, **choices)
    imported = mp.import_files(path, date_order="dmy", **choices)
    (adit,) = imported.project.headings
    assert (adit.length, adit.due) == (30.48, dt.date(2027, 4, 3))
    assert any(note.startswith("guessed: ") for note in imported.notes)
    merged = mp.import_files(str(path), into=tee(), column={"due": ""}).project
    assert merged.heading_by_id.keys() == {"Adit", *tee().heading_by_id}


@pytest.mark.parametrize(
    ("choices", "message"),
    [
        ({"unit": "m"}, "did you mean 'units'"),
        ({"units": "cubits"}, "'units' must be one of 'm'"),
        ({"tolerance": -1}, "'tolerance'.*from 0 to 100"),
        ({"walls": "no"}, "'walls'.*true or false"),
        ({"sheet": {"A": "tunnels"}}, "'sheet'.*one of headings"),
    ],
)
def test_a_bad_choice_of_an_import_is_named(choices, message):
    with pytest.raises(mp.InputError, match=message):
        mp.import_files("drives.csv", **choices)


def test_a_replan_can_be_saved_checked_and_replanned(colliery, first_plan, tmp_path):
    down = {colliery.machines[0].id: mp.MachineProgress(down_until=90)}
    study = mp.replan(colliery, first_plan, mp.Progress(40, machines=down), **QUICK)
    assert (study.schedule.status, mp.check(study.project, study.schedule)) == (40, [])
    mp.save(study.project, tmp_path / "mine.mineplan")
    project = mp.load(tmp_path / "mine.mineplan")
    later = mp.replan(project, project.plans[-1].schedule, mp.Progress(60), **QUICK)
    assert not any(40 < task.start < 90 for task in later.schedule.tasks_of(colliery.machines[0].id))
    assert mp.check(later.project, mp.retime(later.project, later.schedule)) == []
    assert mp.check(later.project, replace(later.schedule, tasks=later.schedule.tasks[:-1])) != []
    with pytest.raises(mp.InputError, match="replan goes on"):
        mp.solve(later.project, start_from=later.schedule)


def test_a_fleet_study_ends_with_the_cheapest_fleet():
    kind = tee().machines[-1].type
    study = mp.compare_fleets(tee(), {kind: (0, 2)}, **QUICK)
    assert [row[kind] for row in study.tables["Mixes"]] == [0, 1, 2]
    assert study.schedule.cost.total == min(row["cost"] for row in study.tables["Mixes"] if row["on_time"])
    assert_valid(study.project, study.project.plans[-1].schedule)
    assert mp.compare_fleets(with_heading(tee(), "East", due=1), {kind: (1, 1)}, **QUICK).schedule is None


def test_a_risk_study_is_the_commands(colliery, first_plan, tmp_path, command):
    mp.save(colliery, tmp_path / "mine.mineplan")
    mp.export(colliery, first_plan, tmp_path / "plan.json")
    flags = ("--spread", 0.4, "--replays", 200, "--seed", 3, "-o", tmp_path / "command.csv")
    _, output, _ = command("risk", tmp_path / "mine.mineplan", tmp_path / "plan.json", *flags)
    study = mp.assess_risk(colliery, first_plan, spread=0.4, replays=200, seed=3)
    study.export(tmp_path / "script.csv")
    assert (tmp_path / "script.csv").read_bytes() == (tmp_path / "command.csv").read_bytes()
    assert study.summary in output
    assert isinstance(study.plot(), Figure)
    safer = mp.assess_risk(colliery, first_plan, spread=0.4, replays=200, seed=3, confidence=0.99, **QUICK)
    assert safer.chance > study.chance


def test_tables_add_up_to_the_plan(colliery, first_plan, tmp_path):
    metres = colliery.metres_of(first_plan.drives)
    tasks, periods = mp.table(colliery, first_plan), mp.table(colliery, first_plan, "periods", by="quarter")
    assert sum(row["metres"] for row in tasks if row["kind"] == "drive") == pytest.approx(metres)
    assert sum(row["metres"] for row in periods) == pytest.approx(metres)
    mp.report(colliery, first_plan, tmp_path / "report.csv", by="quarter")
    header, *rows = csv.reader((tmp_path / "report.csv").read_text(encoding="utf-8-sig").splitlines())
    assert (header, len(rows)) == (list(periods[0]), len(periods))


@pytest.mark.parametrize("name", ["tasks", "headings", "jobs", "machines", "resources", "loads", "periods"])
def test_a_table_holds_plain_values(name):
    project = mp.load(SAMPLES / "version-2.mineplan")
    rows = mp.table(project, project.plans[0].schedule, name)
    assert rows
    assert {type(value) for row in rows for value in row.values()} <= {str, int, float, bool, dt.date, type(None)}


def test_charts_are_figures():
    figures = [mp.plot(tee()), *(mp.plot(tee(), tee_schedule(), view) for view in ("gantt", "map", "3d", "costs"))]
    pictures = [io.BytesIO() for _ in figures]
    for figure, picture in zip(figures, pictures, strict=True):
        figure.savefig(picture, format="png", dpi=30)
    assert len({picture.getvalue() for picture in pictures}) == len(figures)
    with pytest.raises(mp.InputError, match="give a schedule"):
        mp.plot(tee(), view="gantt")


def test_the_command_saves_the_criterion_that_a_script_learns(colliery, tmp_path, command):
    mp.save(colliery, path := tmp_path / "mine.mineplan")
    command("solve", path, "--method=learning", "--iterations=40", "--workers=1", "--save-project", path)
    saved, result = mp.load(path), mp.optimise(colliery, method="learning", **QUICK)
    assert saved.criterion == result.criterion != colliery.criterion
    assert saved.plans[-1].schedule == result.schedule
    assert [each.name for each in tmp_path.iterdir()] == ["mine.mineplan"]
