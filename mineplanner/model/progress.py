"""What really happened up to a status date, as corrections to the plan. What is not corrected went as planned.

Its ids are checked only when it is used, so progress that no longer fits the mine never keeps a project from opening.
"""

from collections.abc import Mapping
from typing import Annotated

from msgspec import Meta, field
from msgspec.structs import replace

from mineplanner.model.problems import ItemKind
from mineplanner.model.values import Days, Id, Moment, Record

Metres = Annotated[float, Meta(ge=0, le=1e9, description="a number of metres, 0 or more")]


class HeadingProgress(Record, frozen=True):
    """A heading that is `finished`, or driven for so many `metres`; 0 means that it is not begun.

    `source`, the end at which it was begun, and `machine` default to those in the plan.
    """

    finished: bool = False
    metres: Metres = 0.0
    source: Id | None = field(name="from", default=None)
    machine: Id | None = None


class JobProgress(Record, frozen=True):
    """A job that is `finished`, or has so many of its `days` of work done; 0 means that it is not begun."""

    finished: bool = False
    days: Days = 0.0


class MachineProgress(Record, frozen=True):
    """A machine that `stands_at` a crossing, is down, or is `gone`. It works again on the date `down_until`."""

    stands_at: Id | None = None
    down_until: Moment | None = None
    gone: bool = False


class Progress(Record, frozen=True):
    """The status date `at`, and the corrections to the plan by id. A date means the end of that day."""

    at: Moment
    headings: dict[str, HeadingProgress] = {}  # noqa: RUF012 (msgspec copies empty defaults)
    machines: dict[str, MachineProgress] = {}  # noqa: RUF012
    jobs: dict[str, JobProgress] = {}  # noqa: RUF012

    def with_ids(self, kind: ItemKind, new_ids: Mapping[str, str | None]) -> "Progress":
        """Return the progress after items of one kind are renamed, or deleted where the new id is None."""

        def renamed(of_kind: ItemKind, name: str | None) -> str | None:
            return new_ids.get(name, name) if name and of_kind == kind else name

        headings = {
            new_id: replace(entry, source=renamed("crossing", entry.source), machine=renamed("machine", entry.machine))
            for name, entry in self.headings.items()
            if (new_id := renamed("heading", name))
        }
        machines = {
            new_id: replace(entry, stands_at=renamed("crossing", entry.stands_at))
            for name, entry in self.machines.items()
            if (new_id := renamed("machine", name))
        }
        jobs = {new_id: entry for name, entry in self.jobs.items() if (new_id := renamed("job", name))}
        return replace(self, headings=headings, machines=machines, jobs=jobs)
