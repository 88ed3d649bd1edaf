"""Gives an imported mine what it lacks to be planned at once: accesses, a fleet, a calendar and a currency."""

import datetime as dt
import re

from msgspec.structs import replace

from mineplanner.files.importing.import_report import ImportReport
from mineplanner.files.importing.lookup import IdLookup
from mineplanner.files.importing.options import ImportOptions, TableOptions
from mineplanner.files.importing.repairs import with_chosen_repairs, without_accesses
from mineplanner.files.importing.tables.cells import chosen_workdays
from mineplanner.files.importing.topology import Part, parts_of, real_accesses, with_starts_in_main_part
from mineplanner.model.calendar import Calendar
from mineplanner.model.edits.references import delete
from mineplanner.model.fleet import DEFAULT_TYPES, Machine, default_machines
from mineplanner.model.integrity import dates_in
from mineplanner.model.network import Crossing
from mineplanner.model.plausibility import find_doubts, with_warnings
from mineplanner.model.problems import InputError, Item, listed, quoted
from mineplanner.model.project import Project, Provenance
from mineplanner.model.wording import counted, date_text, metres

ACCESS_WORDS = re.compile(
    r"\b(shaft|portal|adit|collar|entrance|surface|szyb|sztolnia|wlot|schacht|mundloch|pique|pozo|bocamina|entrada)"
    "|[立竖斜主副]井|井口|平硐",
    re.IGNORECASE,
)
MAX_PARTS_NOTED = 6

# The choice that most likely mends each doubt.
_OPTION_FOR_DOUBT = {
    "size": "units",
    "lengths": "column_units",
    "rates": "column_units",
    "costs": "column_units",
    "dates": "start",
}


def complete(project: Project, before: Project, options: ImportOptions, report: ImportReport) -> Project:
    """Return the project with its chosen repairs, accesses and a fleet.

    `before` is the project that was merged into. What it had is left as it was, except for repairs.
    """
    if not project.headings and not project.jobs:
        raise InputError("there is no heading to import")
    project = with_chosen_repairs(_with_chosen_accesses(project, options), options, report)
    parts = parts_of(project)
    new = [part for part in parts if options.revise or not all(name in before.heading_by_id for name in part.headings)]
    if new:
        report.choices["access"] = options.access
        project, new = _handle_unconnected(project, before, parts, new, options, report)
        project = _with_guessed_accesses(project, new, report)
    project = with_fleet(project, report)
    started = with_starts_in_main_part(project)
    if moved := [after for was, after in zip(project.machines, started.machines, strict=True) if was != after]:
        text = f"{listed(each.id for each in moved)} will start at {quoted(moved[0].start or '')}"
        report.add("guessed", text, "access")
    return started


def with_fleet(project: Project, report: ImportReport) -> Project:
    """Return the project with one machine of each type, if it has no machines."""
    if project.machines:
        return project
    types = project.machine_types or DEFAULT_TYPES
    machines = default_machines(None)
    if types != DEFAULT_TYPES:
        machines = tuple(Machine(f"M{number}", kind.id) for number, kind in enumerate(types, start=1))
    fleet = ", ".join(f"{machine.id} ({machine.type})" for machine in machines)
    rates = "" if project.machine_types else ", at typical rates and costs"
    report.add("guessed", f"a default fleet{rates}: {fleet}")
    return replace(project, machine_types=types, machines=machines)


def _with_chosen_accesses(project: Project, options: ImportOptions) -> Project:
    """Return the project with the accesses that the user names, in place of any that were guessed."""
    if not options.access:
        return project
    crossings = IdLookup("crossing", project.crossings)
    try:
        chosen = {crossings.require(label) for label in options.access}
    except ValueError as error:
        raise InputError(f"the access {error}") from None
    if provenance := project.provenance:
        project = without_accesses(project, set(provenance.guessed_accesses) - chosen)
        project = replace(project, provenance=replace(provenance, guessed_accesses=()))
    return _with_accesses(project, chosen)


def _handle_unconnected(
    project: Project, before: Project, parts: list[Part], new: list[Part], options: ImportOptions, report: ImportReport
) -> tuple[Project, list[Part]]:
    """Report the new parts that are not connected, or leave them out. Return the project and its new parts."""
    alone = [part for part in new if not any(name in before.crossing_by_id for name in part.crossings)]
    alone = alone if before.headings else [part for part in alone if part is not parts[0]]
    if not alone:
        return project, new
    report.choices["largest_part"] = options.largest_part
    if not options.largest_part:
        sizes = "; ".join(map(_size_text, parts[:MAX_PARTS_NOTED])) + ("; …" if len(parts) > MAX_PARTS_NOTED else "")
        report.add("warning", f"the mine is in {len(parts):,} unconnected parts: {sizes}", "largest_part")
        return project, new
    total = Part([], [name for part in alone for name in part.headings], sum(part.metres for part in alone))
    text = f"{counted(len(alone), 'unconnected part')}: {_size_text(total)} ({listed(total.headings)})"
    report.add("skipped", text, "largest_part")
    gone = {name for part in alone for name in part.crossings}
    kept = [part for part in new if part.crossings[0] not in gone]
    return delete(project, (Item("crossing", name) for name in gone)), kept


