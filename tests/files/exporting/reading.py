"""Reads exported files back."""

import csv
from xml.etree import ElementTree

from python_calamine import CalamineWorkbook

from mineplanner.files.exporting import export


def csv_rows(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def sheets(path):
    book = CalamineWorkbook.from_path(path)
    tables = {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names}
    return {name: [dict(zip(rows[0], row, strict=True)) for row in rows[1:]] for name, rows in tables.items()}


def workbook_of(folder, project, schedule, **options):
    export(project, schedule, folder / "plan.xlsx", **options)
    return sheets(folder / "plan.xlsx")


def ms_project_of(folder, project, schedule):
    export(project, schedule, folder / "plan.xml")
    root = ElementTree.parse(folder / "plan.xml").getroot()
    assert root.tag == "{http://schemas.microsoft.com/project}Project"
    for element in root.iter():
        element.tag = element.tag.split("}")[1]
    return root


def texts(element, *tags):
    return [element.findtext(tag) for tag in tags]
