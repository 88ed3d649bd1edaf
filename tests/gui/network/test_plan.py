import pytest
from msgspec.structs import replace
from PySide6.QtCore import QPoint
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QToolButton

from mineplanner.charts.palette import LATE, TIME_RAMP, machine_colours
from mineplanner.gui.network.painting.mine import HIGHLIGHT, MOVED, PAST_TINT
from mineplanner.gui.network.painting.primitives import blended
from mineplanner.gui.network.scene.colouring import FLOAT_COLOURS, ColourBy
from mineplanner.gui.theme import colours
from mineplanner.gui.workspace import ShownPlan
from mineplanner.model import edits
from mineplanner.model.continuation import Continuation
from mineplanner.model.fleet import TransportRates
from mineplanner.model.problems import Item
from mineplanner.model.progress import HeadingProgress, Progress
from tests.gui.network.hand import LEFT, Key
from tests.mines import tee, tee_schedule, with_heading

ROADHEADER, CREW = machine_colours(tee()).values()
EAST, NORTH, SOUTH = (100, 0), (50, 20), (50, -25)


@pytest.fixture(autouse=True)
def _planned(hand):
    show(hand, tee())


def show(hand, project):
    hand.open(project)
    hand.workspace.show_plan(ShownPlan(project, tee_schedule()))


def legend(hand):
    return [entry.key.text for entry in hand.view.legend.entries]


def test_headings_have_their_machines_colour_and_number(hand):
    assert hand.sees(ROADHEADER, EAST)
    assert hand.sees(CREW, NORTH)
    assert legend(hand) == ["RH-1", "DB-1", "Access", "Transport", "Due"]
    assert hand.view.state.plan.sequence(by_machine=True).tolist() == [1, 2, 1, 3]
    assert hand.view.state.plan.sequence(by_machine=False).tolist() == [1, 2, 3, 4]


def test_the_arrow_follows_the_driving_not_the_drawing(hand):
    show(hand, edits.reverse_headings(tee(), ["East"]))
    assert hand.sees(ROADHEADER, (197, 4), reach=1)
    assert not hand.sees(ROADHEADER, (103, 5), reach=1)


def test_colour_by_time_and_by_float(hand):
    hand.choose(hand.pane.view_commands.colours, "Colour by time")
    assert hand.sees(TIME_RAMP[-1], SOUTH)
    assert legend(hand)[:2] == ["Finished 5 Jan 2026", "24 Feb 2026"]
    hand.choose(hand.pane.view_commands.colours, "Colour by float")
    assert hand.sees(FLOAT_COLOURS[1], EAST)
    assert hand.sees(FLOAT_COLOURS[3], NORTH)
    assert legend(hand)[:3] == ["No float", "Up to 1 day", "Up to 5 days"]


def test_a_late_heading_is_marked(hand):
    assert not hand.sees(LATE, (150, 0), reach=30)
    show(hand, with_heading(tee(), "East", due=20.0))
    assert hand.sees(LATE, (150, 0), reach=30)
    assert hand.view.tooltip_at(hand.pixel(EAST)).endswith("5 days late")


def test_the_tooltip_has_the_schedules_figures(hand):
    lines = hand.view.tooltip_at(hand.pixel(NORTH)).splitlines()
    assert lines[-3:] == ["DB-1 drives it from A for €96,000", "12 Jan 2026 to 6 Feb 2026", "Float: 5 days"]


def test_the_time_cursor_shows_a_heading_partly_driven_from_the_right_end(hand):
    show(hand, edits.reverse_headings(tee(), ["East"]))
    hand.workspace.set_time(12.5)
    assert hand.sees(ROADHEADER, EAST)
    assert hand.sees(ROADHEADER, (125, -7), reach=1)  # the machine, 75 m in
    assert not hand.sees(ROADHEADER, (200, 0))
    assert not hand.sees(ROADHEADER, SOUTH)
    assert hand.pane.time_bar.date.text() == "21 Jan 2026 · day 13"


def test_a_machine_is_set_up_and_then_travels_its_route(hand):
    rates = TransportRates(speed=200, cost=60, setup_time=1)
    show(hand, edits.update(tee(), "machine type", ["roadheader"], transport=rates))
    places = [hand.view.state.plan.positions(time) for time in (0, 25.5, 26.75, 37)]
    assert [(place.activity, place.crossing or place.heading, place.share) for place, _ in places] == [
        ("driving", "Main", 0),
        ("transported", "East", 1),
        ("transported", "East", 0.25),
        ("waiting", "D", 0),
    ]
    assert [crew.crossing for _, crew in places] == ["A", "C", "C", "C"]


