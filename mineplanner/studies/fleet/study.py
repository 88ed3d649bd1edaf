"""Plans every mix of machines, side by side."""

import dataclasses
import threading
from typing import Literal, NamedTuple

from msgspec.structs import replace

from mineplanner.model.figures import assess
from mineplanner.model.problems import errors_among
from mineplanner.model.project import Project
from mineplanner.model.readiness import find_problems, require_plannable
from mineplanner.model.rules import find_faults
from mineplanner.model.schedule import Schedule
from mineplanner.search.options import SearchOptions
from mineplanner.studies.fleet.mixes import Counts, Ranges, mixes_within, present_counts, with_mix
from mineplanner.studies.jobs import Runner, best_plan, limited
from mineplanner.studies.replanning.continuation import continuation_as_planned
from mineplanner.studies.replanning.corrections import has_corrections, status_time

Verdict = Literal["on time", "late", "proved late", "cannot be planned", "stopped"]


class Mix(NamedTuple):
    """Only a mix that was searched has a schedule; `reason` says why another was not."""

    counts: Counts
    verdict: Verdict
    schedule: Schedule | None = None
    reason: str = ""


class FleetStudy(NamedTuple):
    project: Project
    mixes: tuple[Mix, ...]
    ignores_corrections: bool

    @property
    def cheapest(self) -> Mix | None:
        """The cheapest that is on time; of equal ones, that with the fewest machines."""
        on_time = [
            (round(mix.schedule.cost.total, 2), sum(mix.counts.values()), row)
            for row, mix in enumerate(self.mixes)
            if mix.schedule and mix.schedule.admissible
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
    options: SearchOptions
    cancel: threading.Event | None


def compare_fleets(
    project: Project, ranges: Ranges, options: SearchOptions, runner: Runner | None = None
) -> FleetStudy:
    """The limits are for each mix, and `workers` is the number searched at once. A cancel gives the rows so far.

    The present fleet's search starts from `options.start_from`. With a status date too, it studies what remains.
    """
    runner, plan, ignores_corrections = runner or Runner(), options.start_from, has_corrections(project)
    if plan and (rest := continuation_as_planned(project, plan)) and rest.past:
        project, plan = rest.remainder, assess(rest.remainder, rest.start.tasks)
    elif any(project.release(machine.available_from) < status_time(project) for machine in project.machines):
        project = replace(project, progress=None)  # there is no known past to keep, so it plans from day 0
    every = mixes_within(project, ranges)
    # What stops even the largest fleet is a fault of the mine, and no finding of the study.
    require_plannable(with_mix(project, {name: max(1, most) for name, (_, most) in ranges.items()}))
    each = dataclasses.replace(limited(options, project), workers=1, start_from=None, with_bound=False)
    present, resumed = present_counts(project, ranges), dataclasses.replace(each, start_from=plan)
    jobs = [_Job(project, counts, resumed if counts == present else each, runner.shared_cancel) for counts in every]
    planned = dict(runner.outcomes(_plan_mix, jobs, options.workers))
    mixes = [planned.get(row, Mix(counts, "stopped")) for row, counts in enumerate(every)]
    return FleetStudy(project, _with_plans_shared(project, mixes), ignores_corrections)


def _plan_mix(job: _Job) -> Mix:
    from mineplanner.search.diagnosis import proved_impossible  # slow to import

    project = with_mix(job.project, job.counts)
    if errors := errors_among(find_problems(project)):
        return Mix(job.counts, "cannot be planned", reason=str(errors[0]))
    if proofs := proved_impossible(project):
        return Mix(job.counts, "proved late", reason=str(proofs[0]))
    return _searched(job.counts, best_plan(project, job.options, job.cancel))


def _searched(counts: Counts, schedule: Schedule) -> Mix:
    return Mix(counts, "on time" if schedule.admissible else "late", schedule)


def _with_plans_shared(project: Project, mixes: list[Mix]) -> tuple[Mix, ...]:
    """A fleet can follow the plan of one with a machine fewer, so a search's bad luck must not show it as worse."""
    best: dict[tuple[int, ...], Mix] = {}
    for mix in mixes:
        key = tuple(mix.counts.values())
        fewer = (best.get((*key[:place], count - 1, *key[place + 1 :])) for place, count in enumerate(key))
        if mix.schedule and (plans := [other.schedule for other in fewer if other and other.schedule]):
            mixed = with_mix(project, mix.counts)
            borrowed = (assess(mixed, plan.tasks, plan.origin) for plan in plans)
            better = [plan for plan in borrowed if plan.rank < mix.schedule.rank and not find_faults(mixed, plan)]
            mix = _searched(mix.counts, min(better, key=lambda plan: plan.rank, default=mix.schedule))
        best[key] = mix
    return tuple(best.values())
