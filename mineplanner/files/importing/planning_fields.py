"""Reads the fields of GIS features that are about planning, such as `due` or `after`, as a table of them is read."""

import re
from collections.abc import Sequence
from dataclasses import replace

from msgspec.structs import replace as replace_fields

from mineplanner.files.importing.drawings.drawing import Drawing
from mineplanner.files.importing.import_report import ImportReport
from mineplanner.files.importing.options import ImportOptions
from mineplanner.files.importing.tables.builder import add_tables
from mineplanner.files.importing.tables.headers import blocks_in
from mineplanner.files.importing.tables.recognition import recognise
from mineplanner.files.importing.tables.schema import TABLE_FIELDS
from mineplanner.files.importing.tables.sheets import Cell, Row, Sheet
from mineplanner.files.importing.vocabulary import DONE, folded, words
from mineplanner.model.plausibility import with_warnings
from mineplanner.model.problems import listed
from mineplanner.model.project import ImportDoubt, Project

# The lines give a heading's identity and geometry. In an exported plan, `machine` is no pin but only the driver.
_NOT_PLANNING = words("id name from to x1 y1 z1 x2 y2 z2 length line via roadway machine uses attributes")
_NUMBER = re.compile(r"-?[0-9]+\.[0-9]+")


def with_planning_fields(
    project: Project, drawings: Sequence[Drawing], options: ImportOptions, report: ImportReport
) -> Project:
    """Return the project with its attributes about planning read as fields.

    If reading them raises a question, they stay attributes, and the project keeps a warning.
    """
    names = {
        name for key, field in TABLE_FIELDS["headings"].items() if key not in _NOT_PLANNING for name in field.names
    }
    present = dict.fromkeys(key for each in drawings for line in each.lines for key, _ in line.label.attributes)
    keys = [key for key in present if not names.isdisjoint(_names_of(key)) or _tells_what_is_driven(project, key)]
    headings = [heading for heading in project.headings if not heading.attributes.keys().isdisjoint(keys)]
    if not headings:
        return project
    cells: list[list[Cell]] = [["id", *keys]]
    cells += ([each.id, *(_cell(each.attributes.get(key, "")) for key in keys)] for each in headings)
    sheet = Sheet(drawings[0].path, "fields", [Row(number, row) for number, row in enumerate(cells, start=1)])
    bare = (
        replace_fields(each, attributes={key: text for key, text in each.attributes.items() if key not in keys})
        for each in project.headings
    )
    trial, options = (
        ImportReport(report.on_progress, report.cancel),
        replace(options, units=None, sheets={}, columns={}),
    )
    planned = add_tables(
        replace_fields(project, headings=tuple(bare)), recognise([sheet], options, trial), options, trial
    )
    report.choices.update(trial.choices)
    report.offers.update(trial.offers)
    if trial.obstacles:
        first = trial.obstacles[0]
        text = f"the fields {listed(keys)} are kept only as attributes: {first.text}"
        report.add("warning", text, first.option)
        return with_warnings(project, [ImportDoubt("fields", text)])
    report.notes += [note for note in trial.notes if note.option not in ("sheets", "columns")]
    report.add("guessed", f"the fields {listed(keys)} are about planning, and are read as a table's columns are")
    return planned


def _tells_what_is_driven(project: Project, key: str) -> bool:
    """Return whether a field such as `status` says of some heading that it exists already."""
    values = (folded(heading.attributes.get(key, "")) for heading in project.headings)
    return any(name in TABLE_FIELDS["headings"]["driven"].weak for name in _names_of(key)) and any(
        each in DONE for each in values
    )


def _names_of(key: str) -> tuple[str, ...]:
    """Return the ways to read a field's name as a header, with its unit and without."""
    return blocks_in([Row(1, [key])], (), 0)[0].headers[0].names


def _cell(text: str) -> Cell:
    """Return a field's text as a cell. Its numbers have a decimal point, whatever the computer's language."""
    return float(text) if _NUMBER.fullmatch(text) else text
