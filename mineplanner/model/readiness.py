"""Checks of whether a project can be planned: the errors that prevent it, and the warnings that do not."""

import datetime as dt
import math
from collections.abc import Iterator
from itertools import takewhile

from mineplanner.model.fleet import Downtime
from mineplanner.model.integrity import dates_in, integrity_problems
from mineplanner.model.jobs import Job, Resource, Work
from mineplanner.model.network import Heading
from mineplanner.model.plausibility import standing_warnings
from mineplanner.model.problems import InputError, Item, Problem, listed, quoted
from mineplanner.model.project import Project
from mineplanner.model.reachability import Reachability, linked_to
from mineplanner.model.values import MAX_AFTER_LINKS, MAX_DAYS, MAX_SPANS, MAX_USES, TIME_TOLERANCE, Moment


def find_problems(project: Project) -> list[Problem]:
    """Return the project's errors, and then its warnings."""
    if broken := integrity_problems(project):
        return broken
    return [*_planning_errors(project), *find_warnings(project)]


def require_plannable(project: Project, source: object = "") -> None:
    """Raise `InputError` with the project's errors, if it has any."""
    if errors := integrity_problems(project) or list(_planning_errors(project)):
        raise InputError(errors, source)


def require_plannable_quickly(project: Project) -> None:
    """Do as `require_plannable` does, but skip the slow check that all work can be reached. Timing finds that out."""
    if next(_planning_errors(project, check_reach=False), None):
        require_plannable(project)


def _planning_errors(project: Project, *, check_reach: bool = True) -> Iterator[Problem]:
    yield from _contradictions(project)
    if not project.to_do:
        return
    if excess := list(_exceeded_limits(project)):
        yield from excess
        return
    longest = MAX_DAYS * max((kind.drive_rate for kind in project.machine_types), default=0.0)
    for heading in project.to_drive:
        if project.lengths[heading.id] <= 0:
            yield _problem_with(heading, "has no length; move its ends apart, or give it a length")
        elif (heading.rate_factor != 1 or project.lengths[heading.id] > longest) and _takes_too_long(project, heading):
            yield _problem_with(
                heading, f"takes more than {MAX_DAYS:,} working days; check its length and the drive rates"
            )
    missing = list(_missing_prerequisites(project)) if project.to_drive else []
    yield from missing
    if not project.to_drive or (project.open_at_start and project.machines):
        yield from _unreachable_work(project, starts_are_known=not missing) if check_reach else ()
        yield from _work_without_room(project)


def _contradictions(project: Project) -> Iterator[Problem]:
    for kind in project.machine_types:
        if kind.sharing and kind.transport:
            cause = "has both 'sharing' and 'transport'; a machine that is transported works one face at a time"
            yield Problem(cause, Item("machine type", kind.id))
    for machine in project.machines:
        item, stay = Item("machine", machine.id), project.stays[machine.id]
        if stay.leaves < stay.arrives:
            yield Problem("leaves before it arrives; check 'available_from' and 'available_until'", item)
        for span in machine.downtime:
            if _is_backwards(project, span):
                yield Problem(f"its downtime from {span.start} to {span.end} ends before it starts", item)
    for work in project.to_do:
        if work.lags and (loose := [name for name in work.lags if name not in work.after]):
            yield _problem_with(work, f"has a lag behind {listed(loose)}, which is not in its 'after'")


def _is_backwards(project: Project, span: Downtime) -> bool:
    if isinstance(span.start, dt.date) and isinstance(span.end, dt.date):
        return span.end < span.start
    return project.deadline(span.end) < project.release(span.start)


def _exceeded_limits(project: Project) -> Iterator[Problem]:
    counts = (
        ("'after' links", sum(len(set(work.after)) for work in project.to_do), MAX_AFTER_LINKS),
        ("uses of resources", sum(len(work.uses) for work in project.to_do), MAX_USES),
        ("spans of downtime", sum(len(machine.downtime) for machine in project.machines), MAX_SPANS),
        ("changes of capacity", sum(len(resource.changes) for resource in project.resources), MAX_SPANS),
    )
    return (
        Problem(f"{count:,} {what} are more than the limit of {most:,}") for what, count, most in counts if count > most
    )


