import datetime as dt
import threading

from msgspec.structs import replace

from mineplanner.model.continuation import Continuation
from mineplanner.model.figures import assess
from mineplanner.model.fleet import Downtime, Machine
from mineplanner.model.jobs import Resource
from mineplanner.model.progress import Progress
from mineplanner.model.schedule import Drive
from mineplanner.search.diagnosis import diagnose
from mineplanner.search.options import SearchOptions
from mineplanner.search.solver import solve
from tests.mines import assert_valid, tee, with_heading
from tests.search.small_mines import FAST, MOVED, SLOW, mine, way
from tests.studies.plans import planned

QUICK = SearchOptions(iterations=30, workers=1, with_bound=False)


def diagnosed(project, schedule=None, **hooks):
    diagnosis = diagnose(project, schedule or solve(project, QUICK).schedule, QUICK, **hooks)
    for remedy in diagnosis.remedies:
        assert remedy.schedule.admissible
        assert_valid(remedy.project, remedy.schedule)
    return diagnosis


def titles(diagnosis):
    return [remedy.title for remedy in diagnosis.remedies]


def in_the_wrong_order():
    project = mine([way("SA", due=10), way("SB")], FAST)
    return project, assess(project, [Drive("M1", "SB", "S", "B", 0, 10), Drive("M1", "SA", "S", "A", 10, 20)])


def test_no_machine_helps_a_date_that_is_impossible_alone():
    assert diagnosed(mine([way("SA", due=5)], FAST)).lines() == [
        "Impossible: it is proved that no plan meets all the due dates.",
        "  heading 'SA': cannot be finished by day 5: its earliest finish is day 10, 5 working days later, "
        "even with the fastest machine",
        "Tried, and each works:",
        "  Move the date of 'SA' from day 5 to day 10: on time for 200,000 (the same)",
    ]


def test_either_of_two_dates_may_move_or_a_machine_be_added():
    diagnosis = diagnosed(mine([way("SA", due=15), way("SB", due=15)], MOVED))
    assert set(titles(diagnosis)) == {
        "Move the date of 'SA' from day 15 to day 21",
        "Move the date of 'SB' from day 15 to day 21",
        "Add one machine of type 'moved'",
    }
    assert diagnosis.remedies[1].project.machines[1:] == (Machine("M2", "moved", "S"),)


def test_as_many_machines_are_added_as_it_takes_and_only_of_a_type_that_helps():
    project = replace(mine([way(ends, due=10) for ends in ("SA", "SB", "SC")], FAST), machine_types=(SLOW, FAST))
    assert [title for title in titles(diagnosed(project)) if "Add" in title] == ["Add 2 machines of type 'fast'"]


def test_a_tiny_mine_is_proved_late_by_trying_every_plan():
    diagnosis = diagnosed(mine([way("SA", due=20), way("SB", due=20)], MOVED))
    assert (diagnosis.proofs, diagnosis.verdict[:10]) == ((), "Impossible")


def test_a_date_stays_a_date():
    [remedy] = diagnosed(with_heading(tee(), "Main", due=dt.date(2026, 1, 6))).remedies
    assert remedy.title == "Move the date of 'Main' from 6 Jan 2026 to 9 Jan 2026"
    assert remedy.project.heading_by_id["Main"].due == dt.date(2026, 1, 9)


def test_a_plan_that_is_needlessly_late_is_not_called_impossible():
    reports = []
    diagnosis = diagnosed(*in_the_wrong_order(), on_progress=reports.append)
    assert reports[0].verdict.startswith("Not found")
    assert reports[0].lines()[1:] == [
        "  heading 'SA': is 10 working days late in this plan: due day 10, finished day 20"
    ]
    assert diagnosis.verdict.startswith("The dates can be met")
    assert titles(diagnosis) == ["Change nothing, and take the new plan"]


def test_without_searching_only_the_dates_of_this_very_plan_are_offered():
    project, schedule = in_the_wrong_order()
    cancel = threading.Event()
    cancel.set()
    diagnosis = diagnosed(project, schedule, cancel=cancel)
    assert titles(diagnosis) == ["Move the date of 'SA' from day 10 to day 20"]
    assert diagnosis.remedies[0].schedule.tasks == schedule.tasks


