"""A workbook is read as a spreadsheet shows it."""

import datetime as dt
import zipfile
from contextlib import contextmanager
from pathlib import Path

import pytest
import xlsxwriter

from mineplanner.files.importing.tables.workbook_markup import unit_in_format
from mineplanner.model.plausibility import standing_warnings
from tests.files.importing.samples import asked_options, imported, lengths, notes_text, preview, workbook

SAMPLES = Path(__file__).with_name("workbooks")
START, MARCH = dt.date(2027, 1, 4), dt.date(2027, 3, 1)
ROWS = [["id", "from", "to", "length", "due"], ["H1", "S", "A", 100], ["H2", "A", "B", 200], ["H3", "B", "C", 300]]


@pytest.fixture
def path(tmp_path):
    return tmp_path / "mine.xlsx"


@contextmanager
def sheet_of(path, rows=ROWS, corner=(0, 0)):
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet("Plan")
        for number, row in enumerate(rows):
            sheet.write_row(corner[0] + number, corner[1], row)
        yield sheet, book


def test_a_merged_date_holds_for_each_row_but_a_merged_length_is_in_doubt(path):
    with sheet_of(path) as (sheet, _):
        sheet.merge_range("E2:E4", "2027-03-01")
        sheet.merge_range("D3:D4", 500)
    result = preview(path, start=START)
    assert notes_text(result, "question").count("'length' is merged over several headings") == 2
    assert [each.due for each in result.project.headings] == [MARCH]
    with sheet_of(path) as (sheet, _):
        sheet.merge_range("E2:E4", "2027-03-01")
    assert [each.due for each in imported(path, start=START).headings] == [MARCH] * 3


def test_what_is_hidden_is_left_out_and_named(path):
    with sheet_of(
        path, [[*row, *[""] * (5 - len(row)), more] for row, more in zip(ROWS, ("due", 5, 6, 7), strict=True)]
    ) as (sheet, book):
        sheet.set_row(2, options={"hidden": True})
        sheet.set_column("E:E", options={"hidden": True})
        old = book.add_worksheet("2025 plan")
        old.write_row("A1", ROWS[0])
        old.write_row("A2", ["H9", "A", "Z", 900])
        old.hide()
    result = preview(path)
    assert result.ready_project.due_times == {"H1": 5, "H3": 7}
    assert "1 hidden sheet: '2025 plan'" in notes_text(result, "skipped")
    assert "left out 1 hidden row (3)" in str(standing_warnings(result.project)[0])
    assert lengths(imported(path, hidden_rows="read", sheets={"2025 plan": "headings"})) == [100, 200, 300, 900]


def test_a_formula_counts_only_with_its_result(path):
    never = "row 3: 'due' holds a formula that was never calculated"
    assert never in notes_text(preview(SAMPLES / "formula-no-cache.xlsx", start=START), "question")
    with sheet_of(path) as (sheet, _):
        sheet.write_formula("E3", "=D3/10")
    assert never in notes_text(preview(path), "question")
    with sheet_of(path) as (sheet, _):
        sheet.write_formula("E3", "=D3/10", value=20)
    assert imported(path).due_times == {"H2": 20}


def test_a_cell_with_an_error_stays_a_warning():
    project = imported(SAMPLES / "error-cell-prefixed.xlsx")
    assert "cells with errors count as empty: 'E2'" in str(standing_warnings(project)[0])


def test_an_id_that_became_a_date_is_a_bad_row(path):
    with sheet_of(path) as (sheet, book):
        sheet.write_datetime("C4", MARCH, book.add_format({"num_format": "d-mmm"}))
    assert "row 4: 'to' is '2027-03-01', which is a date" in notes_text(preview(path), "question")


def test_day_numbers_of_the_1904_system():
    assert [each.due for each in imported(SAMPLES / "1904-bare-serial.xlsx", start=START).headings] == [MARCH] * 2


def test_coordinates_that_are_all_zero_give_no_lengths():
    assert "no lengths or coordinates" in notes_text(preview(SAMPLES / "all-zero-coordinates.xlsx"), "question")


@pytest.mark.parametrize("rows", [ROWS, ROWS[1:]])
def test_column_letters_are_the_spreadsheets(path, rows):
    with sheet_of(path, rows, corner=(2, 1)):
        pass
    columns = {("", "from"): "C", ("", "to"): "D", ("", "length"): "E"}
    assert lengths(imported(path, columns=columns)) == [100, 200, 300]


