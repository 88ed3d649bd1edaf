"""Planning as worker threads do it. Where the project has a status date, the kept plan's past stays as it is."""

import dataclasses
from typing import TYPE_CHECKING, NamedTuple

from mineplanner.gui.background import Job, give_way_to_the_window
from mineplanner.gui.planning.sameness import same_problem
from mineplanner.model.criterion import Criterion
from mineplanner.model.project import Project
from mineplanner.model.schedule import Schedule
from mineplanner.search.options import SearchOptions
from mineplanner.search.results import Decision, SearchResult, SearchState

if TYPE_CHECKING:
    from mineplanner.search.preview import Previewer
    from mineplanner.studies.replanning.continuation import Continuation


class _Prepared(NamedTuple):
    project: Project
    followed: Schedule | None
    rest: "Continuation | None"
    previewer: "Previewer"


class _Made(NamedTuple):
    prepared: _Prepared
    criterion: Criterion
    schedule: Schedule


class Previews:
    """Keeps the mine in the kernels' form for as long as only the criterion changes, and the last plan made of it."""

    def __init__(self) -> None:
        self._latest: _Prepared | None = None
        self._made: _Made | None = None

    def plan(self, project: Project, kept: Schedule | None) -> Schedule:
        prepared, made = self._prepare(project, kept), self._made
        if made is None or made.prepared is not prepared or made.criterion != project.criterion:
            found = prepared.previewer.plan(project.criterion)
            made = self._made = _Made(
                prepared, project.criterion, prepared.rest.joined(found) if prepared.rest else found
            )
        return made.schedule

    def decision(self, project: Project, kept: Schedule | None, heading_id: str) -> Decision | None:
        """None for a heading that was begun before the status date."""
        prepared = self._prepare(project, kept)
        if prepared.rest and any(getattr(task, "heading", None) == heading_id for task in prepared.rest.past):
            return None
        return prepared.previewer.decision(project.criterion, heading_id)

    def _prepare(self, project: Project, kept: Schedule | None) -> _Prepared:
        from mineplanner.search.preview import Previewer

        latest, followed = self._latest, kept if project.progress else None
        if latest is None or latest.followed is not followed or not same_problem(latest.project, project):
            rest = _rest_of(project, followed)
            latest = self._latest = _Prepared(project, followed, rest, Previewer(rest.to_search if rest else project))
        return latest


def search(project: Project, options: SearchOptions, kept: Schedule | None, job: Job) -> SearchResult:
    from mineplanner.search.solver import solve

    give_way_to_the_window()
    rest = _rest_of(project, kept)
    if rest is None:
        return solve(project, options, on_progress=job.report, cancel=job.cancel)

    def report(state: SearchState) -> None:
        job.report(state._replace(best=state.best and rest.joined(state.best)))

    # A bound on the rest is no bound on the whole.
    options = dataclasses.replace(options, start_from=rest.start, with_bound=False)
    result = solve(rest.to_search, options, on_progress=report, cancel=job.cancel)
    return result._replace(schedule=rest.joined(result.schedule))


def _rest_of(project: Project, followed: Schedule | None) -> "Continuation | None":
    if project.progress is None or followed is None:
        return None
    from mineplanner.studies.replanning.continuation import continuation_as_planned

    return continuation_as_planned(project, followed)
