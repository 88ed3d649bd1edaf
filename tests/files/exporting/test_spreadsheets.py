import datetime as dt
import zipfile

from mineplanner.files.exporting.data_table import Column, Table
from mineplanner.files.exporting.spreadsheets import write_csv, write_xlsx
from tests.files.exporting.plans import awkward_tee
from tests.files.exporting.reading import csv_rows, sheets, workbook_of


def test_sheets_get_names_that_excel_takes(tmp_path):
    names = ["a/b", "A:B", "History", "'" + "x" * 40, "x" * 40, ""]
    write_xlsx(tmp_path / "t.xlsx", [Table(name, [Column("v")], [[1]], note="R&D") for name in names])
    assert list(sheets(tmp_path / "t.xlsx")) == ["a_b", "A_B (2)", "History (2)", "x" * 30, "x" * 31, "_"]


def test_names_stay_text_in_a_workbook(tmp_path):
    project, schedule = awkward_tee()
    names = [row["Name"] for row in workbook_of(tmp_path, project, schedule)["Headings"]]
    assert [names[n] for n in (0, 1, 3)] == [project.headings[n].name for n in (0, 1, 3)]
    with zipfile.ZipFile(tmp_path / "plan.xlsx") as archive:
        assert not any(b"<f>" in archive.read(name) for name in archive.namelist())


def test_text_like_a_formula_is_guarded_in_csv_and_numbers_are_not(tmp_path):
    cells = ["=1+1", "-750 level", "@a", "'=x", "a=b", -750.5]
    write_csv(tmp_path / "t.csv", Table("T", [Column("=head")], [[cell] for cell in cells]))
    read = [row["'=head"] for row in csv_rows(tmp_path / "t.csv")]
    assert read == ["'=1+1", "'-750 level", "'@a", "''=x", "a=b", "-750.5"]


def test_a_workbook_keeps_every_digit_and_dates_that_excel_lacks(tmp_path):
    cells = [0.1 + 0.2, 37_400_000.123456789, dt.date(1899, 1, 1)]
    write_xlsx(tmp_path / "t.xlsx", [Table("T", [Column("v")], [[cell] for cell in cells])])
    assert [row["v"] for row in sheets(tmp_path / "t.xlsx")["T"]] == [*cells[:2], "1899-01-01"]
