"""Makes headings and jobs from rows, and changes the existing ones that a row names."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from functools import partial
from typing import Any

from msgspec.structs import replace

from mineplanner.files.importing.lookup import CopyNumbering, IdLookup, WorkLookup
from mineplanner.files.importing.tables.cells import CellReader, split_lag, split_links
from mineplanner.files.importing.tables.entries import Context, Entry, is_reported_repeat, roadway_ends, without_repeats
from mineplanner.files.importing.tables.schema import COLUMN_KEYS
from mineplanner.files.importing.tables.units import TIME
from mineplanner.files.importing.vocabulary import GROUPS, folded
from mineplanner.model.edits.ids import HEADING_PREFIX, fresh_ids
from mineplanner.model.fields import FIELDS
from mineplanner.model.jobs import Job, Work
from mineplanner.model.network import Heading
from mineplanner.model.problems import InputError, listed, quoted
from mineplanner.model.project import Project
from mineplanner.model.values import DECIMALS, MAX_ID_LENGTH
from mineplanner.model.wording import counted, metres

# Dropping a link of no length would cut the mine in two, and calling it driven would open its ends at once.
NOMINAL_LENGTH = 0.1
_RENAMED = {column: key for key, column in COLUMN_KEYS.items()}
_PLACING = ("from", "to", "x1", "y1", "z1", "x2", "y2", "z2", "via")

# By work and field: the row that has given its value, and how many headings that row is for.
_Given = dict[tuple[str, str], tuple[Entry, int]]


def add_work(
    project: Project, headings: list[Entry], jobs: list[Entry], crossings: IdLookup, context: Context
) -> Project:
    """Return the project with the rows' headings and jobs. The rows' `from` and `to` must be crossings' ids by now."""
    roadways = roadway_ends(project) if context.same_ids == "update" and not context.verbatim else {}
    changes = [entry for entry in headings if not entry.table.has_ends or _is_split_since(entry, project, roadways)]
    if changes and len(changes) == len(headings) and not (project.work_by_id or jobs):
        cause = "has no columns of 'from' and 'to', so it can only change the headings of an open project"
        context.report.add("question", f"{changes[0].table.sheet.title} {cause}", "into")
        return project
    for entry in changes:
        entry.values = {
            field: value for field, value in entry.values.items() if not (entry.table.has_ends and field in _PLACING)
        }
    work, changing = _WorkBuilder(project, crossings, context), set(map(id, changes))
    whole = work.name_headings([entry for entry in headings if id(entry) not in changing])
    jobs = work.name_jobs(jobs, {entry.values["id"] for entry in whole})
    for entry in context.report.tracking([*whole, *jobs], "Making headings"):
        work.make(entry)
    work.change(changes)
    return work.build(len(whole))


def _is_split_since(entry: Entry, project: Project, roadways: dict[str, set[str]]) -> bool:
    """Return whether the row is of a roadway that the project has in pieces, which it then only changes."""
    label, ends = entry.values.get("id", ""), {entry.values["from"], entry.values["to"]}
    piece = project.heading_by_id.get(label)
    return ends <= roadways.get(label, set()) and not (piece and ends == {piece.source, piece.target})


