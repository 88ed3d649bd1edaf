"""Makes headings of rows whose ends are settled, and changes the headings that a row only names."""

from collections import Counter
from typing import Any

from msgspec.structs import replace

from mineplanner.files.importing.tables.directory import Directory, Numbering
from mineplanner.files.importing.tables.entries import Context, Entry
from mineplanner.files.importing.tables.identity import is_reported_repeat
from mineplanner.model.edits.ids import HEADING_PREFIX, fresh_ids
from mineplanner.model.edits.references import delete
from mineplanner.model.network import Heading
from mineplanner.model.problems import Item, listed, quoted
from mineplanner.model.project import Project
from mineplanner.model.values import LONGEST_ID
from mineplanner.model.wording import counted, metres

# Dropping a link of no length would cut the mine in two, and calling it driven would open its ends at once.
NOMINAL_LENGTH = 0.1
_ATTRIBUTES = {"from": "source", "to": "target"}


def add_headings(project: Project, entries: list[Entry], context: Context) -> Project:
    directory = Directory("heading", project.headings)
    whole = _with_own_ids([entry for entry in entries if entry.table.has_ends], project, directory, context)
    changes = [entry for entry in entries if not entry.table.has_ends]
    if changes and not (whole or project.headings):
        cause = "has no columns of 'from' and 'to', so it can only change the headings of an open project"
        context.report.add("question", f"{changes[0].table.sheet.title} {cause}", "into")
        return project
    fleet = Directory("machine type", project.machine_types)
    directories = dict.fromkeys(("machine_types", "rate_factor", "cost_factor"), fleet)
    directories.update(after=directory, machine=Directory("machine", project.machines))
    headings, refused = dict(project.heading_by_id), []
    for entry in context.report.tracking([*whole, *_identified(changes, directory, context)], "Making headings"):
        name = entry.values["id"]
        _forget_left_out(entry, directory, context)
        stays = all(context.resolve(entry, field, known) for field, known in directories.items())
        if stays and _is_measured(entry, headings.get(name), project, context):
            headings[name] = replace(headings.get(name) or Heading(name, "", ""), **_attributes(entry.values))
        elif name not in headings:
            # Other rows may come after it, and deleting it mends those.
            headings[name] = Heading(name, entry.values["from"], entry.values["to"])
            refused.append(Item("heading", name))
    if changed := sum(headings[each.id] != each for each in project.headings):
        context.report.add("corrected", f"the tables change {counted(changed, 'heading')} of the project")
    gone = {item.id for item in refused}
    if waiting := [name for name, each in headings.items() if not gone.isdisjoint(each.after)]:
        context.report.add("corrected", f"{listed(waiting)} will not wait for the headings that are left out")
    project = replace(project, headings=tuple(headings.values()))
    return delete(project, refused) if refused else project


def _attributes(values: dict[str, Any]) -> dict[str, Any]:
    renamed = {_ATTRIBUTES.get(field, field): value for field, value in values.items()}
    return {name: value for name, value in renamed.items() if name in Heading.__struct_fields__}


def _with_own_ids(entries: list[Entry], project: Project, directory: Directory, context: Context) -> list[Entry]:
    """A row with no id goes by its name, or is numbered. One whose id is taken is kept, under another."""
    names = Counter(entry.values.get("name") for entry in entries)
    for values in (entry.values for entry in entries if "id" not in entry.table.columns):
        if 0 < len(name := values.get("name", "")) <= LONGEST_ID and names[name] == 1:
            values["id"] = name
    taken = {*project.heading_by_id, *(entry.values["id"] for entry in entries if "id" in entry.values)}
    fresh, numbering = fresh_ids(HEADING_PREFIX, taken), Numbering(taken)
    firsts: dict[str, Entry] = {}
    kept = []
    for entry in entries:
        label = name = entry.values.get("id") or next(fresh)
        first = firsts.setdefault(label, Entry(entry.table, entry.number, dict(entry.values)))
        if first.number != entry.number or first.table is not entry.table:
            if is_reported_repeat(entry, first, context):
                continue
            name = numbering.copy_of(label)
            cause = f"the id {quoted(label)} is taken by row {first.number}, so this heading is {quoted(name)}"
            context.report.add("corrected", f"{entry.place}: {cause}")
            label = name
        elif label in project.heading_by_id and context.same_ids == "add":
            name = numbering.copy_of(label)
        entry.values["id"] = name
        directory.add(label, name, entry.values.get("name", ""))
        kept.append(entry)
    return kept


def _identified(entries: list[Entry], directory: Directory, context: Context) -> list[Entry]:
    """An entry for each heading that a row names. A name means all that have it, such as the pieces of a drift."""
    by_heading: dict[str, Entry] = {}
    for entry in context.report.tracking(entries, "Finding headings", every=100):
        key = "id" if "id" in entry.table.columns else "name"
        if not (names := sorted(directory.matches(entry.values[key]))):
            context.resolve(entry, key, directory, is_needed=True)
            continue
        del entry.values[key]
        if contradiction := _contradiction(entry, {name: by_heading[name] for name in names if name in by_heading}):
            context.refuse(entry, contradiction)
            continue
        for name in names:
            by_heading.setdefault(name, Entry(entry.table, entry.number, {"id": name})).values.update(entry.values)
    return list(by_heading.values())


def _contradiction(entry: Entry, earlier: dict[str, Entry]) -> str:
    for name, other in earlier.items():
        for field, value in entry.values.items():
            if other.values.get(field, value) != value:
                return f"row {other.number} gives {quoted(name)} another '{field}'"
    return ""


def _forget_left_out(entry: Entry, directory: Directory, context: Context) -> None:
    """So that one bad row does not make bad rows of all that come after it."""
    labels = entry.values.get("after", ())
    if gone := [label for label in labels if label in context.left_out and not directory.matches(label)]:
        entry.values["after"] = tuple(label for label in labels if label not in gone)
        context.report.add("corrected", f"{entry.place}: it no longer waits for {listed(gone)}, which is left out")


def _is_measured(entry: Entry, old: Heading | None, project: Project, context: Context) -> bool:
    """Sees that the heading has a length, and tells whether the row stays."""
    values, report = entry.values, context.report
    is_zero = values.get("length") == 0
    if is_zero:
        del values["length"]
    if "length" in values or context.verbatim or (old and old.length and not is_zero):
        return True
    drawn = project.drawn_length(replace(old or Heading(values["id"], "", ""), **_attributes(values)))
    is_sketch = not context.sketched.isdisjoint((values.get("from"), values.get("to")))
    if drawn > 0 and not is_sketch:
        if is_zero:
            report.add("corrected", f"{entry.place}: its length is 0, so it is as long as drawn, {metres(drawn)}")
    elif not old and values["from"] == values["to"]:
        report.add("skipped", f"{entry.place}: it has no length, and ends where it starts")
        return False
    else:
        values["length"] = NOMINAL_LENGTH
        report.add("corrected", f"{entry.place}: it has no length, so it gets {metres(NOMINAL_LENGTH)} to stay a link")
    return True
