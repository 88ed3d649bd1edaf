import datetime as dt

import pytest

from mineplanner.model.problems import InputError
from mineplanner.model.progress import HeadingProgress, MachineProgress
from tests.model.progress_cases import tee_from


def test_what_lay_behind_an_unfinished_heading_did_not_happen():
    assert list(tee_from(15, {"Main": HeadingProgress(metres=20)}).past.work) == ["Main"]


def test_work_ahead_of_the_plan_shares_its_machines_time():
    told = {"East": HeadingProgress(finished=True), "South": HeadingProgress(metres=50)}
    work = tee_from(20, told).past.work
    assert [(work[name].last.start, work[name].last.end) for name in told] == [(5, 17), (17, 20)]


def test_corrections_that_agree_with_the_plan_change_nothing():
    told = {"Main": HeadingProgress(finished=True), "East": HeadingProgress(metres=100), "South": HeadingProgress()}
    assert tee_from(15, told, {"DB-1": MachineProgress(down_until=3)}).past == tee_from(15).past


def test_a_status_date_means_the_end_of_that_day():
    assert tee_from(dt.date(2026, 1, 9)).past.at == 5


@pytest.mark.parametrize(
    ("headings", "machines", "message"),
    [
        ({"East": HeadingProgress(metres=5, source="B")}, {}, "'B' is not open"),
        ({"South": HeadingProgress(metres=5)}, {}, "'RH-1': cannot be at work in 'South', 'East' at once"),
        ({}, {"RH-1": MachineProgress(stands_at="D")}, "cannot stand at 'D'"),
    ],
)
def test_corrections_that_contradict_each_other_are_named(headings, machines, message):
    with pytest.raises(InputError, match=message):
        tee_from(15, headings, machines)
