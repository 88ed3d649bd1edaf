"""Replans from a status date, and tells what that changes."""

import dataclasses
from typing import Literal, NamedTuple

from msgspec.structs import replace

from mineplanner.model import wording
from mineplanner.model.comparison import Move, compare
from mineplanner.model.figures import assess, days_late, due_slack, is_late
from mineplanner.model.progress import Progress
from mineplanner.model.project import Project
from mineplanner.model.rules import require_valid
from mineplanner.model.schedule import Schedule
from mineplanner.model.values import TIME_TOLERANCE
from mineplanner.search.options import SearchOptions
from mineplanner.studies.jobs import Runner, shared_out
from mineplanner.studies.replanning.continuation import Continuation
from mineplanner.studies.replanning.remainder import spent_until
from mineplanner.studies.replanning.status import Status

# To keep changes few, each has to save this share of what an average remaining heading costs.
CHANGE_SHARE = 0.1
# A date that has lost slack is at risk with less than this share of the time until it to spare.
THIN_SLACK_SHARE = 0.05
# A plan is not reshuffled for a gain that is only rounding.
LEAST_GAIN = 1e-9

Outlook = Literal["late", "at risk", "on time"]


class Wishes(NamedTuple):
    """With no deviation, a replan is never dearer than the old plan, unless `may_cost_more` to be less late."""

    few_changes: bool = False
    may_cost_more: bool = False


class DateOutlook(NamedTuple):
    """Working days to spare in the old plan and in the new one; below 0 where it is late."""

    heading: str
    old_slack: float
    slack: float
    outlook: Outlook


class Replan(NamedTuple):
    """`schedule` is a plan of `project`: the whole mine, or after a deviation what remains, with `spent` left out.

    `carried_on` keeps the old order and assignments. `dearer` is a less late plan that was turned down for its cost.
    """

    old_project: Project
    old_schedule: Schedule
    status: Status
    deviates: bool
    project: Project
    schedule: Schedule
    spent: float
    carried_on: Schedule
    dearer: Schedule | None

    @property
    def total_cost(self) -> float:
        return self.spent + self.schedule.cost.total

    @property
    def title(self) -> str:
        return f"Replan from {status_text(self.project, self.status.at)}"

    @property
    def moves(self) -> list[Move]:
        """The headings that are driven differently. One under way has not moved its start, though it is split."""
        old, work = self.old_schedule.drives, self.status.work
        drives = (
            replace(drive, source=old[name].source, start=old[name].start) if name in work else drive
            for name, drive in self.schedule.drives.items()
        )
        return list(compare(self.old_schedule, replace(self.schedule, tasks=tuple(drives))).moves)

    @property
    def dates(self) -> list[DateOutlook]:
        """The dates of the headings that are not yet finished, with the least slack first."""
        old, work, dates = due_slack(self.old_project, self.old_schedule), self.status.work, []
        for name, slack in due_slack(self.project, self.schedule).items():
            if name not in work or not work[name].is_finished:
                days_left = self.project.due_times[name] - self.status.at
                dates.append(DateOutlook(name, old[name], slack, _outlook(old[name], slack, days_left)))
        return sorted(dates, key=lambda date: date.slack)


def status_text(project: Project, at: float) -> str:
    """The status date, as the day that has just ended."""
    if at == 0:
        return "the start"
    return wording.end_text(project, at) if project.calendar else f"day {wording.number(at, 2)}"


def replan(
    project: Project,
    plan: Schedule,
    progress: Progress,
    options: SearchOptions,
    wishes: Wishes = Wishes(),  # noqa: B008 (it is immutable)
    runner: Runner | None = None,
) -> Replan:
    """The result is never worse than carrying on with the old plan. A cancel gives the best so far."""
    require_valid(project, plan)
    runner = runner or Runner()
    rest = Continuation(project, plan, progress)
    cost_is_capped = not rest.deviates and not wishes.may_cost_more
    searches = _projects_to_search(rest, cost_is_capped)
    change_cost = CHANGE_SHARE * rest.start.cost.total / max(1, len(rest.start.drives)) if wishes.few_changes else 0.0
    best = least_late = rest.carried_on
    for number, each in enumerate(searches):
        start = assess(each, rest.start.tasks)
        own = dataclasses.replace(options, start_from=start, change_cost=change_cost, with_bound=False)
        part = runner.part(number / len(searches), (number + 1) / len(searches))
        found = rest.joined(part.search(each, shared_out(own, len(searches))))
        least_late = _better(least_late, found)
        if not cost_is_capped or found.cost.total <= plan.cost.total:
            best = _better(best, found)
    return Replan(
        old_project=project,
        old_schedule=plan,
        status=rest.status,
        deviates=rest.deviates,
        project=rest.project,
        schedule=best,
        spent=spent_until(project, plan, rest.status) if rest.deviates else 0.0,
        carried_on=rest.carried_on,
        dearer=least_late if least_late.rank[0] < best.rank[0] else None,
    )


def _projects_to_search(rest: Continuation, cost_is_capped: bool) -> list[Project]:
    """The search pays any price to be less late. Under a cap, a second one takes the missed dates as they fall."""
    project = rest.to_search
    if not project.to_drive:
        return []
    if not cost_is_capped or not (late := days_late(project, rest.start)):
        return [project]
    return [project, project.with_dues({name: rest.start.drives[name].end for name in late})]


def _better(kept: Schedule, found: Schedule) -> Schedule:
    days, cost = kept.rank
    return found if found.rank < (days, cost * (1 - LEAST_GAIN)) else kept


def _outlook(old_slack: float, slack: float, days_left: float) -> Outlook:
    if is_late(slack):
        return "late"
    return "at risk" if slack < min(old_slack - TIME_TOLERANCE, THIN_SLACK_SHARE * days_left) else "on time"
