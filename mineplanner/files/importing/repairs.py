"""Repairs the flaws of a network, as edits of a project. The import's preview and the editor share them."""

import math
from collections.abc import Collection, Sequence

import numpy as np
from msgspec.structs import replace

from mineplanner.files.importing.flaws import FLAW_NOUNS, FLAW_TITLES, NEAR, Action, Flaw, find_flaws, flaws_text
from mineplanner.files.importing.geometry import bends_of, reach_of_lines
from mineplanner.files.importing.import_report import ImportReport
from mineplanner.files.importing.options import DEFAULT_TOLERANCE, ImportOptions
from mineplanner.files.importing.topology import (
    HeadingIndex,
    Spot,
    loose_ends,
    parts_of,
    real_accesses,
    with_crossings_at,
    with_starts_in_main_part,
)
from mineplanner.model.edits import delete, merge_crossings
from mineplanner.model.edits.ids import CROSSING_PREFIX, HEADING_PREFIX, fresh_ids, taken_work_ids
from mineplanner.model.edits.shaping import placed, with_headings
from mineplanner.model.edits.validation import extended
from mineplanner.model.network import Crossing, Heading
from mineplanner.model.problems import InputError, Item, listed, quoted
from mineplanner.model.project import Project, Provenance
from mineplanner.model.values import Point
from mineplanner.model.wording import counted

PAST_TENSE: dict[Action, str] = {"join": "joined", "separate": "separated", "drop": "dropped", "keep": "kept"}


def repaired(project: Project, flaws: Sequence[Flaw], action: Action) -> Project:
    """Return the project with the action applied to each of these flaws that allows it."""
    flaws = [flaw for flaw in flaws if action in flaw.actions]
    if not flaws:
        return project
    return {"join": _joined, "separate": _separated, "drop": _dropped, "keep": _kept}[action](project, flaws)


def with_chosen_repairs(project: Project, options: ImportOptions, report: ImportReport) -> Project:
    """Return the project with the gaps closed and the repairs made that the options name, in their order."""
    if options.close_gaps:
        gaps = [flaw for flaw in find_flaws(project, report, options.close_gaps) if flaw.kind == "gap"]
        project = _repair_and_report(project, gaps, "join", "close_gaps", report)
    flaws: list[Flaw] | None = None
    batch: list[Flaw] = []
    action: Action = "keep"
    # Looking for flaws is slow, so repairs of one action in a row are made together, unless one needs those before it.
    for key, word in options.repairs.items():
        if word.lower() != action or not any(flaw.key == key for flaw in flaws or ()):
            project, batch = _repair_and_report(project, batch, action, "repairs", report), []
            flaws = find_flaws(project, report, junctions=report.junctions)
        action = _action(word)
        chosen = [flaw for flaw in flaws or () if key in (flaw.key, flaw.kind)]
        if key not in FLAW_TITLES and not chosen:
            raise InputError(
                f"there is no flaw {quoted(key)} to repair; name one such as gap:X4, or {listed(FLAW_TITLES)}"
            )
        if chosen and not any(action in flaw.actions for flaw in chosen):
            raise InputError(f"{quoted(key)} cannot be {PAST_TENSE[action]}; choose {' or '.join(chosen[0].actions)}")
        batch += (flaw for flaw in chosen if flaw not in batch)
    return _repair_and_report(project, batch, action, "repairs", report)


def _action(word: str) -> Action:
    for action in PAST_TENSE:
        if word.lower() == action:
            return action
    raise InputError(f"a repair is one of {', '.join(PAST_TENSE)}, not {quoted(word)}")


def _repair_and_report(
    project: Project, flaws: list[Flaw], action: Action, option: str, report: ImportReport
) -> Project:
    if flaws := [flaw for flaw in flaws if action in flaw.actions]:
        count = counted(len(flaws), FLAW_NOUNS[flaws[0].kind] if len({flaw.kind for flaw in flaws}) == 1 else "flaw")
        report.add("corrected", f"{PAST_TENSE[action]} {count}: {flaws_text(flaws)}", option)
    return repaired(project, flaws, action)


