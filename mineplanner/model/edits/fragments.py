"""Copying part of a mine and pasting it. A fragment is a project of its own, so it fits on the clipboard as a file."""

from collections.abc import Iterable, Iterator

from msgspec.structs import replace

from mineplanner.model.edits.ids import CROSSING_PREFIX, HEADING_PREFIX, fresh_ids, series_prefix, taken_work_ids
from mineplanner.model.edits.items import pieces_by_roadway, with_starts
from mineplanner.model.edits.references import IdChanges, IdMap, update_references
from mineplanner.model.edits.shaping import coincident_crossings, merge_crossings, move
from mineplanner.model.edits.times import in_days
from mineplanner.model.edits.validation import checked, extended
from mineplanner.model.problems import Item
from mineplanner.model.project import Project
from mineplanner.model.values import Point


def copy_fragment(project: Project, items: Iterable[Item]) -> Project:
    """Return a fragment with the crossings, headings and jobs among the items, the headings' ends and their resources.

    Links to work that is not copied are dropped, and so is the `at` of a job whose crossing is not copied.
    """
    chosen = set(items)
    headings = tuple(heading for heading in project.headings if ("heading", heading.id) in chosen)
    jobs = tuple(job for job in project.jobs if ("job", job.id) in chosen)
    ends = {end for heading in headings for end in (heading.source, heading.target)}
    used = {name for heading in headings for name in heading.uses} | {name for job in jobs for name in job.uses}
    fragment = Project(
        calendar=project.calendar,
        crossings=tuple(each for each in project.crossings if each.id in ends or ("crossing", each.id) in chosen),
        headings=headings,
        jobs=jobs,
        resources=tuple(resource for resource in project.resources if resource.id in used),
        machine_types=project.machine_types,
        machines=tuple(replace(machine, start=None, downtime=()) for machine in project.machines),
    )
    left_behind = IdChanges(
        crossings=_removed_ids(project.crossing_by_id, fragment.crossing_by_id),
        headings=_removed_ids(project.heading_by_id, fragment.heading_by_id),
        jobs=_removed_ids(project.job_by_id, fragment.job_by_id),
    )
    return update_references(fragment, left_behind)


def paste(project: Project, fragment: Project, by: Point) -> tuple[Project, list[Item]]:
    """Return the project with the fragment added under new ids and moved `by` an offset, and the new items.

    Resources that the project lacks are added. Pins and factors for machines that it lacks are dropped.
    """
    taken = taken_work_ids(project)
    heading_ids = _fresh_id_map(fragment.heading_by_id, fresh_ids(HEADING_PREFIX, taken))
    changes = IdChanges(
        crossings=_fresh_id_map(fragment.crossing_by_id, fresh_ids(CROSSING_PREFIX, project.crossing_by_id)),
        headings=heading_ids,
        jobs=_next_in_series(fragment.job_by_id, taken | {new for (new,) in heading_ids.values()}),
        machine_types=_removed_ids(fragment.type_by_id, project.type_by_id),
        machines=_removed_ids(fragment.machine_by_id, project.machine_by_id),
    )
    moved = update_references(move(_with_own_roadways(fragment), fragment.crossing_by_id, by), changes)
    crossings = [replace(each, id=changes.crossings.new_or_same(each.id)) for each in moved.crossings]
    if crossings and not project.crossings and not fragment.open_at_start:
        crossings[0] = replace(crossings[0], access=True)
    headings = tuple(replace(each, id=heading_ids.new_or_same(each.id)) for each in moved.headings)
    jobs = tuple(replace(each, id=changes.jobs.new_or_same(each.id)) for each in moved.jobs)
    resources = tuple(each for each in fragment.resources if each.id not in project.resource_by_id)
    if fragment.calendar and not project.calendar:
        headings, jobs, resources = in_days((headings, jobs, resources), fragment.calendar)
    pasted = extended(project, crossings=tuple(crossings), headings=headings, jobs=jobs, resources=resources)
    items = [Item("crossing", each.id) for each in crossings] + [Item("heading", each.id) for each in headings]
    return with_starts(checked(pasted)), items + [Item("job", each.id) for each in jobs]


def paste_joined(project: Project, fragment: Project, by: Point) -> tuple[Project, list[str]]:
    """Paste the fragment and merge the crossings that then coincide. Return the project and the new headings' ids."""
    pasted, items = paste(project, fragment, by)
    merged = merge_crossings(
        pasted, coincident_crossings(pasted, {item.id for item in items if item.kind == "crossing"})
    )
    return merged, [item.id for item in items if item.kind == "heading" and item.id in merged.heading_by_id]


def _with_own_roadways(fragment: Project) -> Project:
    """Return the fragment with each roadway named after its first copied piece. A single piece is no roadway."""
    first = {name: pieces[0] for name, pieces in pieces_by_roadway(fragment).items() if len(pieces) > 1}
    headings = tuple(replace(each, roadway=first.get(each.roadway, "")) for each in fragment.headings)
    return replace(fragment, headings=headings)


def _fresh_id_map(names: Iterable[str], fresh: Iterator[str]) -> IdMap:
    return IdMap({name: (next(fresh),) for name in names})


def _next_in_series(names: Iterable[str], taken: set[str]) -> IdMap:
    """Return new ids for the jobs whose ids are taken. Users name jobs by id, so Stope 1 becomes Stope 2."""
    prefixes = {name: series_prefix(name) for name in names if name in taken}
    in_use = taken.union(names)
    series = {prefix: fresh_ids(prefix, in_use) for prefix in set(prefixes.values())}
    return IdMap({name: (next(series[prefix]),) for name, prefix in prefixes.items()})


def _removed_ids(known: Iterable[str], kept: Iterable[str]) -> IdMap:
    return IdMap(dict.fromkeys(set(known).difference(kept), ()))
