import datetime as dt

import pytest
from msgspec.structs import replace

from mineplanner.files.project_file import project_from_bytes, project_to_bytes
from mineplanner.model.progress import HeadingProgress, MachineProgress, Progress
from mineplanner.model.status import metres_done, spared_idle_text, status_text, valid_progress
from tests.mines import tee, tee_schedule
from tests.model.progress_cases import carried_on


def test_a_breakdown_that_lowers_the_cost_says_why():
    project = replace(tee(), progress=Progress(26, machines={"DB-1": MachineProgress(down_until=36)}))
    joined = carried_on(project, tee_schedule())
    assert joined.cost.total == pytest.approx(tee_schedule().cost.total - 8_000)
    assert "takes €8,000 of idle time off the cost for 'DB-1'" in spared_idle_text(project, joined)


def test_stale_progress_is_saved_and_opens():
    stale = Progress(dt.date(2026, 2, 2), {"Gone": HeadingProgress(metres=5)}, {"DB-1": MachineProgress(gone=True)})
    project = replace(tee(), calendar=None, progress=stale)
    assert project_from_bytes(project_to_bytes(project), "stale").progress == stale
    assert valid_progress(project, stale) is None
    assert valid_progress(tee(), stale) == replace(stale, headings={})


def test_a_status_date_on_a_day_off_is_shown_as_it_was_typed():
    project = replace(tee(), progress=Progress(dt.date(2026, 1, 11)))
    assert [status_text(project, at) for at in (0, 5, 6)] == ["the start", "11 Jan 2026", "12 Jan 2026"]


def test_only_the_record_counts_as_metres_done():
    project = replace(tee(), progress=Progress(15, {"East": HeadingProgress(metres=60)}))
    joined = carried_on(project, tee_schedule())
    assert metres_done(project, joined, joined.tasks) == 50 + 60 + 40
    assert metres_done(tee(), tee_schedule(), tee_schedule().tasks) == 0
