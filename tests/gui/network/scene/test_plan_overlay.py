import pytest

from mineplanner.gui.network.scene.colouring import ColourBy
from mineplanner.gui.workspace import ShownPlan
from mineplanner.model import edits
from mineplanner.model.fleet import TransportRates
from mineplanner.model.problems import Item
from tests.files.exporting.plans import stoping
from tests.gui.network.samples import (
    CREW,
    NORTH,
    show_tee,
)
from tests.mines import tee, tee_schedule


def positions(user, time):
    found = user.view.state.plan.positions(time)
    return [(each.machine, each.activity, each.heading or each.crossing, round(each.share, 3)) for each in found]


def test_a_machine_is_set_up_and_then_travels_its_route(user):
    show_tee(user, tee())
    rates = TransportRates(speed=200, cost=60, setup_time=1)
    show_tee(user, edits.update(tee(), "machine type", ["roadheader"], transport=rates))
    places = [user.view.state.plan.positions(time) for time in (0, 25.5, 26.75, 37)]
    assert [(place.activity, place.crossing or place.heading, place.share) for place, _ in places] == [
        ("driving", "Main", 0),
        ("transported", "East", 1),
        ("transported", "East", 0.25),
        ("waiting", "D", 0),
    ]
    assert [crew.crossing for _, crew in places] == ["A", "C", "C", "C"]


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
def test_a_plan_that_lags_behind_an_edit_is_drawn_on_what_is_left(user, edit):
    show_tee(user, tee())
    user.workspace.select([Item("machine", "RH-1"), Item("machine", "DB-1")], tee_schedule().transports[0])
    user.workspace.document.edit("Edit", edit(tee()))
    for colour_by, time in (("time", 10), ("float", 26), ("machine", None)):
        user.view.state.set_display(colour_by=ColourBy(colour_by))
        user.workspace.set_time(time)
        user.picture()
    user.history.undo()
    assert user.sees(CREW, NORTH)


def test_a_jumbo_is_at_each_of_its_faces_and_they_stand_still_while_it_is_down(user):
    user.show_plan(ShownPlan(*stoping()))
    crew = ("Crew", "driving", "South", 0.5)
    assert positions(user, 15) == [("Jumbo", "driving", "East", 0.125), ("Jumbo", "driving", "North", 0.25), crew]
    down = [("Jumbo", "down", "East", 0.2), ("Jumbo", "down", "North", 0.4)]
    assert positions(user, 18)[:2] == positions(user, 19.9)[:2] == down
    assert positions(user, 42) == [("Jumbo", "driving", "East", 0.75)]
    assert positions(user, 55) == [("Jumbo", "waiting", "B", 0)]
