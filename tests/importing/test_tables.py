import datetime as dt
import math
import zipfile

import pytest

from mineplanner.files.importing.parts import parts_of
from mineplanner.model.wording import end_text
from tests.importing.samples import CROSSINGS, HEADINGS, asked, imported, lengths, preview, said, workbook, written

START = dt.date(2026, 1, 5)


@pytest.fixture
def csv(tmp_path):
    return lambda text, encoding="utf-8", name="mine.csv": written(tmp_path / name, text, encoding)


def test_headings_with_a_table_of_crossings(csv):
    result = preview(csv(HEADINGS), csv(CROSSINGS, name="nodes.csv"))
    assert result.project.lengths == {"Main": 50, "East": 200, "North": 80}
    assert [(machine.id, machine.start) for machine in result.project.machines] == [("RH-1", "Shaft"), ("DB-1", None)]
    assert "the access is 'Shaft', by its name" in said(result, "guessed")
    assert "a default fleet" in said(result, "guessed")


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("from;to;length\r\nA;B;1250,5\r\n", "utf-8-sig"),
        ("sep=|\nfrom|to|length\nA|B|1 250,5\n", "utf-8"),
        ('From,To,Length (m)\n\nA,B,"1,250.5"\n,,\n', "utf-16"),
        ("FROM\tTO\tLENGTH [km]\nA\tB\t1,2505\n", "utf-16-le"),
        ("Level 3, as planned\n\nFrom node  To node\tlength_m\nA  B\t1250.5\n".replace("  ", "\t"), "utf-8"),
        ("from   to   length\n  A    B   1250.5  \n", "utf-8"),
        ("from to length\n---- -- ------\nA B 1250.5\nTotal - 1250.5\n", "utf-8"),
        ("from,to,length\nA\u200b,B\0,1250.5\n", "utf-8"),
        ("from;to;length\n;;ft\nA;B;4102.69\n", "utf-8"),
        ('from, to, length\n"A", "B", "1250.5 m"', "utf-8"),
        ("Węzeł początkowy;Węzeł końcowy;Długość [m]\nA;B;1.250,5\n", "cp1250"),
        ("Von Knoten;Nach Knoten;Länge in m\nA;B;1'250.5\n", "cp1252"),
        ("Nodo inicial;Nodo final;Longitud\nA;B;1250,50\n", "cp1252"),
        ("from,to,length\nA,B,１２５０．５ ｍ\n", "utf-8"),
        ("起点,终点,长度（米）\nA,B,1250.5\n", "gbk"),
    ],
)
def test_files_as_people_save_them(csv, text, encoding):
    project = imported(csv(text, encoding))
    assert [(heading.source, heading.target) for heading in project.headings] == [("A", "B")]
    assert lengths(project) == [1250.5]


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("Przekop główny", "cp1250"),
        ("Ściana żółta", "cp1250"),
        ("Chodnik łączący", "cp1250"),
        ("Upadowa mała", "cp1250"),
        ("Förderstrecke Süd", "cp1252"),
        ("Galería Peña", "cp1252"),
        ("回风巷", "gbk"),
        ("+730m轨道运输大巷", "gbk"),
        ("Главный квершлаг северного крыла", "cp1251"),
    ],
)
def test_an_old_code_page_is_guessed_and_reported(csv, name, encoding):
    result = preview(csv(f"id;name;from;to;length\n1;{name};A;B;10\n", encoding))
    assert result.project.headings[0].name == name
    assert "mine.csv is text in" in said(result, "guessed")


def test_the_encoding_can_be_chosen(csv):
    path = csv("name;from;to;length\nToruń;A;B;10\n", "cp1250")
    assert imported(path, encoding="cp1250").headings[0].name == "Toruń"
    assert "line 2 is not text in UTF-8" in said(preview(path, encoding="utf-8"), "error")


def test_a_stray_byte_in_utf_8_is_named_and_does_not_garble_the_rest(tmp_path):
    (tmp_path / "a.csv").write_bytes("name,from,to,length\nŻółta,A,B,1\n".encode() + b"S\xfcd,B,C,1\n")
    assert "line 3 is not text in UTF-8" in said(preview(tmp_path / "a.csv"), "error")


