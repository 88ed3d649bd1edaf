"""Plans as tables, from other schedulers and from our own export."""

import pytest
from msgspec.structs import replace

from mineplanner.files.exporting import export
from mineplanner.files.importing.tables.plan_table import PlanRow, read_plan_table
from mineplanner.model.edits import split_heading
from mineplanner.model.jobs import Job
from mineplanner.model.problems import InputError
from tests.files.importing.samples import written
from tests.mines import tee, tee_schedule, with_heading


@pytest.fixture
def read(tmp_path):
    return lambda text, project=None: read_plan_table(project or tee(), written(tmp_path / "plan.csv", text))


@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
def test_our_own_plan_comes_back_without_its_transports(tmp_path, suffix):
    schedule = tee_schedule()
    export(tee(), schedule, tmp_path / f"plan.{suffix}")
    drives = sorted(schedule.drives.values(), key=lambda drive: (drive.start, drive.end))
    rows = [PlanRow(each.heading, each.machine, each.source, each.start, each.end) for each in drives]
    assert schedule.transports
    assert read_plan_table(tee(), tmp_path / f"plan.{suffix}") == (rows, [])


def test_a_schedulers_table_of_names_resources_and_dates(read):
    text = "ID;Task Name;Duration;Start;Finish;Resource Names\n1;east;20 days;Mon 12.01.26;Fri 23.01.26;rh-1\n"
    project = with_heading(tee(), "Main", name="Main drift")
    rows, warnings = read(text + "2;Main drift;5 days;Mon 05.01.26;Fri 09.01.26;RH-1\n", project)
    assert (rows, warnings) == ([PlanRow("Main", "RH-1", None, 0, 5), PlanRow("East", "RH-1", None, 5, 15)], [])


def test_rows_go_by_their_order_or_as_they_stand(read):
    assert [row.work for row in read("Heading,Machine,Seq\nEast,RH-1,10\nMain,RH-1,2\n").rows] == ["Main", "East"]
    assert [row.work for row in read("Heading,Crew\nEast,RH-1\nMain,RH-1\n").rows] == ["East", "Main"]
    assert read("heading,machine,start (weeks)\nEast,RH-1,2\n").rows[0].start == 10


def test_what_the_mine_does_not_have_is_named(read):
    rows, warnings = read("heading,machine,from\nMain,Nobody,B\nNorht,RH-1,\nMain,RH-1,\n")
    assert rows == [PlanRow("Main")]
    for words in ("unknown machine, 'Nobody'", "'B' is not an end", "did you mean 'North'", "row 2 has 'Main' already"):
        assert words in "\n".join(warnings)


def test_a_roadway_means_its_pieces_and_a_job_needs_no_machine(read):
    project = replace(split_heading(tee(), "East", 0, (100, 0, 0))[0], jobs=(Job("Stope", 30),))
    rows = read("heading,machine,start\nEast,RH-1,5\nStope,,40\n", project).rows
    assert [row[:2] for row in rows] == [("East", "RH-1"), ("East.2", "RH-1"), ("Stope", None)]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("from,to,length\nA,B,10\n", "holds no plan"),
        ("heading,machine\nX,RH-1\nY,RH-1\n", "is no plan of this mine"),
        ("heading,machine,start\nMain,RH-1,soon\n", "row 2: 'start' is 'soon'"),
        ("heading,machine,start\nMain,RH-1,03/04/2026\n", "write them as YYYY-MM-DD"),
    ],
)
def test_a_table_that_is_no_plan_is_refused(read, text, cause):
    with pytest.raises(InputError, match=cause):
        read(text)