def join_tees(project: Project, heading_ids: Collection[str], options: ImportOptions, report: ImportReport) -> Project:
    """Return the project with the ends of these headings joined to the middles of the headings that they touch."""
    headings = [project.heading_by_id[name] for name in heading_ids]
    if not headings:
        return project
    reaches = reach_of_lines(np.array([project.drawn_length(each) for each in headings]), options.tolerance).tolist()
    reach_at: dict[str, float] = {}
    for heading, reach in zip(headings, reaches, strict=True):
        for end in (heading.source, heading.target):
            reach_at[end] = min(reach, reach_at.get(end, reach))
    near = HeadingIndex(project, report).near(
        [project.crossing_by_id[end].point for end in reach_at], options.tolerance
    )
    tees = [
        (end, spot)
        for (end, reach), spots in zip(reach_at.items(), near, strict=True)
        for spot in spots
        if spot.gap <= reach
        and (other := project.heading_by_id[spot.heading]) not in project.headings_at[end]
        and 2 * reach < spot.along < project.drawn_length(other) - 2 * reach
    ]
    if not tees:
        return project
    project, made = with_crossings_at(project, [spot for _, spot in tees])
    feet = {end: spot.point for end, spot in reversed(tees)}
    crossings = tuple(placed(each, feet[each.id]) if each.id in feet else each for each in project.crossings)
    report.add("corrected", f"split headings at {counted(len(set(made)), 'place')} where others end", "tolerance")
    pairs = [(new, end) for (end, _), new in zip(tees, made, strict=True)]
    return merge_crossings(replace(project, crossings=crossings), _merge_targets(pairs))


def _joined(project: Project, flaws: list[Flaw]) -> Project:
    """Return the project with the flaws joined: near ones by merging two crossings, and others by a new heading."""
    before, loose = project, set(loose_ends(project))
    spots: list[Spot] = [spot for flaw in flaws for spot in flaw.spots]
    project, made = with_crossings_at(project, spots)
    ids, new_ids = iter(made), fresh_ids(HEADING_PREFIX, taken_work_ids(project))
    pairs, links = [], []
    for flaw in flaws:
        mover, goal = flaw.crossing or next(ids), next(ids)
        gap = flaw.spots[-1].gap
        if flaw.kind == "gap" or gap <= (NEAR if mover in loose else DEFAULT_TOLERANCE):
            pairs.append((mover, goal))
        else:
            links.append(Heading(next(new_ids), mover, goal))
    merged_into = _merge_targets(pairs)
    extended_headings: dict[str, Heading] = {}
    for end in loose & merged_into.keys():
        (heading,) = project.headings_at[end]
        goal_point = project.crossing_by_id[merged_into[end]].point
        extended_headings[heading.id] = _extended_to(
            project, extended_headings.get(heading.id, heading), end, goal_point
        )
    project = extended(with_headings(project, *extended_headings.values()), headings=tuple(links))
    guessed = _needless_guesses(before, project, pairs + [(link.source, link.target) for link in links])
    return _with_guesses_moved(merge_crossings(without_accesses(project, guessed), merged_into), merged_into)


def _merge_targets(pairs: list[tuple[str, str]]) -> dict[str, str]:
    """Return the crossing that each first of a pair ends up in, where pairs may form chains and rings."""
    into: dict[str, str] = {}

    def last(name: str) -> str:
        while name in into:
            name = into[name]
        return name

    for mover, goal in pairs:
        if last(mover) != last(goal):
            into[last(mover)] = last(goal)
    return {name: last(name) for name in into}


