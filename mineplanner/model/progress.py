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
    """Finished, or driven for so many metres (0: not begun). The end it was begun at and its machine are the plan's."""

    finished: bool = False
    metres: Metres = 0.0
    source: Id | None = field(name="from", default=None)
    machine: Id | None = None


class JobProgress(Record, frozen=True):
    """Finished, or with so many of its days of work done (0: not begun)."""

    finished: bool = False
    days: Days = 0.0


class MachineProgress(Record, frozen=True):
    """A date as `down_until` is the day on which the machine works again."""

    stands_at: Id | None = None
    down_until: Moment | None = None
    gone: bool = False


class Progress(Record, frozen=True):
    """A date as `at` means the end of that day."""

    at: Moment
    headings: dict[str, HeadingProgress] = {}  # noqa: RUF012 (msgspec copies empty defaults)
    machines: dict[str, MachineProgress] = {}  # noqa: RUF012
    jobs: dict[str, JobProgress] = {}  # noqa: RUF012

    def with_ids(self, kind: ItemKind, new_ids: Mapping[str, str | None]) -> "Progress":
        """Return it as it is after items of one kind are renamed, or deleted where the new id is None."""

        def mended(of_kind: ItemKind, name: str | None) -> str | None:
            return new_ids.get(name, name) if name and of_kind == kind else name

        headings = {
            new_id: replace(entry, source=mended("crossing", entry.source), machine=mended("machine", entry.machine))
            for name, entry in self.headings.items()
            if (new_id := mended("heading", name))
        }
        machines = {
            new_id: replace(entry, stands_at=mended("crossing", entry.stands_at))
            for name, entry in self.machines.items()
            if (new_id := mended("machine", name))
        }
        jobs = {new_id: entry for name, entry in self.jobs.items() if (new_id := mended("job", name))}
        return replace(self, headings=headings, machines=machines, jobs=jobs)
