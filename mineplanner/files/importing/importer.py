"""Builds a project from files. The window's preview, the command and the API all come through here."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from mineplanner.files.importing.completion import complete, finish
from mineplanner.files.importing.drawings.builder import add_drawings
from mineplanner.files.importing.encoding import ENCODINGS
from mineplanner.files.importing.flaws import Flaw, find_flaws, flaws_text
from mineplanner.files.importing.formats import FileContents, read_files
from mineplanner.files.importing.import_report import ImportReport
from mineplanner.files.importing.options import ImportOptions
from mineplanner.files.importing.planning_fields import with_planning_fields
from mineplanner.files.importing.revision import places_kept_apart, revised
from mineplanner.files.importing.tables.builder import add_tables
from mineplanner.files.importing.tables.point_strings import drawings_in
from mineplanner.files.importing.tables.recognition import recognise
from mineplanner.files.project_file import validated
from mineplanner.model.problems import InputError, grouped, listed
from mineplanner.model.project import Project
from mineplanner.model.readiness import require_plannable
from mineplanner.model.schedule import Schedule
from mineplanner.model.wording import counted

MAX_PROBLEMS_NOTED = 20


class Preview(NamedTuple):
    """The result of an import. While the report has obstacles, the project is only for display, or is None."""

    project: Project | None
    report: ImportReport
    flaws: Sequence[Flaw] = ()

    @property
    def ready_project(self) -> Project | None:
        return None if self.report.obstacles else self.project


class Importer:
    """Reads its files once, and builds a project from them for each set of options."""

    def __init__(self, paths: Sequence[Path]) -> None:
        self.paths = list(paths)
        self._read: tuple[str | None, FileContents] | None = None

    def preview(
        self,
        options: ImportOptions,
        into: Project | None = None,
        report: ImportReport | None = None,
        plan: Schedule | None = None,
    ) -> Preview:
        """Return the project that these options give, merged `into` another if one is given.

        Bad input ends up in the report, and cancelling raises `CancelledError`. `plan` is the plan of `into`, where
        that is not the one saved last.
        """
        plan = plan or (into.plans[-1].schedule if into and into.plans else None)
        report = report or ImportReport()
        try:
            project = _build(self._contents(options.encoding, report), options, into, plan, report)
            return Preview(project, report, _report_flaws(project, into, options, report) if project else ())
        except InputError as error:
            names = ", ".join(path.name for path in self.paths)
            for line in str(InputError(error.problems, error.source or names)).splitlines():
                report.add("error", line)
            return Preview(None, report)

    def _contents(self, encoding: str | None, report: ImportReport) -> FileContents:
        if encoding:  # so that a wrong one can be taken back
            report.choices["encoding"] = encoding
        if self._read is None or self._read[0] != encoding:
            self._read = (encoding, read_files(self.paths, encoding, report))
        return self._read[1]


def _build(
    contents: FileContents, options: ImportOptions, into: Project | None, plan: Schedule | None, report: ImportReport
) -> Project | None:
    for path, encoding in contents.encodings.items():
        report.choices["encoding"] = encoding
        if not options.encoding:
            report.add("guessed", f"{path.name} is text in {ENCODINGS.get(encoding, encoding)}", "encoding")
    tables = recognise(contents.sheets, options, report)
    drawings = [] if report.obstacles else [*contents.drawings, *drawings_in(tables, options, report)]
    tables = [table for table in tables if table.kind != "points"]
    if report.obstacles:
        return None
    # Our own export is a whole project, and comes back as it left, even half drawn.
    is_whole = into is None and any(table.kind == "project" for table in tables)
    project = into or Project(name="" if is_whole else contents.paths[0].stem.encode(errors="replace").decode())
    if options.revise and not (project.headings and drawings):
        raise InputError("a revised design needs a drawing, and a project with headings to revise (--into)")
    if options.revise:
        old = None if options.crossings == "join" else project
        apart = places_kept_apart(old, report) if old else []
        design = add_drawings(Project(provenance=project.provenance), drawings, options, report, apart, old)
        project = project if report.obstacles else revised(project, design, plan, report)
    elif drawings:
        project = add_drawings(project, drawings, options, report)
    project = with_planning_fields(project, drawings, options, report)
    if tables and not report.obstacles:
        project = add_tables(project, tables, replace(options, units=None) if drawings else options, report)
    if report.obstacles and not project.headings:
        return None
    if not is_whole:
        project = complete(project, into or Project(), options, report)
    report.progress(1, "Checking")
    return validated(finish(project, into, options, report, is_whole=is_whole))


def _report_flaws(project: Project, into: Project | None, options: ImportOptions, report: ImportReport) -> list[Flaw]:
    """Return the flaws of a network that the import has added to, and report what has to be mended."""
    is_added_to = options.revise or not into or project.heading_by_id.keys() != into.heading_by_id.keys()
    flaws = find_flaws(project, report, junctions=report.junctions) if is_added_to or options.repairs else []
    if junctions := [flaw.crossing for flaw in flaws if flaw.kind == "junction"]:
        text = f"joined lines where they cross, at {counted(len(junctions), 'place')}: {listed(junctions)}"
        report.add("corrected", text, "crossings")
    # Where lengths are typed, the picture may be only a sketch.
    gaps = [each for each in flaws if each.kind == "gap" and not project.headings_at[each.crossing][0].length]
    if gaps:
        report.choices["close_gaps"] = options.close_gaps
        report.add("warning", f"{counted(len(gaps), 'gap')} still open: {flaws_text(gaps)}", "close_gaps")
    try:
        require_plannable(project)
    except InputError as error:
        for problem in grouped(list(error.problems))[:MAX_PROBLEMS_NOTED]:
            report.add("warning", f"to mend before planning: {problem}")
    return flaws
