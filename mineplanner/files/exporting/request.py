"""What a writer is given: the checked plan, the options of a report, and a callback for progress."""

from collections.abc import Callable, Collection, Iterator
from typing import TYPE_CHECKING, Literal, NamedTuple, TypeVar

from mineplanner.files.exporting.checked_plan import CheckedPlan
from mineplanner.files.storage import StrPath
from mineplanner.model.project import Project
from mineplanner.model.reporting.periods import MAX_PERIODS, Periods, Unit, weeks_from
from mineplanner.model.schedule import SavedPlan, Schedule

if TYPE_CHECKING:
    from mineplanner.model.reporting.period_report import PeriodReport

T = TypeVar("T")
# Takes the fraction that is done. It may raise, which stops the export.
OnProgress = Callable[[float], None]

View = Literal["gantt", "map", "3d"]
MAX_PROGRESS_CALLS = 50


def ignore_progress(_fraction: float) -> None:
    pass


def tracked(items: Collection[T], on_progress: OnProgress, first: float = 0.0, last: float = 1.0) -> Iterator[T]:
    """Yield the items, and report a progress that goes from `first` to `last`."""
    for number, item in enumerate(items):
        if number % (len(items) // MAX_PROGRESS_CALLS + 1) == 0:
            on_progress(first + (last - first) * number / len(items))
        yield item


class ReportOptions(NamedTuple):
    """With no `attributes`, all that group work are reported. A `full` PDF has its long lists.

    With `look_ahead` weeks, the report is the machines' look-ahead sheets: from `look_ahead_from`, or else from the
    status date or the start.
    """

    by: Unit | None = None
    attributes: tuple[str, ...] = ()
    baseline: SavedPlan | None = None
    full: bool = False
    look_ahead: int = 0
    look_ahead_from: float | None = None

    def period_report(self, project: Project, schedule: Schedule, most_periods: int = MAX_PERIODS) -> "PeriodReport":
        """Return the figures by period. Unless one is asked for, it is the month, or longer if there are too many."""
        from mineplanner.model.reporting.period_report import PeriodReport  # numpy would slow start-up

        most = MAX_PERIODS if self.by else most_periods
        return PeriodReport(project, schedule, self.by or "month", most_periods=most, attributes=self.attributes)

    def weeks(self, project: Project, schedule: Schedule) -> Periods:
        """Return the weeks of the look-ahead."""
        start = (schedule.status or 0.0) if self.look_ahead_from is None else self.look_ahead_from
        return weeks_from(project, start, self.look_ahead)


class ExportRequest(NamedTuple):
    """The arguments of every writer. Without a `plan`, the mine alone is written."""

    project: Project
    plan: CheckedPlan | None
    path: StrPath
    view: View | None
    options: ReportOptions
    on_progress: OnProgress

    @property
    def schedule(self) -> Schedule | None:
        return self.plan.schedule if self.plan else None

    @property
    def required_plan(self) -> CheckedPlan:
        """The plan, for the formats and reports that `check_export` refuses without one."""
        assert self.plan
        return self.plan
