import datetime as dt

import pytest
from msgspec.structs import replace

from mineplanner.files.project_file import validated
from mineplanner.model import edits
from mineplanner.model.edits.times import with_calendar
from mineplanner.model.fleet import Downtime
from mineplanner.model.integrity import dates_in
from mineplanner.model.jobs import CapacityChange
from mineplanner.model.problems import InputError
from tests.mines import tee
from tests.model.edits.samples import with_stope


def test_dropping_the_calendar_keeps_every_time():
    day = dt.date(2026, 1, 9)
    project = edits.update(with_stope(), "job", ["Fill"], due=day, not_before=day)
    project = edits.update(project, "machine", ["DB-1"], available_until=day, downtime=(Downtime(day, day),))
    project = edits.update(project, "resource", ["Air"], changes=(CapacityChange(day, 3.0),))
    bare = validated(with_calendar(replace(project, holds={"Fill": day}), None))
    assert not list(dates_in(bare))
    assert (bare.jobs[1].not_before, bare.jobs[1].due, bare.holds) == (4, 5, {"Fill": 4})
    assert (bare.stays, bare.resources[0].changes) == (project.stays, (CapacityChange(4.0, 3.0),))


def test_downtime_repeats_on_the_same_weekday_and_is_kept_in_order():
    project = tee()
    spans = edits.repeated_downtime(project, dt.date(2026, 1, 12), 2, 4, dt.date(2026, 3, 9))
    assert spans == [
        Downtime(dt.date(2026, month, day), dt.date(2026, month, day + 1)) for month, day in ((1, 12), (2, 9), (3, 9))
    ]
    project = edits.add_downtime(project, ["RH-1"], spans[::-1] + spans)
    assert project.machines[0].downtime == tuple(spans)
    moved = edits.replace_downtime(project, "RH-1", spans[2], Downtime(0.0, 1.5))
    assert moved.machines[0].downtime == (Downtime(0.0, 1.5), *spans[:2])
    assert edits.repeated_downtime(with_calendar(tee(), None), 3.0, 0.5, 1, 17.0) == [
        Downtime(3, 3.5),
        Downtime(10, 10.5),
    ]
    with pytest.raises(InputError, match="end before it starts"):
        edits.add_downtime(project, ["RH-1"], [Downtime(5.0, 4.0)])
    with pytest.raises(InputError, match="more than 1,000 times"):
        edits.repeated_downtime(project, 0.0, 1, 1, 1e6)