def _takes_too_long(project: Project, heading: Heading) -> bool:
    """Return whether even the quickest type takes too long. Such times come from wrong units, and lose precision."""
    days = (kind.days_for(heading, project.lengths[heading.id]) for kind in project.machine_types)
    return bool(project.machine_types) and all(each > MAX_DAYS for each in days)


def _missing_prerequisites(project: Project) -> Iterator[Problem]:
    """Yield what is missing for driving to begin: an access, a fleet, or a machine's start."""
    if not project.open_at_start:
        yield Problem("there is nowhere to start; mark a crossing as an access (shaft or portal)")
    if not project.machines:
        yield Problem("there are no machines; add at least one to the fleet")
    for machine in project.machines:
        if project.type_of(machine.id).transport and machine.start is None:
            cause = "has no start; a transported machine starts at a crossing, such as an access"
            yield Problem(cause, Item("machine", machine.id))


def _unreachable_work(project: Project, *, starts_are_known: bool) -> Iterator[Problem]:
    """Yield a problem for each piece of work that can never be done. Root causes come before their consequences."""
    reach = Reachability(project)
    stuck = [work for work in project.to_do if work.id not in reach.finished]
    if not stuck:
        return
    cycles = _cycles_of_after(stuck)
    linked = linked_to(project, project.open_at_start)
    causes: list[Problem] = []
    consequences: list[Problem] = []
    for work in stuck:
        ends = (work.source, work.target) if isinstance(work, Heading) else (work.at,) if work.at else ()
        if isinstance(work, Heading) and not any(project.can_drive(machine, work) for machine in project.machines):
            causes.append(_problem_with(work, _why_no_machine(project, work)))
        elif work.id in cycles:
            causes.append(_problem_with(work, f"'after' forms a cycle through {cycles[work.id]}; remove one link"))
        elif ends and ends[0] not in linked:
            causes.append(_problem_with(work, "is unreachable: no line of headings joins it to an access"))
        elif starts_are_known:
            borders_open_mine = any(end in reach.open for end in ends)
            (causes if borders_open_mine else consequences).append(_problem_with(work, _why_stuck(work, reach)))
    yield from (*causes, *consequences)


def _why_no_machine(project: Project, heading: Heading) -> str:
    allowed = listed(heading.machine_types)
    if any(machine.may_drive(heading) for machine in project.machines):
        gradient = project.gradient(heading)
        slope = "it is vertical" if math.isinf(gradient) else f"its gradient is {gradient:,.1f}%"
        return f"no machine may drive it: {slope}, which is above the 'max_gradient' of each that it allows"
    if heading.machine is None:
        return f"no machine may drive it: it allows only {allowed}, and the fleet has none"
    return f"no machine may drive it: it is pinned to {quoted(heading.machine)}, but allows only {allowed}"


def _why_stuck(work: Work, reach: Reachability) -> str:
    if awaited := [name for name in work.after if name not in reach.finished]:
        return f"is in a deadlock: it comes 'after' {listed(awaited)}, which can never be finished before it"
    if isinstance(work, Job):
        return f"is unreachable: it is 'at' {quoted(work.at or '')}, which never opens"
    if any(end in reach.open for end in work.starting_ends):
        return "is unreachable: no machine that may drive it can be transported there"
    if work.target in reach.open:
        return f"is unreachable: it is 'one_way' from {quoted(work.source)}, which never opens"
    return "is unreachable: it lies behind a heading that cannot be driven"


def _cycles_of_after(stuck: list[Work]) -> dict[str, str]:
    """Return, for each piece of work on a cycle, the names of that cycle's work."""
    links = [(work.id, predecessor) for work in stuck for predecessor in work.after]
    if not links:
        return {}
    import networkx as nx  # slow to import, and most projects never get here

    graph = nx.DiGraph(links)
    cycles: dict[str, str] = {}
    for group in nx.strongly_connected_components(graph):
        if len(group) > 1 or graph.has_edge(*group, *group):
            cycles.update(dict.fromkeys(group, listed(sorted(group))))
    return cycles