def test_the_resource_that_binds_is_named_and_raised():
    headings = [way(ends, due=15, uses={"air": 30}) for ends in ("SA", "SB")]
    diagnosis = diagnosed(mine(headings, FAST, FAST, resources=(Resource("air", "m³/s", 45),)))
    assert "resource 'air': binds" in diagnosis.lines()[1]
    assert "finds no room in it for 10 working days" in diagnosis.lines()[1]
    assert (
        "  Raise the capacity of 'air' from 45 to 75 m³/s: on time for 400,000 "
        "(the same, without the price of that capacity)"
    ) in diagnosis.lines()


def test_an_overhaul_in_the_way_is_put_off():
    project = mine([way("SA", due=12)], FAST)
    project = replace(project, machines=(replace(project.machines[0], downtime=(Downtime(4, 9), Downtime(40, 41))),))
    diagnosis = diagnosed(project)
    assert "  machine 'M1': its downtime holds up the work that leads to 'SA' by 5 working days" in diagnosis.lines()
    remedy = diagnosis.remedies[1]
    assert remedy.title == "Put off the downtime of 'M1' on day 5 until day 16"
    assert remedy.project.stays["M1"].downtime == ((15, 20), (40, 41))


def test_the_contractor_is_kept_for_as_long_as_it_takes():
    project = mine([way(ends, due=20) for ends in ("SA", "SB", "SC", "SD")], FAST, FAST)
    project = replace(project, machines=(project.machines[0], replace(project.machines[1], available_until=12)))
    assert "Keep 'M2' for 8 days more, until day 20" in titles(diagnosed(project))


def test_remedies_keep_the_record_and_begin_on_the_status_date():
    project = mine([way("SA"), way("SB", due=15), way("SC", due=4, length=1)], FAST)
    drives = [Drive("M1", "SA", "S", "A", 0.1, 10.1), Drive("M1", "SB", "S", "B", 10.1, 20.1)]
    plan = assess(project, [Drive("M1", "SC", "S", "C", 0, 0.1), *drives])
    rest = Continuation(project := replace(project, progress=Progress(5.0)), plan)
    remedy = diagnose(project, rest.joined(rest.plan), QUICK).remedies[1]
    assert (remedy.title, remedy.schedule.drives["SB"].start) == ("Add one machine of type 'fast'", 5)
    assert remedy.schedule.tasks[:2] == rest.joined(rest.plan).tasks[:2]


def test_a_date_that_has_passed_is_not_searched_for():
    project, plan = in_the_wrong_order()
    rest = Continuation(project := replace(project, progress=Progress(25.0)), plan)
    diagnosis = diagnose(project, rest.joined(rest.plan), QUICK)
    assert (diagnosis.verdict[:6], titles(diagnosis)) == ("Missed", ["Move the date of 'SA' from day 10 to day 20"])


def test_every_late_plan_gets_a_remedy_that_keeps_the_rules():
    for _, project, plan in planned(range(12)):
        hurried = project.with_dues({name: 0.8 * task.end for name, task in plan.work.items()})
        late = assess(hurried, plan.tasks)
        assert late.admissible or diagnosed(hurried, late).remedies


def test_an_unlucky_short_search_does_not_cost_a_machine_too_many(monkeypatch):
    project = mine([way(ends, due=20) for ends in ("SA", "SB", "SC", "SD")], FAST)
    late = solve(project, QUICK).schedule
    tasks = [*late.tasks[:3], replace(late.tasks[3], machine="M2", start=0, end=10)]

    def unlucky(changed, options, **hooks):
        result = solve(changed, options, **hooks)
        is_unlucky = len(changed.machines) == 2 and options.iterations == QUICK.iterations
        return result._replace(schedule=assess(changed, tasks)) if is_unlucky else result

    monkeypatch.setattr("mineplanner.search.solver.solve", unlucky)
    assert [title for title in titles(diagnosed(project, late)) if "Add" in title] == ["Add one machine of type 'fast'"]


def test_a_remedy_gives_the_name_that_the_map_shows():
    diagnosis = diagnosed(mine([way("SA", due=5, name="Main gate")], FAST))
    assert titles(diagnosis) == ["Move the date of 'SA' (Main gate) from day 5 to day 10"]
