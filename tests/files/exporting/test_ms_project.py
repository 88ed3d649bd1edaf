"""What can be seen in the XML itself. benchmarks/ms_project_check.py has MPXJ read it and schedule it anew."""

import datetime as dt
import math

import pytest
from hypothesis import given
from hypothesis import strategies as st
from msgspec.structs import replace

from mineplanner.files.exporting import export
from mineplanner.files.exporting.ms_project_calendar import MachineCalendar, minute_of
from mineplanner.model.calendar import ending_day, starting_day
from mineplanner.model.fleet import Stay
from mineplanner.model.problems import InputError
from tests.files.exporting.plans import awkward_tee, star, stoping
from tests.files.exporting.reading import ms_project_of, texts
from tests.mines import tee, tee_schedule


def tasks_in(root):
    return {task.findtext("Name"): task for task in root.iter("Task") if task.findtext("Summary") == "0"}


def test_five_days_from_monday_end_on_friday_and_are_held_there(tmp_path):
    main = tasks_in(ms_project_of(tmp_path, tee(), tee_schedule()))["Main"]
    assert texts(main, "Start", "Finish", "Duration") == ["2026-01-05T08:00:00", "2026-01-09T16:00:00", "PT40H0M0S"]
    assert texts(main, "ConstraintType", "ConstraintDate") == ["4", "2026-01-05T08:00:00"]


def test_links_deadlines_assignments_and_costs(tmp_path):
    root = ms_project_of(tmp_path, tee(), tee_schedule())
    tasks = tasks_in(root)
    names = {task.findtext("UID"): name for name, task in tasks.items()}
    links = {name: [names[link.text] for link in task.iter("PredecessorUID")] for name, task in tasks.items()}
    move = "Transport from B to A"
    assert links == {"Main": [], "East": ["Main"], move: ["East"], "South": [move], "North": ["Main"]}
    assert tasks["North"].findtext("Deadline") == "2026-02-13T16:00:00"
    machines = {each.findtext("UID"): each.findtext("Name") for each in root.iter("Resource")}
    assigned = {
        names[each.findtext("TaskUID")]: machines[each.findtext("ResourceUID")] for each in root.iter("Assignment")
    }
    assert assigned == dict.fromkeys(tasks, "RH-1") | {"North": "DB-1"}
    assert sum(int(cost.text) for cost in root.iter("FixedCost")) == 103_160_000


def test_the_calendar_has_its_days_off(tmp_path):
    project = replace(tee(), calendar=replace(tee().calendar, holidays=(dt.date(2026, 1, 6),)))
    root = ms_project_of(tmp_path, project, tee_schedule())
    assert "".join(day.findtext("DayWorking") for day in root.iter("WeekDay")) == "0111110"
    assert [day.text for day in root.iter("FromDate")] == ["2026-01-06T00:00:00"]
    assert tasks_in(root)["Main"].findtext("Finish") == "2026-01-12T16:00:00"


def test_jobs_lags_shares_and_attributes(tmp_path):
    root = ms_project_of(tmp_path, *stoping())
    tasks = tasks_in(root)
    link = texts(tasks["Stope"].find("PredecessorLink"), "PredecessorUID", "LinkLag")
    assert link == [tasks["North"].findtext("UID"), str(3 * 480 * 10)]
    assert texts(tasks["Handover"], "Milestone", "Start", "Finish") == ["1", *["2026-03-27T16:00:00"] * 2]
    assert [each.findtext("Units") for each in root.iter("Assignment")] == ["1", "0.5", "0.5", "1"]
    assert sum(int(cost.text) for cost in root.iter("FixedCost")) == 29_100_000
    fields = {each.findtext("FieldID"): each.findtext("Alias") for each in root.find("ExtendedAttributes")}
    field, value = texts(tasks["Stope"].find("ExtendedAttribute"), "FieldID", "Value")
    assert (fields[field], value) == ("level", "L1")


def test_a_machines_calendar_has_its_downtime_and_its_tasks_pause(tmp_path):
    root = ms_project_of(tmp_path, *stoping())
    east = tasks_in(root)["East"]
    calendar = next(each for each in root.iter("Calendar") if each.findtext("UID") == east.findtext("CalendarUID"))
    assert texts(calendar.find(".//TimePeriod"), "FromDate", "ToDate") == ["2026-01-29T00:00:00", "2026-01-30T23:59:00"]
    assert texts(east, "Start", "Finish", "Duration") == ["2026-01-19T08:00:00", "2026-03-17T16:00:00", "PT320H0M0S"]
    assert [each.findtext("AvailableTo") for each in root.iter("Resource")] == [None, "2026-02-13T16:00:00"]


def test_downtime_within_a_day_leaves_the_other_hours():
    time = MachineCalendar(tee().calendar, Stay(0, math.inf, ((0.25, 0.5), (1.5, 3.0))))
    hours = [(str(first), [f"{a:%H}-{b:%H}" for a, b in spans]) for first, _, spans in sorted(time.exceptions())]
    assert hours == [("2026-01-05", ["08-10", "12-16"]), ("2026-01-06", ["08-12"]), ("2026-01-07", [])]
    assert time.worked(0.3, 2.0) == (240, 720)


def test_a_task_shorter_than_a_day_keeps_its_length(tmp_path):
    second = tasks_in(ms_project_of(tmp_path, *star(2, length=1.0)))["H1"]
    assert texts(second, "Start", "Finish", "Duration") == ["2026-01-05T10:00:00", "2026-01-05T12:00:00", "PT2H0M0S"]


@given(st.integers(0, 400), st.one_of(st.floats(0, 1), st.floats(0, 0.003), st.floats(0.997, 1)))
def test_rounding_to_minutes_never_changes_the_day(day, fraction):
    time = day + fraction
    rounded = minute_of(time) / 480
    assert (starting_day(rounded), ending_day(rounded)) == (starting_day(time), ending_day(time))
    assert abs(rounded - time) <= 1 / 480


def test_any_name_gives_sound_xml(tmp_path):
    names = tasks_in(ms_project_of(tmp_path, *awkward_tee()))
    assert {"Chodnik żółć $5 & $6 <b>", "=东翼运输大巷", "two lines ", "<r>100%% ^J</r>"} <= set(names)


def test_a_plan_beyond_projects_last_year_is_refused(tmp_path):
    with pytest.raises(InputError, match="ends outside the years that MS Project knows"):
        export(*star(1, length=1e6), tmp_path / "plan.xml")
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize(
    ("currency", "code"), [("", "XXX"), ("€", "EUR"), ("pln", "PLN"), ("zł", "PLN"), ("k$", "XXX")]
)
def test_there_is_always_a_currency_code(tmp_path, currency, code):
    assert ms_project_of(tmp_path, replace(tee(), currency=currency), tee_schedule()).findtext("CurrencyCode") == code