def test_a_number_with_two_meanings_is_settled_by_its_neighbours_or_asked_about(csv):
    assert lengths(imported(csv("from\tto\tlength\nA\tB\t1,250\nB\tC\t2,5\n"))) == [1.25, 2.5]
    assert lengths(imported(csv("from\tto\tlength\nA\tB\t1,250\nB\tC\t2.5\n"))) == [2.5, 1250]
    path = csv("from;to;length\nA;B;1.250\nB;C;30\n")
    assert "'1.250' in row 2" in said(preview(path), "question")
    assert lengths(imported(path, decimal="comma")) == [30, 1250]


def dated(csv, *dates):
    return csv("from,to,length,due\n" + "".join(f'N{at},N{at + 1},50,"{day}"\n' for at, day in enumerate(dates)))


@pytest.mark.parametrize(
    "text",
    [
        *("2026-03-14", "2026/3/14", "14.03.2026", "3/14/26", "14-Mar-26", "March 14th, 2026", "Sat 14 Mar 2026"),
        *("14 marca 2026 r.", "14. März 2026", "14 de marzo de 2026", "2026年3月14日", "20260314", "46095"),
        *("2026-03-14T08:00:00Z", "3/14/2026 12:00 AM"),
    ],
)
def test_spellings_of_a_date(csv, text):
    assert imported(dated(csv, text), start=START).headings[0].due == dt.date(2026, 3, 14)


def test_dates_bring_a_calendar_whose_start_is_asked_for(csv):
    path = dated(csv, "2026-01-09", "12.5")
    assert asked(preview(path)) == {"start"}
    project = imported(path, start=START)
    assert project.due_times == {"H1": 5, "H2": 12.5}
    assert end_text(project, 50 / 10) == "9 Jan 2026"


def test_dates_that_could_be_day_first_or_month_first_are_asked_about(csv):
    path = dated(csv, "03/04/2026", "05/05/2026")
    result = preview(path, start=START)
    assert result.ready_project is None
    assert "column 'due' could be day first or month first, as in '03/04/2026' in row 2" in said(result, "question")
    assert imported(path, start=START, date_order="mdy").headings[0].due == dt.date(2026, 3, 4)
    assert imported(dated(csv, "03/04/2026", "25/05/2026"), start=START).headings[0].due == dt.date(2026, 4, 3)
    assert asked(preview(dated(csv, "13/04/2026", "05/25/2026"), start=START)) == {"date_order"}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("31.02.2026", "does not exist"),
        ("2926-01-01", "centuries away"),
        ("01.02", "neither a date"),
        ("soon", "neither"),
    ],
)
def test_an_impossible_date_is_named_and_never_replaced(csv, text, cause):
    path = dated(csv, "2026-02-01", text)
    result = preview(path, start=START)
    assert result.ready_project is None
    assert f"mine.csv, row 3: 'due' is '{text}'" in said(result, "question")
    assert cause in said(result, "question")
    assert [each.due for each in imported(path, start=START, bad_rows="blank").headings] == [dt.date(2026, 2, 1), None]
    assert len(imported(path, start=START, bad_rows="skip").headings) == 1


def test_every_bad_row_is_reported_by_its_number(csv):
    rows = ["Main,Shaft,A,", "", "East,A,Bb,", "West,,A,", "Far,A,C,12,5", "Back,A,C,-3", "North,A,C,80", "Cut,A"]
    paths = csv("Plan 2026\nid,from,to,length\n" + "\n".join(rows)), csv(CROSSINGS, name="nodes.csv")
    assert asked(preview(*paths)) == {"bad_rows"}
    result = preview(*paths, bad_rows="skip")
    assert list(result.ready_project.heading_by_id) == ["Main", "North"]
    for expected in (
        "row 5: 'to' names an unknown crossing, 'Bb'",
        "row 6: 'from' is empty",
        "row 7: it has 5 cells under 4 headers",
        "row 8: 'length' is '-3', which must be a number above 0",
        "row 10: 'to' is empty",
        "the title or units in row 1",
    ):
        assert expected in said(result, "skipped")


