"""Copying part of a mine and pasting it. A fragment is a project of its own, so it fits on the clipboard as a file."""

from collections.abc import Iterable, Iterator

from msgspec.structs import replace

from mineplanner.model.edits.calendars import heading_in_days
from mineplanner.model.edits.guards import extended, sound
from mineplanner.model.edits.ids import CROSSING_PREFIX, HEADING_PREFIX, fresh_ids
from mineplanner.model.edits.references import Heirs, Succession, mended
from mineplanner.model.edits.shaping import move
from mineplanner.model.edits.starts import with_starts
from mineplanner.model.problems import Item
from mineplanner.model.project import Project
from mineplanner.model.values import Point


def copy_of(project: Project, items: Iterable[Item]) -> Project:
    """The crossings and headings among the items, with the headings' ends and the links between them."""
    chosen = set(items)
    headings = tuple(heading for heading in project.headings if ("heading", heading.id) in chosen)
    ends = {end for heading in headings for end in (heading.source, heading.target)}
    fragment = Project(
        calendar=project.calendar,
        crossings=tuple(each for each in project.crossings if each.id in ends or ("crossing", each.id) in chosen),
        headings=headings,
        machine_types=project.machine_types,
        machines=tuple(replace(machine, start=None) for machine in project.machines),
    )
    return mended(fragment, Succession(headings=_lost(project.heading_by_id, fragment.heading_by_id)))


def paste(project: Project, fragment: Project, by: Point) -> tuple[Project, list[Item]]:
    """Adds the fragment, moved `by` and with fresh ids, and gives the new items.

    Pins and factors for machines that the project lacks are dropped.
    """
    crossing_ids = _new_ids(fragment.crossing_by_id, fresh_ids(CROSSING_PREFIX, project.crossing_by_id))
    heading_ids = _new_ids(fragment.heading_by_id, fresh_ids(HEADING_PREFIX, project.heading_by_id))
    succession = Succession(
        crossing_ids,
        heading_ids,
        _lost(fragment.type_by_id, project.type_by_id),
        _lost(fragment.machine_by_id, project.machine_by_id),
    )
    arrived = mended(move(fragment, fragment.crossing_by_id, by), succession)
    crossings = [replace(each, id=crossing_ids.or_same(each.id)) for each in arrived.crossings]
    headings = [replace(each, id=heading_ids.or_same(each.id)) for each in arrived.headings]
    if project.calendar is None:
        headings = [heading_in_days(heading, fragment) for heading in headings]
    if crossings and not project.crossings and not fragment.open_at_start:
        crossings[0] = replace(crossings[0], access=True)
    pasted = with_starts(sound(extended(project, crossings=tuple(crossings), headings=tuple(headings))))
    return pasted, [Item("crossing", each.id) for each in crossings] + [Item("heading", each.id) for each in headings]


def _new_ids(names: Iterable[str], fresh: Iterator[str]) -> Heirs:
    return Heirs({name: (next(fresh),) for name in names})


def _lost(known: Iterable[str], kept: Iterable[str]) -> Heirs:
    return Heirs(dict.fromkeys(set(known).difference(kept), ()))
