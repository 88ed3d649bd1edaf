"""What keeps a project from being planned, and what is only worth a warning."""

import datetime as dt
from collections.abc import Iterator

from mineplanner.model.integrity import dates_in, integrity_problems
from mineplanner.model.network import Heading
from mineplanner.model.problems import InputError, Item, Problem, errors_among, listed, quoted
from mineplanner.model.project import Project
from mineplanner.model.reachability import Reach, linked_to
from mineplanner.model.values import MAX_AFTER_LINKS, MAX_DAYS, Moment


def find_problems(project: Project) -> list[Problem]:
    """Every error, then every warning."""
    if broken := integrity_problems(project):
        return broken
    return [*_planning_errors(project), *find_warnings(project)]


def require_plannable(project: Project, source: object = "") -> None:
    if errors := errors_among(find_problems(project)):
        raise InputError(errors, source)


def _planning_errors(project: Project) -> Iterator[Problem]:
    if not project.to_drive:
        return
    if (links := sum(len(set(heading.after)) for heading in project.to_drive)) > MAX_AFTER_LINKS:
        yield Problem(f"{links:,} 'after' links are more than the limit of {MAX_AFTER_LINKS:,}")
        return
    for heading in project.to_drive:
        if project.lengths[heading.id] <= 0:
            yield _about(heading, "has no length; move its ends apart, or give it a length")
        elif _takes_ages(project, heading):
            yield _about(heading, f"takes more than {MAX_DAYS:,} working days; check its length and the drive rates")
    missing = list(_missing_beginnings(project))
    yield from missing
    if project.open_at_start and project.machines:
        yield from _undrivable(project, starts_are_known=not missing)


def _takes_ages(project: Project, heading: Heading) -> bool:
    """Even at its quickest. Such times are a slip of units, and too large to compare within the tolerance."""
    days = (kind.days_for(heading, project.lengths[heading.id]) for kind in project.machine_types)
    return bool(project.machine_types) and all(each > MAX_DAYS for each in days)


def _missing_beginnings(project: Project) -> Iterator[Problem]:
    if not project.open_at_start:
        yield Problem("there is nowhere to start; mark a crossing as an access (shaft or portal)")
    if not project.machines:
        yield Problem("there are no machines; add at least one to the fleet")
    for machine in project.machines:
        if project.type_of(machine.id).transport and machine.start not in project.open_at_start:
            fault = f"its start, {quoted(machine.start)}, is not open at time 0" if machine.start else "has no start"
            cause = f"{fault}; a transported machine starts at an access or at an end of a driven heading"
            yield Problem(cause, Item("machine", machine.id))


def _undrivable(project: Project, *, starts_are_known: bool) -> Iterator[Problem]:
    reach = Reach(project)
    stuck = [heading for heading in project.to_drive if heading.id not in reach.finished]
    if not stuck:
        return
    cycles = _cycles_of_after(stuck)
    linked = linked_to(project, project.open_at_start)
    causes: list[Problem] = []
    consequences: list[Problem] = []
    for heading in stuck:
        if not any(machine.may_drive(heading) for machine in project.machines):
            causes.append(_about(heading, _why_no_machine(project, heading)))
        elif heading.id in cycles:
            causes.append(_about(heading, f"'after' forms a cycle through {cycles[heading.id]}; remove one link"))
        elif heading.source not in linked:
            causes.append(_about(heading, "is unreachable: no line of headings joins it to an access"))
        elif starts_are_known:
            borders_open_mine = heading.source in reach.open or heading.target in reach.open
            (causes if borders_open_mine else consequences).append(_about(heading, _why_stuck(heading, reach)))
    yield from (*causes, *consequences)


def _why_no_machine(project: Project, heading: Heading) -> str:
    allowed = listed(heading.machine_types)
    if heading.machine is None:
        return f"no machine may drive it: it allows only {allowed}, and the fleet has none"
    pinned = project.machine_by_id[heading.machine]
    return f"no machine may drive it: it is pinned to {quoted(pinned.id)}, but allows only {allowed}"


def _why_stuck(heading: Heading, reach: Reach) -> str:
    if awaited := [name for name in heading.after if name not in reach.finished]:
        return f"is in a deadlock: it comes 'after' {listed(awaited)}, which can never be driven before it"
    if any(end in reach.open for end in heading.starting_ends):
        return "is unreachable: no machine that may drive it can be transported there"
    if heading.target in reach.open:
        return f"is unreachable: it is 'one_way' from {quoted(heading.source)}, which never opens"
    return "is unreachable: it lies behind a heading that cannot be driven"


def _cycles_of_after(stuck: list[Heading]) -> dict[str, str]:
    """For each heading on a cycle, the names of that cycle's headings."""
    links = [(heading.id, predecessor) for heading in stuck for predecessor in heading.after]
    if not links:
        return {}
    import networkx as nx  # slow to import, and most projects never get here

    graph = nx.DiGraph(links)
    cycles: dict[str, str] = {}
    for group in nx.strongly_connected_components(graph):
        if len(group) > 1 or graph.has_edge(*group, *group):
            cycles.update(dict.fromkeys(group, listed(sorted(group))))
    return cycles


def find_warnings(project: Project) -> Iterator[Problem]:
    for crossing in project.crossings:
        if not project.headings_at[crossing.id]:
            yield Problem("has no heading", Item("crossing", crossing.id), "warning")
    accesses = (crossing.id for crossing in project.crossings if crossing.access)
    linked = linked_to(project, accesses, lambda heading: heading.driven)
    for heading in project.headings:
        if heading.driven and heading.source not in linked:
            cause = "is driven, but no driven heading links it to an access; work may start there all the same"
            yield Problem(cause, Item("heading", heading.id), "warning")
    for item, key, day in dates_in(project):
        yield from warning_if_early(project, f"'{key}'", day, item)


def warning_if_early(project: Project, what: str, moment: Moment | None, item: Item | None = None) -> Iterator[Problem]:
    if project.calendar and isinstance(moment, dt.date) and moment < project.calendar.start:
        yield Problem(f"{what} is {moment}, before the calendar's start, and counts as time 0", item, "warning")


def _about(heading: Heading, cause: str) -> Problem:
    return Problem(cause, Item("heading", heading.id))
