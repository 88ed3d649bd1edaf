import datetime as dt

import pytest

from mineplanner.model.fleet import Downtime
from mineplanner.model.progress import HeadingProgress, MachineProgress
from mineplanner.model.schedule import Drive
from tests.mines import tee, with_heading
from tests.model.progress_cases import retimed, tee_from


def test_the_face_follows_the_bends_from_the_end_where_work_began():
    project = with_heading(tee(), "East", source="B", target="A", via=((250, 100, 0), (50, 100, 0)), length=200)
    rest = tee_from(15, {"East": HeadingProgress(metres=75)}, project=project).remainder
    assert rest.line(rest.heading_by_id["East done"]) == ((50, 0, 0), (50, 100, 0), (100, 100, 0))
    assert rest.line(rest.heading_by_id["East"]) == ((100, 100, 0), (250, 100, 0), (250, 0, 0))


def test_a_machine_that_is_down_goes_on_at_its_face_when_it_is_back():
    rest = tee_from(15, machines={"RH-1": MachineProgress(down_until=dt.date(2026, 2, 2))})
    assert retimed(rest).drives["East"] == Drive("RH-1", "East", "East face", "B", 20, 30)
    assert rest.project.machines[0].downtime == (Downtime(15, 20),)


def test_a_transport_under_way_is_completed():
    machine = tee_from(26, machines={"DB-1": MachineProgress(gone=True)}).remainder.machines[0]
    assert (machine.start, machine.available_from) == ("A", 27)


def test_a_mine_at_the_limit_of_headings_gets_no_more(monkeypatch):
    split = tee_from(15, {"East": HeadingProgress(metres=60)})
    monkeypatch.setattr("mineplanner.model.remainder.MAX_HEADINGS", 4)
    whole = tee_from(15, {"East": HeadingProgress(metres=60)})
    assert len(whole.remainder.headings) == 4
    assert whole.joined(retimed(whole)).rank == pytest.approx(split.joined(retimed(split)).rank)