@pytest.mark.parametrize("bad_row", ["2,B,C,10,,Nobody", "2,B,C,long,,"])
def test_a_heading_that_is_left_out_is_no_longer_waited_for(csv, bad_row):
    path = csv(f"id,from,to,length,after,machine\n1,A,B,10,,\n{bad_row}\n3,B,D,10,1; 2,rh-1\n")
    assert [(each.id, each.after, each.machine) for each in imported(path, bad_rows="skip").headings] == [
        ("1", (), None),
        ("3", ("1",), "RH-1"),
    ]


def test_duplicate_ids_lose_no_heading(csv):
    result = preview(csv("id,from,to,length\nH,A,B,10\nH,A,B,10\nH,B,C,20\n"))
    assert result.ready_project.lengths == {"H": 10, "H (2)": 20}
    assert "row 3: the same as row 2" in said(result, "skipped")
    assert "row 4: the id 'H' is taken by row 2" in said(result, "corrected")
    assert "row 6: the id 'A' is taken" in said(
        preview(csv(HEADINGS), csv(f"{CROSSINGS}A,9,9,9\n", name="n.csv")), "question"
    )


def test_rows_of_no_length_stay_links(csv):
    headings = csv("id,from,to,length\nMain,Shaft,A,0\nFan,A,A2,0\nKnot,A,A,\nEast,A2,B,\n")
    result = preview(headings, csv(f"{CROSSINGS}A2,50,0,0\n", name="nodes.csv"))
    assert result.ready_project.lengths == {"Main": 50, "Fan": 0.1, "East": 200}
    assert "row 3: it has no length, so it gets 0.1 m" in said(result, "corrected")
    assert "row 4: it has no length, and ends where it starts" in said(result, "skipped")


@pytest.mark.parametrize("header", ["X1,Y1,Z1,X2,Y2,Z2\n", "Start X (m),Start Y,Start Z,End X,End Y,End Z\n", ""])
def test_ends_given_by_their_coordinates_are_snapped(csv, header):
    project = imported(csv(f"{header}0,0,100,0,0,0\n0.2,0,0,80,0,0\n80,0,0,80,60,0\n80,60,0,0,0,0\n"))
    assert lengths(project) == [60, 80, 100, 100]
    assert [crossing.point for crossing in project.crossings if crossing.access] == [(0, 0, 100)]
    assert len(project.crossings) == 4


def test_two_close_pairs_of_ends_become_one_crossing(csv):
    project = imported(csv("x1,y1,x2,y2\n0,0,-50,0\n0,0.01,0,50\n0.2,0,50,0\n0.2,-0.01,0,-50\n"))
    assert len(project.crossings) == 5


def test_without_coordinates_crossings_are_laid_out_from_the_lengths(csv):
    rows = [f"{x}.{y}n,{x + 1}.{y}n,100" for x in range(4) for y in range(4)]
    rows += [f"{x}.{y}n,{x}.{y + 1}n,40" for x in range(5) for y in range(3)]
    project = imported(csv("\n".join(["from,to,length", *rows, "P,Q,70", "Q,R,70", "Q,S,70"])))
    for heading in project.headings:
        assert project.drawn_length(heading) == pytest.approx(heading.length, rel=0.35)
    points = [crossing.point for crossing in project.crossings]
    assert min(math.dist(one, other) for at, one in enumerate(points) for other in points[:at]) > 20
    assert len(parts_of(project)) == 2


def test_unknown_columns_are_asked_about_and_remapped(csv):
    path = csv("Alpha,Omega,Span,Weeks\nA,B,10,3\n")
    assert "which columns hold 'from' and 'to'" in said(preview(path), "question")
    columns = {("", "from"): "omega", ("", "to"): "Alpha"}
    assert "which column holds the 'length'" in said(preview(path, columns=columns), "question")
    (heading,) = imported(path, columns={**columns, ("mine.csv", "length"): "Span"}).headings
    assert (heading.source, heading.length) == ("B", 10)
    assert "no column 'Spam'; did you mean 'Span'?" in said(preview(path, columns={("", "length"): "Spam"}), "error")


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
    result = preview(path, start=START)
    assert [(each.id, each.target, each.due) for each in result.ready_project.headings] == [
        ("10", "2", dt.date(2026, 3, 4)),
        ("11", "003", dt.date(2026, 3, 14)),
    ]
    assert "1 sheet: 'Notes'" in said(result, "skipped")
    assert "[Wyrobiska]: the title or units in row 2" in said(result, "skipped")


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
