"""Replans from the project's status date, and tells what that changes."""

import dataclasses
from typing import Literal, NamedTuple

from msgspec.structs import replace

from mineplanner.model.comparison import Move, compare
from mineplanner.model.continuation import Continuation, in_one
from mineplanner.model.figures import assess, days_late, due_margins, is_late
from mineplanner.model.past import Past, parts_by_work, past_of
from mineplanner.model.progress import Progress
from mineplanner.model.project import Project
from mineplanner.model.schedule import Schedule
from mineplanner.model.status import require_fitting, status_text
from mineplanner.model.values import TIME_TOLERANCE
from mineplanner.search.options import SearchOptions
from mineplanner.studies.keeping import continuing
from mineplanner.studies.runner import Runner, shared_out

# To keep changes few, each has to save this share of what an average remaining heading costs.
CHANGE_SHARE = 0.1
# A date that has lost margin is at risk with less than this share of the time until it to spare.
THIN_MARGIN_SHARE = 0.05
# A plan is not reshuffled for a gain that is only rounding.
LEAST_GAIN = 1e-9

Verdict = Literal["missed", "late", "at risk", "on time"]


class Wishes(NamedTuple):
    """With no deviation, a replan is never dearer than the old plan, unless `may_cost_more` to be less late."""

    few_changes: bool = False
    may_cost_more: bool = False


class DateChange(NamedTuple):
    """Working days to spare in the old plan and in the new one; below 0 where it is late. "missed" is in the past."""

    work: str
    old_margin: float
    margin: float
    verdict: Verdict


class Replan(NamedTuple):
    """`schedule` is the record followed by `rest`, the new schedule of `continuation.remainder`.

    It `deviates` if its record is no schedule of the mine's rules.
    `carried_on` keeps the old order and assignments. `dearer` is a less late plan that was turned down for its cost.
    """

    project: Project
    old_schedule: Schedule
    continuation: Continuation
    past: Past
    deviates: bool
    rest: Schedule
    schedule: Schedule
    carried_on: Schedule
    dearer: Schedule | None

    @property
    def title(self) -> str:
        return f"Replan from {status_text(self.project, self.past.at)}"

    @property
    def moves(self) -> list[Move]:
        """The work that is done differently, of that which is not yet finished."""
        moves = compare(_in_whole_tasks(self.old_schedule), _in_whole_tasks(self.schedule)).moves
        return [move for move in moves if not self.past.has_finished(move.after.work)]

    @property
    def dates(self) -> list[DateChange]:
        """The dates that are still open and those already missed, with the least margin first."""
        old, dates = due_margins(self.project, self.old_schedule), []
        for name, margin in due_margins(self.project, self.schedule).items():
            before, days_left = old.get(name, margin), self.project.due_times[name] - self.past.at
            if not self.past.has_finished(name):
                dates.append(DateChange(name, before, margin, _verdict(before, margin, days_left)))
            elif is_late(margin):
                dates.append(DateChange(name, before, margin, "missed"))
        return sorted(dates, key=lambda date: date.margin)


def replan(
    project: Project,
    plan: Schedule,
    progress: Progress,
    options: SearchOptions,
    wishes: Wishes = Wishes(),  # noqa: B008 (it is immutable)
    runner: Runner | None = None,
) -> Replan:
    """Return a plan that is never worse than carrying on with the old one. A cancel gives the best so far."""
    require_fitting(project, progress)
    project, runner = replace(project, progress=progress), runner or Runner()
    continuation, start = continuing(project, plan)
    past = continuation.past
    assert past is not None, "the progress fits"
    carried_on, is_corrected = continuation.joined(start), past != past_of(project, plan, Progress(progress.at))
    deviates = is_corrected or continuation.complete(carried_on) is None
    cost_is_capped = not is_corrected and not wishes.may_cost_more
    searches = _projects_to_search(continuation.remainder, start, cost_is_capped)
    change_cost = CHANGE_SHARE * start.cost.total / max(1, len(start.drives)) if wishes.few_changes else 0.0
    best_rest, best, least_late = start, carried_on, carried_on
    for number, each in enumerate(searches):
        own = dataclasses.replace(options, start_from=assess(each, start.tasks), change_cost=change_cost)
        part = runner.part(number / len(searches), (number + 1) / len(searches))
        found = part.search(each, dataclasses.replace(shared_out(own, len(searches)), with_bound=False))
        rest = assess(continuation.remainder, found.tasks, found.origin)
        whole = continuation.joined(rest)
        if deviates or continuation.complete(whole):
            least_late = whole if _is_better(whole, least_late) else least_late
            if _is_better(whole, best) and not (cost_is_capped and whole.cost.total > plan.cost.total):
                best_rest, best = rest, whole
    dearer = least_late if least_late.rank[0] < best.rank[0] else None
    return Replan(project, plan, continuation, past, deviates, best_rest, best, carried_on, dearer)


def _projects_to_search(remainder: Project, start: Schedule, cost_is_capped: bool) -> list[Project]:
    """The search pays any price to be less late. Under a cap, a second one takes the missed dates as they fall."""
    if not remainder.to_do:
        return []
    if not cost_is_capped or not (late := days_late(remainder, start)):
        return [remainder]
    return [remainder, remainder.with_dues({name: start.work[name].end for name in late})]


def _is_better(found: Schedule, kept: Schedule) -> bool:
    days, cost = kept.rank
    return found.rank < (days, cost * (1 - LEAST_GAIN))


def _in_whole_tasks(schedule: Schedule) -> Schedule:
    return replace(schedule, tasks=tuple(map(in_one, parts_by_work(schedule.tasks).values())))


def _verdict(old_margin: float, margin: float, days_left: float) -> Verdict:
    if is_late(margin):
        return "late"
    return "at risk" if margin < min(old_margin - TIME_TOLERANCE, THIN_MARGIN_SHARE * days_left) else "on time"
