from msgspec.structs import replace

from mineplanner.charts.palette import TIME_RAMP, attribute_colours
from mineplanner.gui.network.scene.colouring import FLOAT_COLOURS, GRADIENT_CLASSES
from mineplanner.gui.workspace import ShownPlan
from mineplanner.model.problems import Item
from tests.files.exporting.plans import stoping
from tests.gui.network.samples import (
    EAST,
    NORTH,
    SOUTH,
    legend_texts,
    show_tee,
)
from tests.mines import tee


def test_gradients_are_shown_by_colour_without_a_plan(user):
    project = tee()
    user.open(replace(project, crossings=tuple(replace(each, z=-28 * (each.id == "B")) for each in project.crossings)))
    user.choose(user.pane.view_commands.colours, "Colour by gradient")
    assert user.sees(GRADIENT_CLASSES[15], (100, 0))
    assert user.sees(GRADIENT_CLASSES[2], (50, 20))
    user.workspace.select([Item("heading", "East")])
    assert "Gradient: 14%" in user.view.tooltip_at(user.pixel((100, 0)))


def test_colour_by_time_and_by_float(user):
    show_tee(user, tee())
    user.choose(user.pane.view_commands.colours, "Colour by time")
    assert user.sees(TIME_RAMP[-1], SOUTH)
    assert legend_texts(user)[:2] == ["Finished 5 Jan 2026", "24 Feb 2026"]
    user.choose(user.pane.view_commands.colours, "Colour by float")
    assert user.sees(FLOAT_COLOURS[1], EAST)
    assert user.sees(FLOAT_COLOURS[3], NORTH)
    assert legend_texts(user)[:3] == ["No float", "Up to 1 day", "Up to 5 days"]


def test_colour_by_an_attribute(user):
    user.show_plan(ShownPlan(*stoping()))
    user.choose(user.pane.view_commands.colours, "Colour by level")
    colours = attribute_colours(user.project, "level")
    assert user.sees(colours["L1"], EAST)
    assert user.sees(colours["L2"], SOUTH)
    assert [entry.key.text for entry in user.view.legend.entries][:3] == ["level:", "L1", "L2"]