class _WorkBuilder:
    def __init__(self, project: Project, crossings: IdLookup, context: Context) -> None:
        self._project, self._context = project, context
        self._by_id: dict[str, Work] = dict(project.work_by_id)
        self._work = WorkLookup(self._by_id.values())
        lookups: dict[str | None, IdLookup] = {
            "machine type": IdLookup("machine type", project.machine_types),
            "machine": IdLookup("machine", project.machines),
            "resource": IdLookup("resource", project.resources),
            "crossing": crossings,
        }
        specs = (*FIELDS["heading"], *FIELDS["job"])
        named = {spec.key: "machine type" if spec.kind == "factor" else spec.names for spec in specs}
        # For each field that names items other than work, where to look them up.
        self._lookups = {key: lookups[kind] for key, kind in named.items() if kind in lookups}
        # The ids that several rows have, which are not the pieces of one roadway.
        self._shared_ids: set[str] = set()
        self._nominal: list[Entry] = []

    def name_headings(self, entries: list[Entry]) -> list[Entry]:
        """Give each row an id: its own, its name or a number, with a suffix if that is taken. Return the rows kept."""
        names = Counter(entry.values.get("name") for entry in entries)
        for values in (entry.values for entry in entries if "id" not in entry.table.columns):
            if 0 < len(name := values.get("name", "")) <= MAX_ID_LENGTH and names[name] == 1:
                values["id"] = name
        taken = {*self._by_id, *(entry.values["id"] for entry in entries if "id" in entry.values)}
        fresh, numbering = fresh_ids(HEADING_PREFIX, taken), CopyNumbering(taken)
        by_label: dict[str, list[Entry]] = defaultdict(list)
        kept = []
        for entry in entries:
            label = entry.values["id"] = entry.values.get("id") or next(fresh)
            if not (by_label[label] and is_reported_repeat(entry, by_label[label][0], self._context)):
                by_label[label].append(entry)
                kept.append(entry)
        for label, rows in by_label.items():
            self._name_rows(label, rows, numbering)
        return kept

    def name_jobs(self, entries: list[Entry], new_headings: set[str]) -> list[Entry]:
        for entry in entries:
            entry.values.setdefault("id", entry.values.get("name", "")[:MAX_ID_LENGTH])
        kept = []
        for entry in without_repeats(entries, self._context):
            name = entry.values["id"]
            if name in new_headings or name in self._project.heading_by_id:
                del entry.values["id"]  # what comes after that id means the heading
                self._context.refuse(entry, f"{quoted(name)} is the id of a heading; a job needs another")
            elif "days" not in entry.values and name not in self._by_id:
                self._context.refuse(entry, f"{entry.header('days')} is empty; a milestone takes 0")
            else:
                self._work.add_work(name, name, entry.values.get("name", ""), "", _scope(entry))
                kept.append(entry)
        return kept

    def make(self, entry: Entry) -> None:
        name = entry.values["id"]
        old = self._by_id.get(name)
        if self._resolve(entry, [name]) and (entry.table.kind == "jobs" or self._ensure_length(entry, old)):
            blank = Job(name, 0.0) if entry.table.kind == "jobs" else Heading(name, "", "")
            self._by_id[name] = _updated(old or blank, entry.values)

    def change(self, entries: list[Entry]) -> None:
        """Apply rows to existing work.

        A roadway's row holds for each piece, except in what that piece's own row says.
        """
        rows = [(entry, names) for entry in entries if (names := self._meant_by(entry))]
        rows.sort(key=lambda row: len(row[1]))
        given: _Given = {}
        for entry, names in self._context.report.tracking(rows, "Finding headings"):
            if not self._resolve(entry, names) or self._is_refused(entry, names, given):
                continue
            for name, values in zip(names, self._values_per_piece(entry.values, names, given), strict=True):
                old = self._by_id[name]
                if values.get("length") != 0 or self._ensure_length(Entry(entry.table, entry.number, values), old):
                    self._by_id[name] = _updated(old, values)
                given |= {(name, field): (entry, len(names)) for field in values if field != "attributes"}

    def build(self, rows_of_headings: int) -> Project:
        project, report = self._project, self._context.report
        if len(self._nominal) > rows_of_headings / 2 > 0:
            cause = "its headings have no lengths, and their ends no coordinates that lie apart"
            raise InputError(
                f"{cause}; add a column of lengths, or the coordinates", self._nominal[0].table.sheet.title
            )
        if changed := sum(self._by_id[name] != each for name, each in project.work_by_id.items()):
            report.add("corrected", f"the tables change {counted(changed, 'heading')} of the project")
        if waiting := [each for each in self._by_id.values() if any(name not in self._by_id for name in each.after)]:
            report.add(
                "corrected", f"{listed(each.id for each in waiting)} will not wait for the work that is left out"
            )
        for each in waiting:
            self._by_id[each.id] = _updated(each, {"after": [name for name in each.after if name in self._by_id]})
        works = self._by_id.values()
        headings = tuple(each for each in works if isinstance(each, Heading))
        return replace(project, headings=headings, jobs=tuple(each for each in works if isinstance(each, Job)))

    def _name_rows(self, label: str, rows: list[Entry], numbering: CopyNumbering) -> None:
        first, report = rows[0], self._context.report
        is_roadway = len(rows) > 1 and _are_pieces(rows)
        is_taken = label in self._project.job_by_id or (label in self._by_id and self._context.same_ids == "add")
        for entry in rows:
            name = entry.values["id"] = numbering.copy_of(label) if is_taken or entry is not first else label
            if is_roadway:
                entry.values.setdefault("roadway", first.values["id"])
            if entry is not first:
                self._shared_ids |= set() if is_roadway else {label}
                cause = f"the id {quoted(label)} is taken by row {first.number}, so this heading is {quoted(name)}"
                report.add("corrected", f"{entry.place}: {cause}{', a piece of the same roadway' * is_roadway}")
            known_as, values = label if entry is first else name, entry.values
            self._work.add_work(known_as, name, values.get("name", ""), values.get("roadway", ""), _scope(entry))

    def _meant_by(self, entry: Entry) -> list[str]:
        key = "id" if "id" in entry.table.columns else "name"
        try:
            names = self._all_meant(entry.values.pop(key), entry)
        except ValueError as error:
            self._context.refuse(entry, f"{entry.header(key)} {error}")
            return []
        return [name for name in names if name in self._by_id]

    def _all_meant(self, label: str, entry: Entry) -> list[str]:
        if self._context.verbatim and (entry.table.has_ends or entry.table.kind == "jobs"):
            return [self._work.require(label)]
        if label in self._shared_ids and not self._work.namesake_in(label, _scope(entry)):
            raise ValueError(f"names {quoted(label)}, which is the id of several rows")
        return self._work.all_meant(label, _scope(entry))

    def _resolve(self, entry: Entry, own: list[str]) -> bool:
        """Turn all that the row names into ids. Return whether it stays."""
        if entry.values.get("late_cost") == 0 and not self._context.verbatim:
            del entry.values["late_cost"]  # 0 stands for none, and must not make the date free to miss
        named = [(field, known) for field, known in self._lookups.items() if field in entry.values]
        stays = all(self._context.resolve(entry, field, known) for field, known in named)
        try:
            if entry.values.keys() & {"after", "lags"}:
                self._resolve_links(entry, own)
        except ValueError as error:
            field = "after" if "after" in entry.values else "lags"
            entry.values.pop("lags", None)
            return self._context.refuse(entry, f"{entry.header(field)} {error}", field) and stays
        return stays

    def _resolve_links(self, entry: Entry, own: list[str]) -> None:
        """Turn `after` and `lags` into ids. Without `after`, the lags hold for the links that the work has already."""
        values, given = entry.values, entry.values.pop("lags", {})
        if "after" in values:
            links = dict(self._links(entry, own))
            is_as_exported = self._context.verbatim and set(values["after"]) == set(links)
            values["after"] = values["after"] if is_as_exported else tuple(links)
        else:
            links = dict.fromkeys(self._by_id[own[0]].after if own[0] in self._by_id else (), 0.0)
        if isinstance(given, dict):
            lags = {name: lag for label, lag in given.items() for name in self._all_meant(label, entry)}
        else:
            lags = dict.fromkeys(links, given) if given else {}
        if (given and not links) or lags.keys() - links.keys():
            raise ValueError("has a lag behind work that the row does not come after")
        if lags := lags | {name: lag for name, lag in links.items() if lag}:
            values["lags"] = lags

    def _links(self, entry: Entry, own: list[str]) -> Iterator[tuple[str, float]]:
        """Yield the id of all the work that the row comes after, with the lag that is written beside it."""
        context, knows = self._context, self._work.knows
        days = CellReader(TIME, days_in=partial(context.settings.days_in, subject=f"{entry.table.sheet.title}: a lag"))
        for text in (part for item in entry.values["after"] for part in split_links(item, knows)):
            label, lag = split_lag(text, knows, days)
            if label in context.left_out and not knows(label):  # or one bad row would spoil all that come after it
                cause = f"it no longer waits for {quoted(label)}, which is left out"
                context.report.add("corrected", f"{entry.place}: {cause}")
                continue
            names = self._all_meant(label, entry)
            # A piece that comes after its own roadway's id comes after that one piece.
            is_own_roadway = len(names) > 1 and not set(names).isdisjoint(own)
            yield from ((name, lag) for name in ([self._work.require(label)] if is_own_roadway else names))

    def _is_refused(self, entry: Entry, names: list[str], given: _Given) -> bool:
        for name, field in ((name, field) for name in names for field in entry.values):
            other, breadth = given.get((name, field), (entry, 0))
            if breadth == len(names) and other.values[field] != entry.values[field]:
                cause = f"row {other.number} gives {quoted(name)} another '{field}'"
            elif isinstance(self._by_id[name], Job) and field not in (*Job.__struct_fields__, "driven"):
                cause = f"{quoted(name)} is a job, which has no '{field}'"
            elif field == "via" and len(names) > 1:
                cause = f"it gives one line of bends for {counted(len(names), 'heading')}"
            else:
                continue
            return not self._context.refuse(entry, cause)
        return False

    def _values_per_piece(self, values: dict[str, Any], names: list[str], given: _Given) -> list[dict[str, Any]]:
        """Return the values that a row gives each piece. Pieces without their own share its length and its tonnes."""
        if len(names) == 1:
            return [dict(values)]
        parts = [{field: values[field] for field in values if (name, field) not in given} for name in names]
        resources = self._project.resource_by_id
        for field in values.keys() & {"length", "uses"}:
            sharing = [(part, self._length_of(name)) for name, part in zip(names, parts, strict=True) if field in part]
            total = sum(size for _, size in sharing)
            for part, size in sharing:
                if field == "length":
                    part[field] = round(values[field] * size / total, DECIMALS)
                else:
                    uses = values[field].items()
                    part[field] = {key: use * size / total if resources[key].per_day else use for key, use in uses}
        return parts

    def _length_of(self, name: str) -> float:
        work = self._by_id[name]
        return (work.length or self._project.drawn_length(work) if isinstance(work, Heading) else 0.0) or NOMINAL_LENGTH

    def _ensure_length(self, entry: Entry, old: Work | None) -> bool:
        """Make sure that the heading has a length, and return whether the row stays."""
        values, context = entry.values, self._context
        is_zero = values.get("length") == 0
        if is_zero:
            del values["length"]
        if "length" in values or context.verbatim:
            return True
        heading = _updated(old or Heading("", "", ""), values)
        if not isinstance(heading, Heading) or (heading.length and not is_zero):
            return True
        drawn = self._project.drawn_length(heading)
        if drawn > 0 and context.sketched.isdisjoint((heading.source, heading.target)):
            if is_zero:
                cause = f"its length is 0, so it is as long as drawn, {metres(drawn)}"
                context.report.add("corrected", f"{entry.place}: {cause}")
            return True
        self._nominal.append(entry)
        if not old and heading.source == heading.target:
            context.report.add("skipped", f"{entry.place}: it has no length, and ends where it starts")
            return False
        values["length"] = NOMINAL_LENGTH
        cause = f"it has no length, so it gets {metres(NOMINAL_LENGTH)} to stay a link"
        context.report.add("corrected", f"{entry.place}: {cause}")
        return True


