"""Jobs, shared faces, downtime and attributes on the map."""

import pytest
from PySide6.QtCore import QPointF

from mineplanner.charts.palette import attribute_colours, machine_colours
from mineplanner.gui.workspace import ShownPlan
from mineplanner.model.problems import Item
from tests.files.exporting.plans import stoping
from tests.gui.network.hand import CONTROL, Key

JUMBO, CREW = machine_colours(stoping()[0]).values()
EAST, SOUTH = (100, 0), (50, -25)


@pytest.fixture(autouse=True)
def _planned(hand):
    hand.open(stoping()[0])
    hand.workspace.show_plan(ShownPlan(*stoping()))


def mark(hand, job):
    screen = hand.view.screen_geometry
    return QPointF(*screen.work_pixels[screen.topology.work_row[job]].tolist()).toPoint()


def positions(hand, time):
    found = hand.view.state.plan.positions(time)
    return [(each.machine, each.activity, each.heading or each.crossing, round(each.share, 3)) for each in found]


def test_a_job_has_a_mark_with_a_tooltip_and_is_selected_and_deleted(hand):
    assert (mark(hand, "Stope") - hand.pixel("C")).manhattanLength() < 20
    lines = hand.view.tooltip_at(mark(hand, "Stope")).splitlines()
    assert (lines[:2], lines[-1]) == (["Job Stope", "20 days, at C"], "4 days past its target")
    hand.click(mark(hand, "Handover"))
    assert hand.workspace.selection.items == (Item("job", "Handover"),)
    hand.key(Key.Key_Delete)
    assert list(hand.project.job_by_id) == ["Stope"]


def test_a_jobs_mark_fills_as_it_is_done(hand):
    def ink(time):
        hand.workspace.set_time(time)
        at = mark(hand, "Stope")
        return (255 - hand.picture()[at.y() - 5 : at.y() + 6, at.x() - 3 : at.x() + 4]).sum()

    assert ink(35) < ink(50) < ink(60)


def test_a_job_is_added_at_a_crossing_and_picked_as_a_predecessor(hand):
    hand.choose(hand.right_click("B"), "Add a job here")
    job = hand.project.jobs[-1]
    assert (job.at, hand.selected, hand.steps) == ("B", [job.id], ["Add job"])
    hand.choose(hand.right_click(mark(hand, job.id)), "Pick predecessors")
    hand.click(mark(hand, "Stope"), SOUTH)
    assert hand.project.jobs[-1].after == ("Stope", "South")


def test_a_jumbo_is_at_each_of_its_faces_and_they_stand_still_while_it_is_down(hand):
    crew = ("Crew", "driving", "South", 0.5)
    assert positions(hand, 15) == [("Jumbo", "driving", "East", 0.125), ("Jumbo", "driving", "North", 0.25), crew]
    down = [("Jumbo", "down", "East", 0.2), ("Jumbo", "down", "North", 0.4)]
    assert positions(hand, 18)[:2] == positions(hand, 19.9)[:2] == down
    assert positions(hand, 42) == [("Jumbo", "driving", "East", 0.75)]
    assert positions(hand, 55) == [("Jumbo", "waiting", "B", 0)]


def test_colour_by_an_attribute(hand):
    hand.choose(hand.pane.view_commands.colours, "Colour by level")
    colours = attribute_colours(hand.project, "level")
    assert hand.sees(colours["L1"], EAST)
    assert hand.sees(colours["L2"], SOUTH)
    assert [entry.key.text for entry in hand.view.legend.entries][:3] == ["level:", "L1", "L2"]


def test_the_shared_filter_fades_the_rest_and_keeps_it_from_being_picked(hand):
    hand.choose(hand.pane.view_commands.filter, "level", "L2")
    assert (hand.workspace.filter, hand.pane.view_commands.filter.title()) == ({"level": {"L2"}}, "level: L2")
    assert (hand.sees(JUMBO, EAST), hand.sees(CREW, SOUTH)) == (False, True)
    hand.key(Key.Key_A, CONTROL)
    assert hand.selected == ["South", "A", "D"]
    hand.workspace.reveal_requested.emit(Item("job", "Stope"))
    assert hand.workspace.filter == {}
