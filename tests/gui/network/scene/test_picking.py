from msgspec.structs import replace

from mineplanner.model.network import Crossing, Heading
from tests.gui.network.samples import (
    COLOURS,
    CREW,
    EMPTY,
    ROADHEADER,
    STACK,
    fading_of,
    point_on,
    show_in_3d,
    stacked,
    stacked_plan,
)
from tests.mines import tee


def test_every_heading_can_be_picked_and_has_its_colour_and_tooltip(user):
    show_in_3d(user)
    for heading in user.project.headings:
        place = point_on(user, heading.id)
        assert fading_of(user, ROADHEADER if heading.id[-1] == "1" else CREW, place) is not None
        user.click(place)
        assert user.selected == [heading.id]
        assert user.view.tooltip_at(user.pixel(place)).startswith(f"Heading {heading.id}")
    user.click(EMPTY)
    assert user.selected == []


def test_clicks_go_down_a_stack_and_bring_each_heading_to_the_front(user):
    user.show_plan(stacked_plan())
    picked = []
    for _ in range(4):
        user.click(STACK)
        picked.append((*user.selected, user.sees(COLOURS["DB-1"], STACK)))
    assert picked == [("East1", False), ("East2", True), ("East3", True), ("East1", False)]


def test_a_shaft_is_picked_in_plan_after_its_stations(user):
    user.open(stacked())
    picked = []
    for _ in range(7):
        user.click("S0")
        picked += user.selected
    assert picked == ["S0", "S1", "S2", "S3", "Shaft1", "Shaft2", "Shaft3"]


def test_parallel_headings_and_a_loop_can_each_be_picked(user):
    extra = (Heading("Twin", "B", "A"), Heading("Triplet", "A", "B"), Heading("Loop", "C", "C", length=30))
    user.open(replace(tee(), headings=tee().headings + extra))
    picked = []
    for place in ((150, 16), (150, 0), (150, -16), (50, 102)):
        user.click(place)
        picked += user.selected
    assert picked == ["East", "Twin", "Triplet", "Loop"]


def test_clicking_again_reaches_what_lies_beneath(user):
    user.open(replace(tee(), crossings=(*tee().crossings, Crossing("Below", 250, 0, -50))))
    user.click("B")
    user.click("B")
    assert user.selected == ["Below"]