def test_headers_of_three_rows_and_units_in_number_formats(path):
    with sheet_of(path, [["A", 0, 0, 1000, 0, None, None, 30, 40]], corner=(5, 1)) as (sheet, book):
        sheet.merge_range("B2:J2", "North block")
        for cells, text in {"B3:B5": "Heading", "C3:F3": "Coordinates (ft)", "C4:D4": "Start", "E4:F4": "End"}.items():
            sheet.merge_range(cells, text)
        for cells, text in {"G3:G5": "Rate factor (%)", "H3:H5": "Length", "I3:J3": "Due"}.items():
            sheet.merge_range(cells, text)
        sheet.write_row("C5", "XYXY")
        sheet.write_row("I4", ["Baseline", "Current"])
        sheet.write("G6", 0.8, book.add_format({"num_format": "0%"}))
        sheet.write("H6", 1100, book.add_format({"num_format": '#,##0" ft"'}))
    assert "'Due (Baseline)' or 'Due (Current)'?" in notes_text(preview(path), "question")
    project = imported(path, columns={("", "due"): "J"}, column_units={"due": "days"})
    (heading,) = project.headings
    assert (project.drawn_length(heading), heading.length, heading.rate_factor, heading.due) == (304.8, 335.28, 0.8, 40)


@pytest.mark.parametrize(
    ("code", "unit"),
    [("0.0%", "%"), ('0" %"', " %"), ("0\\ \\m", "m"), ("[$€-407]#,##0;[Red]-0", "€"), ('#,##0,"k"', ""), ('"H"0', "H"),
     ("dd/mm/yyyy", ""), ('_(* #,##0_);_(* (#,##0)', "")],
)  # fmt: skip
def test_the_unit_that_a_number_format_shows(code, unit):
    assert unit_in_format(code) == unit


def test_an_opendocument_spreadsheet_has_its_merged_hidden_and_broken_cells_too(tmp_path):
    text = '<table:table-cell office:value-type="string"><text:p>{}</text:p></table:table-cell>'.format
    number = '<table:table-cell office:value-type="float" office:value="{}" {}/>'.format
    rows = [
        ("", "".join(map(text, ("from", "to", "length", "due")))),
        ("", text("S") + text("A") + number(100, "") + number(40, 'table:number-rows-spanned="2"')),
        ("", text("A") + text("B") + number(200, "") + "<table:covered-table-cell/>"),
        ('table:visibility="filter"', text("B") + text("C") + number(300, "")),
        ("", text("B") + text("D") + number(400, "") + '<table:table-cell table:formula="of:=[.D2]"/>'),
    ]
    table = "".join(f"<table:table-row {attributes}>{cells}</table:table-row>" for attributes, cells in rows)
    spaces = " ".join(f'xmlns:{each}="urn:{each}"' for each in ("office", "table", "text"))
    with zipfile.ZipFile(tmp_path / "mine.ods", "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        archive.writestr(
            "content.xml", f'<office:body {spaces}><table:table table:name="A">{table}</table:table></office:body>'
        )
    result = preview(tmp_path / "mine.ods")
    assert asked_options(result) == {"bad_rows"}
    assert [(each.length, each.due) for each in result.project.headings] == [(100, 40), (200, 40), (400, None)]


def test_an_old_excel_workbook_with_a_merged_day_number_of_1904_a_hidden_row_and_an_error():
    project = imported(SAMPLES / "excel-97.xls", start=START)
    assert [(each.rate_factor, each.due) for each in project.headings] == [(0.8, MARCH), (1, MARCH), (1, None)]
    errors, hidden = (each.text for each in project.provenance.warnings)
    assert "'F4'" in errors
    assert "1 hidden row (5)" in hidden


