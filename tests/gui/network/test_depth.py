"""Levels in plan: what covers what, and drawing in depth."""

import math

import pytest
from msgspec.structs import replace

from mineplanner.charts.palette import machine_colours
from mineplanner.gui.network.painting.placement import LabelPlacer
from mineplanner.gui.network.scene.colouring import GRADIENT_CLASSES
from mineplanner.gui.theme import colours
from mineplanner.gui.workspace import ShownPlan
from mineplanner.model.figures import assess
from mineplanner.model.jobs import Job
from mineplanner.model.network import Crossing, Heading
from mineplanner.model.problems import Item
from mineplanner.model.readiness import find_problems
from mineplanner.model.schedule import Drive
from tests.gui.network.hand import Key
from tests.gui.network.mines import stacked, stacked_plan
from tests.mines import tee

COLOURS = machine_colours(tee())
EAST = (50, 0)


def show(hand, plan):
    hand.open(plan.project)
    hand.workspace.show_plan(plan)


def last_point(hand):
    return hand.project.crossings[-1].point


@pytest.mark.parametrize(("top", "others"), [("RH-1", "DB-1"), ("DB-1", "RH-1")])
def test_the_top_level_covers_the_others_in_colour_and_name_and_says_so(hand, monkeypatch, top, others):
    written = []
    monkeypatch.setattr(LabelPlacer, "write", lambda _, text, *rest, **how: written.append(text))
    monkeypatch.setattr(LabelPlacer, "annotate", lambda _, annotation, *rest: written.extend(annotation.texts))
    plan = stacked_plan(top, others)
    jobs = tuple(Job(f"Stope{level}", 5, at=f"B{level}", done=True) for level in (2, 1, 3))
    show(hand, ShownPlan(replace(plan.project, jobs=jobs), plan.schedule))
    assert (hand.sees(COLOURS[top], EAST), hand.sees(COLOURS[others], EAST)) == (True, False)
    assert set(written) == {"S0", "East1", "North1", "Stope1", "×3"}
    assert "In a stack of 3" in hand.view.tooltip_at(hand.pixel(EAST))
    assert "East3 lies 100 m below" in hand.view.tooltip_at(hand.pixel(EAST))


def test_clicks_go_down_a_stack_and_bring_each_heading_to_the_front(hand):
    show(hand, stacked_plan())
    picked = []
    for _ in range(4):
        hand.click(EAST)
        picked.append((*hand.selected, hand.sees(COLOURS["DB-1"], EAST)))
    assert picked == [("East1", False), ("East2", True), ("East3", True), ("East1", False)]


def test_a_shaft_is_picked_in_plan_after_its_stations(hand):
    hand.open(stacked())
    picked = []
    for _ in range(7):
        hand.click("S0")
        picked += hand.selected
    assert picked == ["S0", "S1", "S2", "S3", "Shaft1", "Shaft2", "Shaft3"]


def test_the_page_keys_go_through_the_levels(hand):
    show(hand, stacked_plan())
    hand.key(Key.Key_PageDown)
    hand.key(Key.Key_PageDown)
    assert (hand.pane.view_commands.levels.title(), hand.sees(COLOURS["DB-1"], EAST)) == ("z -100 m", True)
    assert "stack" not in hand.view.tooltip_at(hand.pixel(EAST))


@pytest.mark.parametrize("rise", [-40, -1, 1, 40])
def test_an_overpass_leaves_a_gap_in_the_lower_heading(hand, rise):
    ends = [("W", -100, 0, 0), ("E", 300, 0, 0), ("S", 0, -40, rise), ("N", 0, 200, rise)]
    project = replace(
        tee(),
        crossings=tuple(Crossing(*end) for end in ends),
        headings=(Heading("Across", "W", "E"), Heading("Along", "S", "N")),
        machines=tuple(replace(each, start=None) for each in tee().machines),
    )
    drives = [Drive("RH-1", "Across", "W", "E", 0, 1), Drive("DB-1", "Along", "S", "N", 0, 1)]
    show(hand, ShownPlan(project, assess(project, drives)))
    upper, beside = ("DB-1", (4, 0)) if rise > 0 else ("RH-1", (0, 4))
    assert hand.sees(COLOURS[upper], (0, 0), reach=0)
    assert hand.sees(colours().base, beside, reach=1)
    assert not hand.sees(COLOURS["RH-1" if rise > 0 else "DB-1"], beside, reach=0)


@pytest.mark.parametrize(
    ("typed", "end"),
    [
        ("100<90 -12%", (250 + 100 / math.hypot(1, 0.12), 0, -12 / math.hypot(1, 0.12))),
        ("100<90+1:7", (250 + 700 / 50**0.5, 0, 100 / 50**0.5)),
        ("50<0 z-30", (250, 40, -30)),
        ("50 Z-50", (250, 0, -50)),
        ("100<90 2,5%", (250 + 100 / math.hypot(1, 0.025), 0, 2.5 / math.hypot(1, 0.025))),
    ],
)
def test_a_typed_length_takes_a_gradient_or_a_height(hand, typed, end):
    hand.open(tee())
    hand.key(Key.Key_H)
    hand.click("B")
    hand.type(typed)
    assert last_point(hand) == pytest.approx(end)


