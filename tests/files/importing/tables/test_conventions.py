"""Decimal signs and dates are read rightly, or asked about."""

import datetime as dt

import pytest

from mineplanner.model.wording import end_text
from tests.files.importing.samples import START, asked_options, imported, lengths, notes_text, preview

START_2026 = dt.date(2026, 1, 5)


def test_a_number_with_two_meanings_is_settled_by_its_neighbours_or_asked_about(csv):
    assert lengths(imported(csv("from\tto\tlength\nA\tB\t1,250\nB\tC\t2,5\n"))) == [1.25, 2.5]
    assert lengths(imported(csv("from\tto\tlength\nA\tB\t1,250\nB\tC\t2.5\n"))) == [2.5, 1250]
    path = csv("from;to;length\nA;B;1.250\nB;C;30\n")
    assert "'1.250' in row 2" in notes_text(preview(path), "question")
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
    assert imported(dated(csv, text), start=START_2026).headings[0].due == dt.date(2026, 3, 14)


def test_dates_bring_a_calendar_whose_start_is_asked_for(csv):
    path = dated(csv, "2026-01-09", "12.5")
    assert asked_options(preview(path)) == {"start"}
    project = imported(path, start=START_2026)
    assert project.due_times == {"H1": 5, "H2": 12.5}
    assert end_text(project, 50 / 10) == "9 Jan 2026"


def test_dates_that_could_be_day_first_or_month_first_are_asked_about(csv):
    path = dated(csv, "03/04/2026", "05/05/2026")
    result = preview(path, start=START_2026)
    assert result.ready_project is None
    assert "column 'due' could be day first or month first, as in '03/04/2026' in row 2" in notes_text(
        result, "question"
    )
    assert imported(path, start=START_2026, date_order="mdy").headings[0].due == dt.date(2026, 3, 4)
    assert imported(dated(csv, "03/04/2026", "25/05/2026"), start=START_2026).headings[0].due == dt.date(2026, 4, 3)
    assert asked_options(preview(dated(csv, "13/04/2026", "05/25/2026"), start=START_2026)) == {"date_order"}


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
    result = preview(path, start=START_2026)
    assert result.ready_project is None
    assert f"mine.csv, row 3: 'due' is '{text}'" in notes_text(result, "question")
    assert cause in notes_text(result, "question")
    assert [each.due for each in imported(path, start=START_2026, bad_rows="blank").headings] == [
        dt.date(2026, 2, 1),
        None,
    ]
    assert len(imported(path, start=START_2026, bad_rows="skip").headings) == 1


def test_ordinary_days_mix_with_dates(csv):
    rows = "".join(f"A;N{at};200;{due}\n" for at, due in enumerate(("14.03.2027", "45", "12,5", "2028 days", "day 7")))
    assert list(imported(csv(f"from;to;length;due\n{rows}"), start=START).due_times.values()) == [70, 45, 12.5, 2028, 7]
