"""What is asked of a report."""

from typing import TYPE_CHECKING, NamedTuple

from mineplanner.model.project import Project
from mineplanner.model.reporting.periods import MOST_PERIODS, Periods, Unit, weeks_from
from mineplanner.model.schedule import SavedPlan, Schedule

if TYPE_CHECKING:
    from mineplanner.model.reporting.by_period import PeriodReport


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

    def period_report(self, project: Project, schedule: Schedule, most_periods: int = MOST_PERIODS) -> "PeriodReport":
        """Where no period is asked for, it is the month, or a longer one if there were over `most_periods`."""
        from mineplanner.model.reporting.by_period import PeriodReport  # numpy would slow start-up

        most = MOST_PERIODS if self.by else most_periods
        return PeriodReport(project, schedule, self.by or "month", most_periods=most, attributes=self.attributes)

    def weeks(self, project: Project, schedule: Schedule) -> Periods:
        start = (schedule.status or 0.0) if self.look_ahead_from is None else self.look_ahead_from
        return weeks_from(project, start, self.look_ahead)
