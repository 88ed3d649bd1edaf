"""Plans every mix of machines, side by side."""

import dataclasses
import threading
from collections.abc import Mapping
from typing import Literal, NamedTuple

from msgspec.structs import replace

from mineplanner.model.continuation import Continuation
from mineplanner.model.figures import assess
from mineplanner.model.problems import InputError, Problem, no_such
from mineplanner.model.progress import Progress
from mineplanner.model.project import Project
from mineplanner.model.readiness import require_plannable
from mineplanner.model.rules import broken_rules
from mineplanner.model.schedule import Schedule
from mineplanner.model.status import status_time
from mineplanner.search.options import SearchOptions
from mineplanner.studies.fleet.mixes import Counts, Ranges, cost_of_bringing_in, mixes_within, present_counts, with_mix
from mineplanner.studies.runner import Runner, best_plan, limited

Verdict = Literal["on time", "late", "proved late", "cannot be planned", "stopped"]


class Mix(NamedTuple):
    """Only a mix that was searched has a schedule; `reason` says why another was not."""

    counts: Counts
    verdict: Verdict
    schedule: Schedule | None = None
    reason: str = ""
    bringing_in: float = 0.0

    @property
    def cost(self) -> float | None:
        return self.schedule.cost.total + self.bringing_in if self.schedule else None


class FleetStudy(NamedTuple):
    """`prices` are those of bringing a machine in, by type."""

    project: Project
    mixes: tuple[Mix, ...]
    prices: Mapping[str, float]
    leaves_progress_out: bool

    @property
    def cheapest(self) -> Mix | None:
        """The cheapest that is on time; of equal ones, that with the fewest machines."""
        on_time = [
            (round(mix.cost or 0, 2), sum(mix.counts.values()), row)
            for row, mix in enumerate(self.mixes)
            if mix.verdict == "on time"
        ]
        return self.mixes[min(on_time)[2]] if on_time else None

    @property
    def present(self) -> Mix | None:
        """The project's own fleet, if it lies within the ranges."""
        counts = present_counts(self.project, self.mixes[0].counts)
        return next((mix for mix in self.mixes if mix.counts == counts), None)


class _Job(NamedTuple):
    project: Project
    counts: Counts
    followed: Schedule | None
    options: SearchOptions
    cancel: threading.Event | None


def compare_fleets(
    project: Project,
    ranges: Ranges,
    options: SearchOptions,
    runner: Runner | None = None,
    prices: Mapping[str, float] | None = None,
) -> FleetStudy:
    """The limits are for each mix, and `workers` is the number searched at once. A cancel gives the rows so far.

    Each search starts from `options.start_from`, whose record it keeps. With no such plan, there is no known past.
    """
    runner, plan, prices = runner or Runner(), options.start_from, prices or {}
    if unknown := [name for name in prices if name not in project.type_by_id]:
        raise InputError(Problem(no_such("machine type", name, project.type_by_id)) for name in unknown)
    leaves_out = plan is None and _has_past(project)
    project = replace(project, locks=(), progress=None if leaves_out else project.progress)
    every = mixes_within(project, ranges)
    # What stops even the largest fleet is a fault of the mine, and no finding of the study.
    largest = with_mix(project, {name: max(1, most) for name, (_, most) in ranges.items()})
    require_plannable(Continuation(largest, plan).remainder if plan else largest)
    each = dataclasses.replace(limited(options, project), workers=1, start_from=None, with_bound=False)
    jobs = [_Job(project, counts, plan, each, runner.shared_cancel) for counts in every]
    planned = dict(runner.outcomes(_plan_mix, jobs, options.workers))
    mixes = _with_plans_shared(project, [planned.get(row, Mix(counts, "stopped")) for row, counts in enumerate(every)])
    priced = (mix._replace(bringing_in=cost_of_bringing_in(project, mix.counts, prices)) for mix in mixes)
    return FleetStudy(project, tuple(priced), prices, leaves_out)


def _has_past(project: Project) -> bool:
    """A remainder has a status date too, but nothing in it can start before."""
    progress, at = project.progress, status_time(project)
    is_early = any(stay.arrives < at for stay in project.stays.values())
    return progress is not None and (is_early or progress != Progress(progress.at))


def _plan_mix(job: _Job) -> Mix:
    from mineplanner.search.diagnosis import proved_impossible  # slow to import

    project = with_mix(job.project, job.counts)
    try:
        rest = Continuation(project, job.followed or assess(project, ()))
        require_plannable(rest.remainder)
        if proofs := proved_impossible(rest.remainder):
            return Mix(job.counts, "proved late", reason=str(proofs[0]))
        options = dataclasses.replace(job.options, start_from=rest.plan if job.followed else None)
        found = best_plan(rest.remainder, options, job.cancel)
    except InputError as error:
        return Mix(job.counts, "cannot be planned", reason=str(error.problems[0]))
    return _searched(job.counts, rest, found)


def _searched(counts: Counts, rest: Continuation, found: Schedule) -> Mix:
    """A date that the record has missed is no fleet's fault."""
    return Mix(counts, "on time" if found.admissible else "late", rest.joined(found))


def _with_plans_shared(project: Project, mixes: list[Mix]) -> list[Mix]:
    """A fleet can follow the plan of one with a machine fewer, so a search's bad luck must not show it as worse."""
    best: dict[tuple[int, ...], Mix] = {}
    for mix in mixes:
        key = tuple(mix.counts.values())
        fewer = (best.get((*key[:place], count - 1, *key[place + 1 :])) for place, count in enumerate(key))
        for plan in [other.schedule for other in fewer if other and other.schedule and mix.schedule]:
            rest = Continuation(with_mix(project, mix.counts), plan)
            if not broken_rules(rest.remainder, rest.plan):
                borrowed = _searched(mix.counts, rest, assess(rest.remainder, rest.plan.tasks, plan.origin))
                mix = min(mix, borrowed, key=lambda each: each.schedule.rank if each.schedule else ())
        best[key] = mix
    return list(best.values())
