import datetime as dt

import pytest

from tests.files.importing.samples import CROSSINGS, START, asked_options, imported, notes_text, preview


def test_every_bad_row_is_reported_by_its_number(csv):
    rows = ["Main,Shaft,A,", "", "East,A,Bb,", "West,,A,", "Far,A,C,12,5", "Back,A,C,-3", "North,A,C,80", "Cut,A"]
    paths = csv("Plan 2026\nid,from,to,length\n" + "\n".join(rows)), csv(CROSSINGS, name="nodes.csv")
    assert asked_options(preview(*paths)) == {"bad_rows"}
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
        assert expected in notes_text(result, "skipped")


def test_a_schedule_with_sections_subtotals_a_status_and_a_footnote(csv):
    text = """Kestrel North,,,,,,,
Prepared by:,J Smith,,Rev:,C,,,
Drive ID,From Node,To Node,Design Length (m),Profile,Status,Required By,Depends On
Level 1020,,,,,,,
DEC01,Portal,N1,"1,250",5.5x5.5,Complete,,
ACC01,N1,N2,85.5,5x5,Not started,15-Mar-27,
Subtotal level 1020,,,"1,335.5",,,,
Level 1000,,,,,,,
DEC02,N1,N3,160,,Planned,,DEC01 & ACC01
OD1,N3,N4,220,4x4,Planned,30-Jun-27,DEC02FS+2 wks
Note: lengths exclude stockpiles,,,,,,,
"""
    first, _, third, last = imported(csv(text), start=START, workdays="mon-sat").headings
    assert (first.driven, first.length, first.attributes) == (
        True,
        1250,
        {"section": "Level 1020", "Profile": "5.5x5.5"},
    )
    assert (third.after, last.lags, last.due) == (("DEC01", "ACC01"), {"DEC02": 12}, dt.date(2027, 6, 30))
    assert imported(csv(text), start=START, skip_other_columns=True).headings[0].attributes == {"section": "Level 1020"}


@pytest.mark.parametrize(
    ("column", "usual", "odd", "cause"),
    [
        ("due", "14.03.2027", "12.2027", "without its day;"),
        ("due", "14.03.2027", "2028", "without its day and month"),
        ("due", "14.03.2027", "15.03", "without its year"),
        ("due", "14.03.2027", "week 14", "of the year or of the project"),
        ("due", "14.03.2027", "14.03.2072", "decades from the rest"),
        ("due", "14.03.2027", "0", "no date"),
        ("due", "40", "202703", "as working days it is 555 years"),
        ("rate factor", "0,8", "80", "if it is per cent, add %"),
        ("length", "100", "46093", "far from the rest"),
        ("from", "A", "?", "names nothing"),
    ],
)
def test_a_value_that_does_not_fit_its_column_is_a_bad_row(csv, column, usual, odd, cause):
    rows = [{"from": "A", "to": f"N{at}", "length": "200", column: cell} for at, cell in enumerate([usual] * 3 + [odd])]
    text = "\n".join(";".join(row) for row in (rows[0], *(each.values() for each in rows)))
    (question,) = preview(csv(text), start=START).report.obstacles
    assert "row 5" in question.text
    assert cause in question.text
