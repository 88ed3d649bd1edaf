"""Checks that every project must pass, even a half-drawn one: limits, unique ids, known references, usable dates."""

import datetime as dt
from collections import Counter
from collections.abc import Collection, Iterator
from itertools import islice

from mineplanner.model.criterion import TERM_NAMES
from mineplanner.model.jobs import Work
from mineplanner.model.problems import MAX_PROBLEMS, Item, ItemKind, Problem, did_you_mean, quoted
from mineplanner.model.project import Project
from mineplanner.model.values import (
    MAX_CROSSINGS,
    MAX_HEADINGS,
    MAX_JOBS,
    MAX_MACHINES,
    MAX_RESOURCES,
    MAX_YEARS_FROM_START,
)

LIMITS = {
    "headings": MAX_HEADINGS,
    "crossings": MAX_CROSSINGS,
    "machines": MAX_MACHINES,
    "machine_types": MAX_MACHINES,
    "jobs": MAX_JOBS,
    "resources": MAX_RESOURCES,
}
# Finding the nearest id compares against all of them, which is too slow for thousands of broken references.
MAX_SUGGESTIONS = 10

# The referring item's kind and id, its key, and the kind and id referred to. "heading" there also covers jobs.
Reference = tuple[ItemKind, str, str, ItemKind, str]


def integrity_problems(project: Project) -> list[Problem]:
    """Return the errors that no file may hold and no edit may cause. All other code relies on there being none."""
    if excess := limit_problems({key: len(getattr(project, key)) for key in LIMITS}):
        return excess
    return [*id_problems(project), *_date_problems(project), *islice(_unknown_terms(project), MAX_PROBLEMS)]


def id_problems(project: Project) -> list[Problem]:
    """Return the duplicate ids, and the references to items that do not exist."""
    return [*_duplicates(project), *islice(_broken_references(project), MAX_PROBLEMS)]


def limit_problems(counts: dict[str, int]) -> list[Problem]:
    """Return a problem for each count that is above its limit. The counts are by the keys of `LIMITS`."""
    return [
        Problem(f"{count:,} {key.replace('_', ' ')} are more than the limit of {LIMITS[key]:,}")
        for key, count in counts.items()
        if count > LIMITS[key]
    ]


def dates_in(project: Project) -> Iterator[tuple[Item, str, dt.date]]:
    """Yield each value given as a date, with its item and key."""
    for work in project.work_by_id.values():
        for key, moment in (("due", work.due), ("not_before", work.not_before)):
            if isinstance(moment, dt.date):
                yield project.item_of(work.id), key, moment
    others = [(project.item_of(name), "holds", moment) for name, moment in project.holds.items()]
    for machine in project.machines:
        item = Item("machine", machine.id)
        others += [(item, "available_from", machine.available_from)]
        others += [(item, "available_until", machine.available_until or 0.0)]
        others += [(item, "downtime", moment) for span in machine.downtime for moment in (span.start, span.end)]
    for resource in project.resources:
        others += [(Item("resource", resource.id), "changes", change.start) for change in resource.changes]
    yield from ((item, key, moment) for item, key, moment in others if isinstance(moment, dt.date))


def date_fault(project: Project, day: dt.date) -> str:
    """Return why the project cannot use this date, worded to follow the field's name, or "" if it can."""
    if project.calendar is None:
        return f"is the date {day}, but the project has no calendar; add one, or give days"
    is_far = abs(day.year - project.calendar.start.year) > MAX_YEARS_FROM_START
    return f"is {day}, more than {MAX_YEARS_FROM_START} years from the calendar's start" if is_far else ""


def _duplicates(project: Project) -> Iterator[Problem]:
    ids: dict[ItemKind, list[str]] = {
        "crossing": [crossing.id for crossing in project.crossings],
        "heading": [heading.id for heading in project.headings],
        "job": [job.id for job in project.jobs],
        "resource": [resource.id for resource in project.resources],
        "machine type": [kind.id for kind in project.machine_types],
        "machine": [machine.id for machine in project.machines],
    }
    for kind, names in ids.items():
        for name, count in Counter(names).items():
            if count > 1:
                yield Problem(f"duplicate id, used {count} times; give each {kind} its own", Item(kind, name))
    for job in project.jobs:
        if job.id in project.heading_by_id:
            yield Problem("has the id of a heading; jobs and headings share one set of ids", Item("job", job.id))


def _references(project: Project) -> Iterator[Reference]:
    for heading in project.headings:
        yield "heading", heading.id, "from", "crossing", heading.source
        yield "heading", heading.id, "to", "crossing", heading.target
        if heading.after or heading.lags or heading.uses:
            yield from _work_references("heading", heading)
        for key in ("machine_types", "closed_to", "rate_factor", "cost_factor"):
            if isinstance(type_ids := getattr(heading, key), tuple | dict):
                yield from (("heading", heading.id, key, "machine type", type_id) for type_id in type_ids)
        if heading.machine is not None:
            yield "heading", heading.id, "machine", "machine", heading.machine
    for machine in project.machines:
        yield "machine", machine.id, "type", "machine type", machine.type
        if machine.start is not None:
            yield "machine", machine.id, "start", "crossing", machine.start
    for job in project.jobs:
        yield from _work_references("job", job)
        if job.at is not None:
            yield "job", job.id, "at", "crossing", job.at


def _work_references(kind: ItemKind, work: Work) -> Iterator[Reference]:
    yield from ((kind, work.id, "after", "heading", name) for name in work.after)
    yield from ((kind, work.id, "lags", "heading", name) for name in work.lags)
    yield from ((kind, work.id, "uses", "resource", name) for name in work.uses)


def _broken_references(project: Project) -> Iterator[Problem]:
    known: dict[ItemKind, Collection[str]] = {
        "crossing": project.crossing_by_id,
        "heading": project.work_by_id,
        "resource": project.resource_by_id,
        "machine type": project.type_by_id,
        "machine": project.machine_by_id,
    }
    broken = (reference for reference in _references(project) if reference[4] not in known[reference[3]])
    for count, (owner_kind, owner, key, kind, name) in enumerate(broken):
        hint = did_you_mean(name, known[kind], cutoff=0.75) if count < MAX_SUGGESTIONS else ""
        noun = "heading or job" if kind == "heading" and project.jobs else kind
        yield Problem(f"'{key}' names an unknown {noun}, {quoted(name)}{hint}", Item(owner_kind, owner))


def _date_problems(project: Project) -> Iterator[Problem]:
    calendar = project.calendar
    if calendar and not calendar.workdays:
        yield Problem("calendar: 'workdays' is empty; name at least one day from mon to sun")
    for item, key, day in dates_in(project):
        if fault := date_fault(project, day):
            yield Problem(f"'{key}' {fault}", item)


def _unknown_terms(project: Project) -> Iterator[Problem]:
    criterion = project.criterion
    for name in dict.fromkeys((*criterion.weights, *criterion.locked, *criterion.switched_off, *criterion.preferred)):
        if name not in TERM_NAMES:
            yield Problem(f"criterion: unknown weight {quoted(name)}{did_you_mean(name, TERM_NAMES, cutoff=0)}")