def test_the_slider_sets_the_shared_time_and_its_end_shows_the_whole_plan(hand):
    slider = hand.pane.time_bar.slider
    QTest.mouseClick(slider, LEFT, pos=QPoint(slider.width() // 2, slider.height() // 2))
    assert hand.workspace.time == pytest.approx(37 / 2, abs=0.2)
    QTest.keyClick(slider, Key.Key_End)
    assert hand.workspace.time is None


def test_play_runs_to_the_end_and_stops(hand, qtbot):
    bar = hand.pane.time_bar
    QTest.keyClick(bar.speed, Key.Key_End)
    hand.key(Key.Key_P)
    qtbot.waitUntil(lambda: hand.workspace.time > 0)
    hand.workspace.set_time(36.9)
    qtbot.waitUntil(lambda: not bar.play.isChecked())
    assert (bar.speed.currentText(), hand.workspace.time) == ("8×", None)
    hand.workspace.show_plan(None)
    assert not bar.play.isEnabled()


def test_recorded_progress_is_hollow_up_to_the_face_and_the_status_date_is_on_the_time_bar(hand):
    behind = {"East": HeadingProgress(metres=60.0)}
    rest = Continuation(replace(tee(), progress=Progress(15.0, behind)), tee_schedule())
    hand.workspace.show_plan(ShownPlan(rest.project, rest.polyline_legs(rest.plan)))
    tinted = blended(ROADHEADER, colours().base, PAST_TINT)
    assert [hand.sees(tinted, (x, 0)) for x in (20, 104, 116)] == [True, True, False]
    assert [hand.sees(ROADHEADER, (x, 0)) for x in (20, 104, 116)] == [False, False, True]
    assert "Driven by 23 Jan 2026" in legend(hand)
    assert "RH-1 drove 60 m from A" in hand.view.tooltip_at(hand.pixel(EAST))
    [button] = [each for each in hand.pane.time_bar.findChildren(QToolButton) if each.text() == "Status 23 Jan 2026"]
    QTest.mouseClick(button, LEFT)
    at_the_face = hand.view.state.plan.positions(hand.workspace.time)[0]
    assert (hand.workspace.time, at_the_face.heading, at_the_face.share) == (15, "East", pytest.approx(0.3))
    assert not hand.sees(ROADHEADER, (200, 0))


def test_what_the_last_change_moved_glows(hand):
    *others, south = tee_schedule().tasks
    before = replace(tee_schedule(), tasks=(*others, replace(south, start=30, end=40)))
    hand.workspace.show_plan(ShownPlan(tee(), tee_schedule()), before)
    glow = blended(MOVED, colours().base, 0.62)
    assert (hand.sees(glow, SOUTH, reach=7), hand.sees(glow, NORTH, reach=7), legend(hand)[-1]) == (
        True,
        False,
        "Moved",
    )


def test_transport_routes_show_without_a_selection(hand):
    def inked_beside(x):
        at = hand.pixel((x, -6))
        return (hand.picture()[at.y() - 1 : at.y() + 2, at.x() - 3 : at.x() + 3, 0] < 160).any()

    assert (inked_beside(110), inked_beside(13)) == (True, False)
    hand.choose(hand.pane.view_commands.layers, "Transport routes")
    assert not inked_beside(110)


def test_a_selected_transport_shows_its_route(hand):
    beside = (220, 9)
    assert not hand.sees(colours().text, beside, reach=3)
    hand.workspace.select(transport=tee_schedule().transports[0])
    assert hand.sees(colours().text, beside, reach=3)


def test_a_click_in_the_legend_shows_a_machines_tour(hand):
    hand.click(hand.view.legend.entries[0].rect.center().toPoint())
    assert hand.workspace.selection.items == (Item("machine", "RH-1"),)
    assert not hand.sees(CREW, NORTH)
    assert hand.sees(ROADHEADER, (220, 9), reach=3)


def test_the_chain_of_why_is_lit_up(hand):
    glow = blended(HIGHLIGHT, colours().base, 0.3)
    hand.workspace.set_highlight(["South", "gone"])
    assert hand.sees(glow, SOUTH, reach=8)
    assert not hand.sees(glow, EAST, reach=8)


@pytest.mark.parametrize(
    "edit",
    [
        lambda project: edits.delete(project, [Item("crossing", "A")]),
        lambda project: edits.delete(project, [Item("machine type", "roadheader")]),
        lambda project: edits.rename(project, Item("crossing", "B"), "Z"),
        lambda project: edits.rename(project, Item("heading", "East"), "West"),
        lambda project: edits.split_heading(project, "East", 0, (100, 0, 0))[0],
        lambda project: edits.update(project, "heading", ["East"], driven=True),
        lambda project: edits.delete(project, [Item("crossing", name) for name in project.crossing_by_id]),
    ],
)
def test_a_plan_that_lags_behind_an_edit_is_drawn_on_what_is_left(hand, edit):
    hand.workspace.select([Item("machine", "RH-1"), Item("machine", "DB-1")], tee_schedule().transports[0])
    hand.workspace.document.edit("Edit", edit(tee()))
    for colour_by, time in (("time", 10), ("float", 26), ("machine", None)):
        hand.view.state.set_display(colour_by=ColourBy(colour_by))
        hand.workspace.set_time(time)
        hand.picture()
    hand.history.undo()
    assert hand.sees(CREW, NORTH)