def _extended_to(project: Project, heading: Heading, end: str, goal: Point) -> Heading:
    """Return the heading for an end that moves to `goal`. If that is ahead but off the line, the old end is a bend."""
    line = project.line(heading)
    *_, previous, tip = line if heading.target == end else line[::-1]
    is_ahead = np.subtract(goal, tip) @ np.subtract(tip, previous) >= 0
    if is_ahead and math.dist(tip, goal) > DEFAULT_TOLERANCE and len(bends_of(np.array((previous, tip, goal)))):
        return replace(heading, via=(*heading.via, tip) if heading.target == end else (tip, *heading.via))
    return heading


def _needless_guesses(before: Project, project: Project, pairs: list[tuple[str, str]]) -> set[str]:
    """Return the guessed accesses of the parts that these pairs of crossings join to a part with a better one."""
    guessed, real = set(before.provenance.guessed_accesses if before.provenance else ()), real_accesses(before)
    if not guessed:
        return set()
    parts = sorted(parts_of(project), key=lambda part: real.isdisjoint(part.crossings))
    first_of = {name: part.crossings[0] for part in parts for name in part.crossings}
    group = _merge_targets([(first_of[one], first_of[other]) for one, other in pairs])
    served: set[str] = set()
    needless: set[str] = set()
    for part in parts:
        if (whole := group.get(part.crossings[0], part.crossings[0])) in served:
            needless |= guessed.intersection(part.crossings)
        elif not (guessed | real).isdisjoint(part.crossings):
            served.add(whole)
    return needless


def without_accesses(project: Project, names: set[str]) -> Project:
    crossings = tuple(replace(each, access=False) if each.id in names else each for each in project.crossings)
    machines = tuple(replace(each, start=None) if each.start in names else each for each in project.machines)
    return replace(project, crossings=crossings, machines=machines)


def _with_guesses_moved(project: Project, merged_into: dict[str, str]) -> Project:
    """Return the project with its guessed accesses renamed after crossings have been merged."""
    if not (provenance := project.provenance) or not provenance.guessed_accesses:
        return project
    moved = dict.fromkeys(merged_into.get(name, name) for name in provenance.guessed_accesses)
    left = tuple(name for name in moved if name in project.crossing_by_id and project.crossing_by_id[name].access)
    return with_starts_in_main_part(replace(project, provenance=replace(provenance, guessed_accesses=left)))


def _separated(project: Project, flaws: list[Flaw]) -> Project:
    """Return the project with each junction parted: its two straightest headings get a crossing of their own."""
    new_ids, crossings = fresh_ids(CROSSING_PREFIX, project.crossing_by_id), []
    changed: dict[str, Heading] = {}
    for flaw in flaws:
        first, *others = project.headings_at[flaw.crossing]
        directions = {each.id: _direction_from(project, each, flaw.crossing) for each in (first, *others)}
        crossings.append(Crossing(next(new_ids), *flaw.place))
        for each in (first, min(others, key=lambda other: float(directions[other.id] @ directions[first.id]))):
            end = "source" if each.source == flaw.crossing else "target"
            changed[each.id] = replace(changed.get(each.id, each), **{end: crossings[-1].id})
    return with_headings(extended(project, crossings=tuple(crossings)), *changed.values())


def _direction_from(project: Project, heading: Heading, end: str) -> np.ndarray:
    here, there, *_ = project.line(heading if heading.source == end else heading.turned())
    return np.asarray(np.subtract(there, here) / (math.dist(here, there) or 1))


def _dropped(project: Project, flaws: list[Flaw]) -> Project:
    names = {name for flaw in flaws for name in flaw.headings}
    ends = {end for name in names for end in (project.heading_by_id[name].source, project.heading_by_id[name].target)}
    bare = (end for end in ends - real_accesses(project) if all(each.id in names for each in project.headings_at[end]))
    return delete(project, [*(Item("heading", name) for name in names), *(Item("crossing", end) for end in bare)])


def _kept(project: Project, flaws: list[Flaw]) -> Project:
    provenance = project.provenance or Provenance()
    keys = dict.fromkeys((*provenance.kept_flaws, *(flaw.key for flaw in flaws)))
    return replace(project, provenance=replace(provenance, kept_flaws=tuple(keys)))
