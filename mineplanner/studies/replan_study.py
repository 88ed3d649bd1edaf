"""Replanning, which keeps the record up to the status date and plans the rest anew."""

import dataclasses
from typing import Literal, NamedTuple

from msgspec.structs import replace

from mineplanner.model.comparison import Move, compare
from mineplanner.model.continuation import Continuation, merge_parts
from mineplanner.model.figures import assess, days_late, due_margins, is_late
from mineplanner.model.past import Past, parts_by_work, past_of
from mineplanner.model.progress import Progress
from mineplanner.model.project import Project
from mineplanner.model.schedule import Schedule
from mineplanner.model.status import require_valid_progress, status_text
from mineplanner.model.values import TIME_TOLERANCE
from mineplanner.search.options import SearchOptions
from mineplanner.studies.runner import Runner, split_limits
from mineplanner.studies.starting_plan import remaining_plan

# To keep changes few, each has to save this share of what an average remaining heading costs.
CHANGE_SHARE = 0.1
# A date that has lost margin is at risk once its margin is below this share of the time left until the date.
THIN_MARGIN_SHARE = 0.05
# A plan is not reshuffled for a gain that is only rounding.
MIN_GAIN = 1e-9

Verdict = Literal["missed", "late", "at risk", "on time"]


class ReplanOptions(NamedTuple):
    """With no deviation, a replan never costs more than the old plan, unless it `may_cost_more` to be less late."""

    few_changes: bool = False
    may_cost_more: bool = False


class MarginChange(NamedTuple):
    """A date's margin in working days, in the old plan and in the new one. A "missed" date lies in the past."""

    work: str
    old_margin: float
    margin: float
    verdict: Verdict


class Replan(NamedTuple):
    """The outcome of replanning. `schedule` is the record followed by `rest`, the new schedule of the remainder.

    It `deviates` if the record was corrected or breaks the mine's rules. `retimed` is the plan that keeps the old order
    and machines. `dearer` is a less late plan that was rejected for its cost.
    """

    project: Project
    old_schedule: Schedule
    continuation: Continuation
    past: Past
    deviates: bool
    rest: Schedule
    schedule: Schedule
    retimed: Schedule
    dearer: Schedule | None

    @property
    def title(self) -> str:
        return f"Replan from {status_text(self.project, self.past.at)}"

    @property
    def moves(self) -> list[Move]:
        """The unfinished headings that are now driven differently."""
        moves = compare(_with_parts_merged(self.old_schedule), _with_parts_merged(self.schedule)).moves
        return [move for move in moves if not self.past.has_finished(move.after.work)]

    @property
    def dates(self) -> list[MarginChange]:
        """The dates that are still open and those already missed, with the least margin first."""
        old, dates = due_margins(self.project, self.old_schedule), []
        for name, margin in due_margins(self.project, self.schedule).items():
            before, days_left = old.get(name, margin), self.project.due_times[name] - self.past.at
            if not self.past.has_finished(name):
                dates.append(MarginChange(name, before, margin, _verdict(before, margin, days_left)))
            elif is_late(margin):
                dates.append(MarginChange(name, before, margin, "missed"))
        return sorted(dates, key=lambda date: date.margin)


def replan(
    project: Project,
    plan: Schedule,
    progress: Progress,
    options: SearchOptions,
    choices: ReplanOptions = ReplanOptions(),  # noqa: B008 (it is immutable)
    runner: Runner | None = None,
) -> Replan:
    """Plan anew from the status date. The result is never worse than the old plan re-timed, even after a cancel."""
    require_valid_progress(project, progress)
    project, runner = replace(project, progress=progress), runner or Runner()
    continuation, start = remaining_plan(project, plan)
    past = continuation.past
    assert past is not None, "the progress fits"
    retimed, is_corrected = continuation.joined(start), past != past_of(project, plan, Progress(progress.at))
    deviates = is_corrected or continuation.complete(retimed) is None
    cost_is_capped = not is_corrected and not choices.may_cost_more
    searches = _projects_to_search(continuation.remainder, start, cost_is_capped)
    change_cost = CHANGE_SHARE * start.cost.total / max(1, len(start.drives)) if choices.few_changes else 0.0
    best_rest, best, least_late = start, retimed, retimed
    for number, each in enumerate(searches):
        own = dataclasses.replace(options, start_from=assess(each, start.tasks), change_cost=change_cost)
        part = runner.part(number / len(searches), (number + 1) / len(searches))
        found = part.search(each, dataclasses.replace(split_limits(own, len(searches)), with_bound=False))
        rest = assess(continuation.remainder, found.tasks, found.origin)
        whole = continuation.joined(rest)
        if deviates or continuation.complete(whole):
            least_late = whole if _is_better(whole, least_late) else least_late
            if _is_better(whole, best) and not (cost_is_capped and whole.cost.total > plan.cost.total):
                best_rest, best = rest, whole
    dearer = least_late if least_late.rank[0] < best.rank[0] else None
    return Replan(project, plan, continuation, past, deviates, best_rest, best, retimed, dearer)


def _projects_to_search(remainder: Project, start: Schedule, cost_is_capped: bool) -> list[Project]:
    """Return the remainder and, if the cost is capped, a copy in which the missed dates move to their planned ends.

    The search pays any price to be less late, so only the copy can be relied on to give a plan within the cap.
    """
    if not remainder.to_do:
        return []
    if not cost_is_capped or not (late := days_late(remainder, start)):
        return [remainder]
    return [remainder, remainder.with_dues({name: start.work[name].end for name in late})]


def _is_better(found: Schedule, kept: Schedule) -> bool:
    days, cost = kept.rank
    return found.rank < (days, cost * (1 - MIN_GAIN))


def _with_parts_merged(schedule: Schedule) -> Schedule:
    return replace(schedule, tasks=tuple(map(merge_parts, parts_by_work(schedule.tasks).values())))


def _verdict(old_margin: float, margin: float, days_left: float) -> Verdict:
    if is_late(margin):
        return "late"
    return "at risk" if margin < min(old_margin - TIME_TOLERANCE, THIN_MARGIN_SHARE * days_left) else "on time"
