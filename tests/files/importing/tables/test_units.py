"""Every unit in a header or a cell is converted, or asked about."""

import datetime as dt

import pytest
from msgspec.structs import replace

from tests.files.importing.samples import asked_options, imported, notes_text, preview
from tests.mines import tee

START = dt.date(2027, 1, 4)
ONE_HEADING = "id,from,to,length\nH1,Shaft,A,500\n"


def fleet(csv, header, row):
    return csv(ONE_HEADING), csv(f"type;{header}\nCM;{row}\n", name="fleet.csv")


@pytest.mark.parametrize(
    "text",
    [
        "from,to,length (in feet)\nA,B,100\n",
        "from,to,Length in ft\nA,B,100\n",
        "from,to,LengthFt\nA,B,100\n",
        "from,to,Planned length [ft.]\nA,B,100\n",
        "from,to,Length/ft\nA,B,100\n",
        "from,to,Feet\nA,B,100\n",
        "from,to,length\nA,B,100'\n",
        "from,to,length\n,,(feet)\nA,B,100\n",
        "from,to,length,unit\nA,B,100,ft\n",
        "All lengths in feet\nfrom,to,length\nA,B,100\n",
        "from,to,length (m)\nA,B,100 ft\n",
        "from,to,length (100 ft)\nA,B,1\n",
    ],
)
def test_feet_wherever_they_are_stated(csv, text):
    assert imported(csv(text)).lengths == {"H1": 30.48}


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("advance rate (m/month);drive cost (k$/m);idle cost ($/h)", "304,375;2,5;200"),
        ("Metres per week;Cost per metre ($);Standby cost per shift", "70;2500;2000"),
        ("Monthly advance (m);$/ft;Idle cost ('000 per day)", "304,375;762;4"),
        ("Feet per shift;drive cost ($M/km);idle cost", "16,4042;2,5;$4 000"),
        ("drive rate;drive cost;idle cost", "0,5 m/h;$2,5k;28 000 $/week"),
    ],
)
def test_rates_and_prices_are_converted(csv, header, row):
    project = imported(*fleet(csv, header, row), start=START, hours_per_day=20, shifts_per_day=2)
    (kind,) = project.machine_types
    assert (kind.drive_rate, kind.drive_cost, kind.idle_cost) == pytest.approx((10, 2500, 4000), rel=1e-5)
    assert project.currency == "$"


def test_working_time_is_asked_for_where_a_unit_needs_it(csv):
    paths = fleet(csv, "advance rate (m/week);drive cost;idle cost ($/h)", "50;2500;200")
    assert asked_options(preview(*paths)) == {"workdays", "hours_per_day"}
    (kind,) = imported(*paths, workdays="mon-fri", hours_per_day=16).machine_types
    assert (kind.drive_rate, kind.idle_cost) == (10, 3200)


def test_weeks_are_those_of_the_calendar(csv):
    assert imported(csv("from,to,length,due (wks)\nA,B,100,14\n"), start=START).due_times == {"H1": 98}
    assert imported(csv("id,due\nEast,14 weeks\nNorth,3 wk\n"), into=tee()).due_times["East"] == 70


@pytest.mark.parametrize(
    ("column", "cells"),
    [
        ("length (chains)", ("5", "7")),
        ("length (days)", ("5", "7")),
        ("length (horizontal fathoms)", ("5", "7")),
        ("length (feeet)", ("5", "7")),
        ("length", ("100 ft", "70")),
        ("due (calendar week)", ("5", "7")),
        ("rate factor", ("80", "100")),
        ("rate factor (%)", ("0.8", "1")),
    ],
)
def test_a_unit_that_is_not_understood_is_asked_about(csv, column, cells):
    others = "" if column.startswith("length") else ",length"
    rows = "".join(f"N{at},N{at + 1},{cell}{others and ',90'}\n" for at, cell in enumerate(cells))
    result = preview(csv(f"from,to,{column}{others}\n{rows}"), start=START)
    assert asked_options(result) == {"column_units"}
    assert result.report.offers["column_units", column].value is None


@pytest.mark.parametrize(
    ("remark", "metres"),
    [("horizontal", 100), ("m, surveyed", 100), ("AHD", 100), ("target", 100), ("slope, in feet", 30.48)],
)
def test_a_word_that_is_nothing_like_a_unit_gives_only_a_warning(csv, remark, metres):
    result = preview(csv(f'from,to,"length ({remark})"\nA,B,100\n'))
    assert result.ready_project.lengths == {"H1": metres}
    assert "not taken for a unit" in notes_text(result, "warning")


def test_a_columns_unit_can_be_chosen(csv):
    path = csv("from,to,length (chains),rate factor\nA,B,100,80\n")
    (heading,) = imported(path, column_units={"length": "ft", "rate factor": "%"}).headings
    assert (heading.length, heading.rate_factor) == (30.48, 0.8)
    assert "'weeks' is no unit for" in notes_text(preview(path, column_units={"length": "weeks"}), "error")
    assert "no column 'lenght'" in notes_text(preview(path, column_units={"lenght": "ft"}), "error")


def test_a_rate_beside_lengths_in_feet_needs_its_unit(csv):
    rates = fleet(csv, "drive rate;drive cost ($/ft);idle cost", "30;762;4000")[1]
    result = preview(csv("from,to,length (ft)\nA,B,1000\n"), rates)
    assert [note.key for note in result.report.obstacles] == ["drive rate"]


def test_a_known_type_takes_a_new_rate_alone_but_a_new_one_needs_its_costs(csv):
    kind = imported(csv("type,advance (m/week)\nroadheader,60\n"), into=tee()).machine_types[0]
    assert kind == replace(tee().machine_types[0], drive_rate=12)
    paths = fleet(csv, "drive rate;drive cost", "10;2500")
    assert "which column holds the 'idle_cost'" in notes_text(preview(*paths), "question")
    assert imported(*paths, columns={("", "idle_cost"): ""}).machine_types[0].idle_cost == 0


def test_a_second_currency_is_never_taken_for_the_first(csv):
    paths = fleet(csv, "drive rate;drive cost (EUR/m);idle cost (USD/day)", "10;2500;4000")
    assert "is in USD, while the project's costs are in EUR" in notes_text(preview(*paths), "question")


@pytest.mark.parametrize(("header", "cell"), [("", "14,05"), ("", "1:7,117"), (" (deg)", "8"), (" (‰)", "140,5")])
def test_gradients(csv, header, cell):
    paths = fleet(csv, f"drive rate;drive cost;idle cost;max gradient{header}", f"10;2500;4000;{cell}")
    assert imported(*paths).machine_types[0].max_gradient == pytest.approx(14.05, abs=0.01)


def test_a_unit_may_follow_a_short_name_without_a_space(csv):
    assert imported(csv("from,to,length,DueWeeks\nA,B,100,14\n"), start=START).due_times == {"H1": 98}


def test_a_time_of_day_is_no_date(csv):
    assert asked_options(preview(csv("from,to,length,due\nA,B,300,10:30:00\n"), start=START)) == {"bad_rows"}


def test_degrees_beside_heights_in_metres_are_doubted(csv):
    rows = "x1,y1,z1,x2,y2,z2\n19.0,50.2,0,19.01,50.2,-200\n19.01,50.2,-200,19.01,50.21,-150\n"
    assert "probably degrees" in notes_text(preview(csv(rows)), "warning")
