import datetime as dt

import pytest
from hypothesis import given
from hypothesis import strategies as st
from PySide6.QtCore import QLocale

from mineplanner.gui.widgets.notations import (
    bends_notation,
    factor_notation,
    ids_notation,
    moment_notation,
    number_notation,
    settle_decimal_sign,
    unambiguous,
)
from mineplanner.model.problems import InputError
from mineplanner.model.values import Coordinate, Positive
from tests.mines import tee

METRES = number_notation(Coordinate, "m")
MOMENT = moment_notation(lambda: tee().calendar)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("12,5", 12.5), ("12.5", 12.5), (" 12,5 m", 12.5), ("0,125", 0.125), ("1 234,5", 1234.5), ("1,234.5", 1234.5),
        ("1.234,5", 1234.5), ("37,400,000", 37_400_000), ("−3", -3), ("1e3", 1000),
    ],
)  # fmt: skip
def test_numbers_as_people_type_them(text, value):
    assert METRES.read(text) == value


@pytest.mark.parametrize(
    ("text", "reason"),
    [("2,600", "2600 or 2.6"), ("nan", "not a number"), ("1e999", "Must be"), ("", "Type a number"), ("0", "above")],
)
def test_a_refused_number_says_why(text, reason):
    with pytest.raises(InputError, match=reason):
        number_notation(Positive).read(text)


@given(st.floats(-1e9, 1e9))
def test_a_number_comes_back_exactly(value):
    assert METRES.read(METRES.written(value)) == value


@pytest.mark.parametrize("text", ["2027-03-14", "14 Mar 2027", "14 march 2027", "14.03.2027", "3/14/2027", "14-Mar-27"])
def test_dates_as_people_type_them(text):
    assert MOMENT.read(text) == dt.date(2027, 3, 14)


@pytest.mark.parametrize("text", ["40,5", "40.5", "day 40.5", "40.5 days"])
def test_days_as_people_type_them(text):
    assert MOMENT.read(text) == 40.5


@pytest.mark.parametrize("text", ["2027-02-30", "01/02/2027", "2999-01-01", "soon", "-4"])
def test_an_impossible_or_ambiguous_moment_is_refused(text):
    with pytest.raises(InputError):
        MOMENT.read(text)


def test_a_date_needs_a_calendar():
    with pytest.raises(InputError, match="needs a calendar"):
        moment_notation(lambda: None).read("2027-03-14")


def test_lists_of_ids_survive_their_separators():
    names = ("a;b", "c,d", 'say "e"', "f")
    notation = ids_notation("heading", lambda: dict.fromkeys(names))
    assert notation.read(notation.written(names)) == names
    assert ids_notation("heading", lambda: tee().heading_by_id).read("main, East") == ("Main", "East")


def test_factors_and_bends():
    factor = factor_notation(lambda: tee().type_by_id)
    assert factor.read("roadheader = 0,8; drill-and-blast=2") == {"roadheader": 0.8, "drill-and-blast": 2}
    assert factor.read("") == 1
    assert bends_notation().read("1, 2, 3; 4,5 6 7") == ((1, 2, 3), (4.5, 6, 7))


@pytest.mark.parametrize(
    ("unit", "text", "value"),
    [("m", "100 ft", 30.48), ("m/day", "30 ft/d", 9.144), ("€/m", "2.5k", 2500), ("€/m", "€610 per ft", 2001.31),
     ("×", "80%", 0.8), ("%", "15 %", 15), ("t/m³", "2,7 t/m³", 2.7), ("per day", "$400", 400)],
)  # fmt: skip
def test_a_typed_unit_is_converted(unit, text, value):
    assert number_notation(Positive, unit).read(text) == pytest.approx(value, abs=0.005)


@pytest.mark.parametrize(
    ("unit", "text", "reason"),
    [("m/day", "300 m/month", "How many working days is a month"), ("m", "3 days", "not understood"),
     ("€/m", "$2000", "costs are in EUR"), ("t/day", "5 t/h", "not understood"), ("m", "80%", "not understood")],
)  # fmt: skip
def test_a_unit_that_cannot_be_converted_is_refused(unit, text, reason):
    with pytest.raises(InputError, match=reason):
        number_notation(Positive, unit).read(text)


def test_where_points_group_thousands_a_number_with_two_meanings_is_asked_about(monkeypatch):
    assert METRES.read("1.250") == 1.25
    monkeypatch.setattr(QLocale, "system", lambda: QLocale("de_DE"))
    with pytest.raises(InputError, match=r"Is it 1\.25 or 1250"):
        METRES.read("1.250")
    assert [METRES.read(text) for text in (METRES.written(1.125), unambiguous("1,125"), "1.250,5")] == [
        1.125,
        1.125,
        1250.5,
    ]


@pytest.mark.parametrize(("text", "part"), [("12.2027", "day"), ("2028", "day and month"), ("15.03", "year")])
def test_part_of_a_date_is_not_taken_for_working_days(text, part):
    with pytest.raises(InputError, match=f"without its {part};"):
        MOMENT.read(text)
    assert MOMENT.read(MOMENT.written(float(text))) == MOMENT.read(f"{text} days") == float(text)


def test_pasted_numbers_settle_one_anothers_decimal_sign():
    assert [METRES.read(text) for text in settle_decimal_sign(["1.250", "1,125 m", "12,5"])] == [1250, 1.125, 12.5]
    assert settle_decimal_sign(["1,250", "300", ""]) == ["1,250", "300", ""]


def test_weeks_and_excels_day_numbers_as_moments():
    assert (MOMENT.read("14 wks"), MOMENT.read("46095")) == (70, dt.date(2026, 3, 14))