def test_a_workbook_with_titles_numeric_ids_excel_dates_and_other_sheets(tmp_path):
    path = workbook(
        tmp_path / "mine.xlsx",
        Notes=[["Made by", "JK"], ["Checked", "no"]],
        Punkty=[["Nr", "X", "Y"], [1, 0, 0], [2, 30, 40], ["003", 30, 100]],
        Wyrobiska=[
            [],
            ["Poziom 700"],
            [],
            ["Nr", "Od", "Do", "Termin"],
            [10, 1, 2, dt.date(2026, 3, 4)],
            [11, 2, 3, 46095],
        ],
    )
    result = preview(path, start=dt.date(2026, 1, 5))
    assert [(each.id, each.target, each.due) for each in result.ready_project.headings] == [
        ("10", "2", dt.date(2026, 3, 4)),
        ("11", "003", dt.date(2026, 3, 14)),
    ]
    assert "1 sheet: 'Notes'" in notes_text(result, "skipped")
    assert "[Wyrobiska]: the title or units in row 2" in notes_text(result, "skipped")


def test_an_opendocument_spreadsheet(tmp_path):
    text = '<table:table-cell office:value-type="string"><text:p>{}</text:p></table:table-cell>'.format
    number = '<table:table-cell office:value-type="float" office:value="{}"/>'.format
    rows = ("".join(map(text, ("from", "to", "length"))), "".join(map(number, (1, 2, 75.5))))
    table = "".join(f"<table:table-row>{row}</table:table-row>" for row in rows)
    with zipfile.ZipFile(tmp_path / "mine.ods", "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        archive.writestr("content.xml", f'<office:body><table:table table:name="A">{table}</table:table></office:body>')
    assert lengths(imported(tmp_path / "mine.ods")) == [75.5]


@pytest.mark.parametrize("struck", [[0, 1, 2, 3], [0], [1, 2, 3]])
def test_a_struck_through_row_is_left_out_and_named(path, struck):
    with sheet_of(path) as (sheet, book):
        for column in struck:
            sheet.write(3, column, ROWS[3][column], book.add_format({"font_strikeout": True}))
    result = preview(path)
    assert lengths(result.ready_project) == [100, 200]
    assert "left out 1 struck-through row (4)" in str(standing_warnings(result.project)[0])
    assert result.report.choices["struck_rows"] == "skip"
    assert lengths(imported(path, struck_rows="read")) == [100, 200, 300]
    assert "struck" not in notes_text(preview(path, struck_rows="skip"), "warning")


def test_a_single_struck_through_value_is_read_and_named(path):
    with sheet_of(path, [[*ROWS[0], "name"], *ROWS[1:]]) as (sheet, book):
        struck = book.add_format({"font_strikeout": True})
        sheet.write("E2", 30, struck)
        sheet.write_rich_string("F3", struck, "Old gate", " New gate")
        sheet.write_blank("E4", None, struck)
    result = preview(path)
    assert result.ready_project.due_times == {"H1": 30}
    assert "struck through, but read all the same: 'E2', 'F3'\n" in notes_text(result, "warning") + "\n"


def test_an_opendocument_spreadsheet_has_struck_through_rows_too(tmp_path):
    def row(*texts, style=""):
        cell = '<table:table-cell {} office:value-type="string"><text:p>{}</text:p></table:table-cell>'
        return f"<table:table-row>{''.join(cell.format(style, text) for text in texts)}</table:table-row>"

    style = '<style:style style:name="{}"><style:text-properties style:text-line-through-style="{}"/></style:style>'
    styles = style.format("ce1", "solid") + style.format("ce2", "none")
    styles = f"<office:automatic-styles>{styles}</office:automatic-styles>"
    rows = row("from", "to", "length") + row("S", "A", "100", style='table:style-name="ce2"')
    rows += row("A", "B", "200", style='table:style-name="ce1"')
    spaces = " ".join(f'xmlns:{each}="urn:{each}"' for each in ("office", "table", "text", "style"))
    body = f'<office:body><office:spreadsheet><table:table table:name="Plan">{rows}</table:table></office:spreadsheet>'
    with zipfile.ZipFile(tmp_path / "mine.ods", "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        document = f"<office:document-content {spaces}>{styles}{body}</office:body></office:document-content>"
        archive.writestr("content.xml", document)
    result = preview(tmp_path / "mine.ods")
    assert lengths(result.ready_project) == [100]
    assert "left out 1 struck-through row (3)" in notes_text(result, "warning")


def test_an_old_excel_workbook_has_struck_through_rows_too():
    result = preview(SAMPLES / "struck-through.xls")
    assert lengths(result.ready_project) == [100, 200]
    assert "left out 1 struck-through row (4)" in notes_text(result, "warning")