def test_a_gradient_holds_for_the_chain_and_a_height_for_one_point(hand):
    hand.open(tee())
    hand.key(Key.Key_H)
    hand.click("B")
    hand.type("-10%")
    hand.click((250, 50), (250, 100))
    hand.type("z-40")
    hand.click((250, 100), (300, 100))
    hand.key(Key.Key_Escape)
    hand.type("z15")
    hand.click((100, -50), (150, -50))
    assert [each.z for each in hand.project.crossings[5:]] == [-5, -10, -40, -40, 15, 15]


@pytest.mark.parametrize(("typed", "words"), [("20 z-50", "cannot reach z -50 m"), ("5%%", "end with a gradient")])
def test_what_cannot_be_drawn_is_explained(hand, qtbot, typed, words):
    hand.open(tee())
    hand.key(Key.Key_H)
    hand.click("B")
    with qtbot.waitSignal(hand.view.state.refused) as refusal:
        hand.type(typed)
    assert (words in refusal.args[0], hand.project) == (True, tee())


def test_drawing_keeps_to_its_level_until_tab_asks_for_another(hand):
    hand.open(stacked())
    hand.key(Key.Key_H)
    hand.type("z-100")
    hand.click("B1", EAST)
    assert hand.project.headings[-1].source == "B2"
    assert last_point(hand) == (50, 0, -100)
    hand.type("z-75")
    hand.click((100, 60), "A1")
    assert last_point(hand) == (200, 0, -75)
    hand.move("B1")
    hand.key(Key.Key_Tab)
    hand.key(Key.Key_Tab)
    hand.click("B1")
    assert hand.project.headings[-1].target == "B2"
    assert hand.view.hasFocus()


def test_a_level_drawn_up_to_a_shaft_gets_a_station_there(hand):
    hand.open(stacked())
    hand.key(Key.Key_H)
    hand.type("z-120")
    hand.click((0, 80), "S0")
    station = hand.project.headings[-1].target
    assert (hand.project.crossing_by_id[station].point, len(hand.project.headings_at[station])) == ((0, 0, -120), 3)


def test_a_dragged_crossing_merges_on_its_own_level_only(hand):
    hand.open(replace(stacked(), crossings=(*stacked().crossings, Crossing("Loose", 100, 60, -75))))
    hand.drag("Loose", "B1")
    assert hand.project.crossing_by_id["Loose"].point == (200, 120, -75)
    hand.key(Key.Key_Escape)
    hand.drag("B1", "A1")
    assert ("B1" in hand.project.crossing_by_id, "North1" in hand.project.heading_by_id) == (False, False)


def test_a_ramp_a_shaft_and_a_raise_are_joined_where_clicked(hand):
    hand.open(tee())
    for text, values, place, end in (
        ("Spiral ramp", {"drop": "30", "levels": "2"}, "B", -60),
        ("Shaft", {"drop": "80"}, "C", -80),
        ("Raise", {"height": "20"}, "D", 20),
    ):
        hand.choose(hand.right_click((150, -60)), text)
        hand.fill_in(**values)
        hand.click(place)
        assert last_point(hand)[2] == end
    assert find_problems(hand.project) == []
    assert "Gradient: 14%, from z 0 to -30 m" in hand.view.tooltip_at(hand.pixel(hand.project.headings[4].via[3]))


def test_the_level_on_show_is_copied_downwards_in_one_step(hand, qtbot):
    hand.open(stacked())
    with qtbot.waitSignal(hand.view.state.refused):
        hand.pane.insert_commands.copy_level.trigger()
    hand.choose(hand.pane.view_commands.levels, "z -50 m")
    hand.pane.insert_commands.copy_level.trigger()
    assert hand.fill_in(drop="25").refusal.text() == ""
    assert (len(hand.selected), hand.steps) == (2, ["Copy level downwards"])
    assert [problem for problem in find_problems(hand.project) if problem.severity == "error"] == []


def test_gradients_are_shown_by_colour_without_a_plan(hand):
    project = tee()
    hand.open(replace(project, crossings=tuple(replace(each, z=-28 * (each.id == "B")) for each in project.crossings)))
    hand.choose(hand.pane.view_commands.colours, "Colour by gradient")
    assert hand.sees(GRADIENT_CLASSES[15], (100, 0))
    assert hand.sees(GRADIENT_CLASSES[2], (50, 20))
    hand.workspace.select([Item("heading", "East")])
    assert "Gradient: 14%" in hand.view.tooltip_at(hand.pixel((100, 0)))
