"""From files to a project: read, build, complete. The window's preview and the command both come through here."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from mineplanner.files.importing.completion import complete
from mineplanner.files.importing.drawings.network import add_drawings
from mineplanner.files.importing.options import ImportOptions
from mineplanner.files.importing.report import Report
from mineplanner.files.importing.sources import Sources, read_sources
from mineplanner.files.importing.tables.project import add_tables
from mineplanner.files.importing.tables.recognition import recognise
from mineplanner.files.importing.text import ENCODINGS
from mineplanner.files.project_file import validated
from mineplanner.model.problems import InputError, errors_among
from mineplanner.model.project import Project
from mineplanner.model.readiness import find_problems

MOST_PROBLEMS_NOTED = 20


class Preview(NamedTuple):
    """While the report has obstacles, the project is only for looking at, or is None."""

    project: Project | None
    report: Report

    @property
    def ready_project(self) -> Project | None:
        return None if self.report.obstacles else self.project


class Importer:
    """Reads its files once, and builds a project from them for each set of choices."""

    def __init__(self, paths: Sequence[Path]) -> None:
        self.paths = list(paths)
        self._read: tuple[str | None, Sources] | None = None

    def preview(self, options: ImportOptions, into: Project | None = None, report: Report | None = None) -> Preview:
        """Bad input ends up in the report. Raises `CancelledError` if the report is told to stop."""
        report = report or Report()
        try:
            return Preview(_build(self._sources(options.encoding, report), options, into, report), report)
        except InputError as error:
            names = ", ".join(path.name for path in self.paths)
            for line in str(InputError(error.problems, error.source or names)).splitlines():
                report.add("error", line)
            return Preview(None, report)

    def _sources(self, encoding: str | None, report: Report) -> Sources:
        if encoding:  # so that a wrong one can be taken back
            report.choices["encoding"] = encoding
        if self._read is None or self._read[0] != encoding:
            self._read = (encoding, read_sources(self.paths, encoding, report))
        return self._read[1]


def _build(sources: Sources, options: ImportOptions, into: Project | None, report: Report) -> Project | None:
    for path, encoding in sources.encodings.items():
        report.choices["encoding"] = encoding
        if not options.encoding:
            report.add("guessed", f"{path.name} is text in {ENCODINGS.get(encoding, encoding)}", "encoding")
    tables = recognise(sources.sheets, options, report)
    if report.obstacles:
        return None
    # Our own export is a whole project, and comes back as it left, even half drawn.
    is_whole = into is None and any(table.kind == "project" for table in tables)
    project = into or Project(name="" if is_whole else sources.paths[0].stem.encode(errors="replace").decode())
    if sources.drawings:
        project = add_drawings(project, sources.drawings, options, report)
    if tables:
        project = add_tables(project, tables, replace(options, units=None) if sources.drawings else options, report)
    if report.obstacles and not project.headings:
        return None
    if not is_whole:
        project = complete(project, into or Project(), options, report)
    report.progress(1, "Checking")
    project = validated(project)
    for problem in errors_among(find_problems(project))[:MOST_PROBLEMS_NOTED]:
        report.add("warning", f"to mend before planning: {problem}")
    return project