def _size_text(part: Part) -> str:
    return f"{counted(len(part.headings), 'heading')}, {metres(part.metres)}"


def _with_guessed_accesses(project: Project, parts: list[Part], report: ImportReport) -> Project:
    """Return the project with an access guessed for each part, unless the mine has a real access.

    In a mine with one, a part that it does not lead to has more likely lost its link.
    """
    if real_accesses(project):
        return project
    has_access = any(crossing.access for crossing in project.crossings)
    closed = [part for part in parts if not has_access or project.open_at_start.isdisjoint(part.crossings)]
    if not (guesses := [_likeliest_access(project, part) for part in closed]):
        return project
    first, *others = guesses
    whose = f" to the part of {_size_text(closed[0])}" if len(parts) > 1 else ""
    report.add("guessed", f"the access{whose} is {quoted(first.id)}, {_reason_for_guess(project, first)}", "access")
    if others:
        text = f"{counted(len(others), 'more part')} got an access too: {listed(each.id for each in others)}"
        report.add("guessed", text, "access")
    provenance, names = project.provenance or Provenance(), [crossing.id for crossing in guesses]
    provenance = replace(provenance, guessed_accesses=tuple(dict.fromkeys((*provenance.guessed_accesses, *names))))
    return replace(_with_accesses(project, set(names)), provenance=provenance)


def _likeliest_access(project: Project, part: Part) -> Crossing:
    def likelihood(crossing: Crossing) -> tuple[object, ...]:
        headings = project.headings_at[crossing.id]
        may_start = any(each.driven or (crossing.id in each.starting_ends and not each.after) for each in headings)
        is_open = crossing.id in project.open_at_start
        return (may_start, is_open, *_named_like_access(project, crossing), crossing.z, len(headings) == 1)

    return max((project.crossing_by_id[name] for name in part.crossings), key=likelihood)


def _named_like_access(project: Project, crossing: Crossing) -> tuple[bool, bool]:
    """Return whether the crossing is named like an access, and whether it is the top of a heading that is."""
    first, *others = project.headings_at[crossing.id]
    is_named = ACCESS_WORDS.search(f"{crossing.id} {crossing.name}")
    is_top = not others and crossing.z >= project.crossing_by_id[first.other_end(crossing.id)].z
    return bool(is_named), is_top and bool(ACCESS_WORDS.search(first.label))


def _reason_for_guess(project: Project, crossing: Crossing) -> str:
    is_named, is_top_of_named = _named_like_access(project, crossing)
    first = project.headings_at[crossing.id][0]
    if is_named or is_top_of_named:
        return "by its name" if is_named else f"the end of {quoted(first.label)}"
    return f"at a height of {metres(crossing.z)}" if crossing.z else f"an end of {quoted(first.label)}"


def _with_accesses(project: Project, names: set[str]) -> Project:
    marked = tuple(replace(each, access=True) if each.id in names else each for each in project.crossings)
    return replace(project, crossings=marked)


def finish(
    project: Project, before: Project | None, options: TableOptions, report: ImportReport, *, is_whole: bool
) -> Project:
    """Return the project with its calendar and currency, and with a warning for each new implausible figure.

    What was implausible `before` a merge is the user's own, or has been dismissed. A project that `is_whole`, from our
    own export, comes back as it left.
    """
    project = with_currency(with_calendar(project, options, report), options, report)
    if report.obstacles:
        return project
    known = {doubt.kind for doubt in find_doubts(before)} if before else set()
    doubts = [doubt for doubt in find_doubts(project) if doubt.kind not in known]
    for doubt in doubts:
        report.add("warning", doubt.text, _OPTION_FOR_DOUBT.get(doubt.kind, ""))
    return project if is_whole else with_warnings(project, doubts)


def with_currency(project: Project, options: TableOptions, report: ImportReport) -> Project:
    currency = report.choices["currency"] = options.currency or project.currency or None
    return replace(project, currency=currency or "")


def with_calendar(project: Project, options: TableOptions, report: ImportReport) -> Project:
    """Offer a calendar to a project that has none. Where it has dates, ask for one: only the user knows its start."""
    if project.calendar:
        has_other_days = options.workdays and set(chosen_workdays(options)) != set(project.calendar.workdays)
        if has_other_days or options.start not in (None, project.calendar.start):
            kept = f"the project keeps its own calendar, from {date_text(project.calendar.start)}"
            report.add("warning", kept, "start")
        return project
    dates = sorted(day for *_, day in dates_in(project))
    report.choices["start"] = options.start
    report.choices.setdefault("workdays", options.workdays or "mon-sun")
    if options.start:
        if not options.workdays:
            text = f"work goes on every day of the week from {date_text(options.start)}, with no holidays"
            report.add("guessed", text, "workdays")
        if early := sum(day < options.start for day in dates):
            report.add("warning", f"{counted(early, 'date')} before the start will count as time 0", "start")
    elif dates or "date_order" in report.choices:
        earliest = f", the first on {date_text(dates[0])}" if dates and "date_order" not in report.choices else ""
        report.add("question", f"there are dates in the tables{earliest}: on which day does the work start?", "start")
    else:
        return project
    start = options.start or (dates[len(dates) // 2] if dates else dt.date.today())
    return replace(project, calendar=Calendar(start, chosen_workdays(options)))