def _updated(work: Work, values: dict[str, Any]) -> Work:
    """Return the work with these values. Attributes and uses add to its own, and a lag goes when its link does."""
    renamed = {**_RENAMED, "driven": "done"} if isinstance(work, Job) else _RENAMED
    changes = {renamed.get(field, field): value for field, value in values.items()}
    changes = {field: value for field, value in changes.items() if field in work.__struct_fields__}
    for field in changes.keys() & {"attributes", "uses"}:
        changes[field] = getattr(work, field) | changes[field]
    if "after" in changes:
        changes["after"] = tuple(changes["after"])
        changes.setdefault("lags", {name: lag for name, lag in work.lags.items() if name in changes["after"]})
    return replace(work, **changes)


def _scope(entry: Entry) -> dict[str, str]:
    """Return what may tell the row from others of the same id: its sheet, and then its level or the like."""
    attributes = entry.values.get("attributes", {})
    groups = {name: text for name, text in attributes.items() if any(word in folded(name) for word in GROUPS)}
    return {"": entry.table.sheet.title, **groups}


def _are_pieces(rows: list[Entry]) -> bool:
    """Return whether rows of one id continue one another, on one level."""
    ends = {rows[0].values["from"], rows[0].values["to"]}
    for entry in rows[1:]:
        own = {entry.values["from"], entry.values["to"]}
        if ends.isdisjoint(own) or _scope(entry) != _scope(rows[0]):
            return False
        ends |= own
    return True