def _work_without_room(project: Project) -> Iterator[Problem]:
    """Yield the work that no machine stays long enough for, or that needs more of a resource than there ever is."""
    most = {each.id: max(capacity for _, capacity in project.capacities(each)) for each in project.resources}
    any_leaves = any(machine.available_until is not None for machine in project.machines)

    def excess(work: Work, days: float) -> tuple[Resource, float] | None:
        held = ((each, each.held_by(work, days)) for each in map(project.resource_by_id.__getitem__, work.uses))
        return next(((each, amount) for each, amount in held if amount > most[each.id] * (1 + 1e-9)), None)

    for work in project.to_do:
        if not (work.uses or any_leaves) or any(not excess(work, days) for days in _durations(project, work)):
            continue
        if found := excess(work, max(_durations(project, work), default=0.0)):
            resource, amount = found
            unit = f" {resource.unit}".rstrip() + (" a day" if resource.per_day else "")
            need = f"needs at least {amount:,.6g}{unit} of {quoted(resource.id)}"
            yield _problem_with(work, f"{need}, whose capacity is never above {most[resource.id]:,.6g}")
        elif isinstance(work, Heading) and any(project.can_drive(machine, work) for machine in project.machines):
            yield _problem_with(work, "no machine that may drive it stays long enough; check 'available_until'")


def _durations(project: Project, work: Work) -> Iterator[float]:
    """Yield the days that the work takes, whole and shared, with each machine that may do it and stays long enough."""
    if isinstance(work, Job):
        yield work.days
        return
    length, release = project.lengths[work.id], project.release(work.not_before)
    for machine in project.machines:
        if project.can_drive(machine, work):
            kind, stay = project.type_by_id[machine.type], project.stays[machine.id]
            room = math.inf if math.isinf(stay.leaves) else stay.days_up(max(stay.arrives, release), stay.leaves)
            options = (kind.days_for(work, length), kind.days_for(work, length, shared=True))
            yield from (days for days in options if days <= room + TIME_TOLERANCE)


def find_warnings(project: Project) -> Iterator[Problem]:
    """Yield what is doubtful in the project, but does not prevent planning."""
    yield from standing_warnings(project)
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
    for work in project.to_do:
        if work.late_cost is not None and work.due is None:
            yield Problem("has a 'late_cost' but no 'due', so it costs nothing", project.item_of(work.id), "warning")
    yield from _stranded_machines(project)


def _stranded_machines(project: Project) -> Iterator[Problem]:
    """Yield a warning for each machine that a rule of format 2 keeps from all work. Older projects get none."""
    is_closed = any(heading.closed_to for heading in project.headings)
    suspects = [
        machine
        for machine in project.machines
        if project.too_steep[machine.type]
        or (
            project.type_of(machine.id).transport
            and machine.start
            and (is_closed or machine.start not in project.open_at_start)
        )
    ]
    if suspects and project.to_drive and project.open_at_start:
        reach = Reachability(project)
        stranded = dict.fromkeys(machine.id for machine in suspects)
        for heading in takewhile(lambda _: stranded, project.to_drive):
            for machine in reach.machines_for(heading):
                stranded.pop(machine.id, None)
        for name in stranded:
            cause = "can reach no work that it may drive; check its start, its 'max_gradient' and 'closed_to'"
            yield Problem(cause, Item("machine", name), "warning")


def warning_if_early(project: Project, what: str, moment: Moment | None, item: Item | None = None) -> Iterator[Problem]:
    """Yield a warning if the moment is a date before the calendar's start."""
    if project.calendar and isinstance(moment, dt.date) and moment < project.calendar.start:
        yield Problem(f"{what} is {moment}, before the calendar's start, and counts as time 0", item, "warning")


def _problem_with(work: Work, cause: str) -> Problem:
    return Problem(cause, Item("job" if isinstance(work, Job) else "heading", work.id))
