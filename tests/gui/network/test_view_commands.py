import pytest

from mineplanner.charts.palette import machine_colours
from mineplanner.gui.workspace import ShownPlan
from mineplanner.model.problems import Item
from tests.files.exporting.plans import stoping
from tests.gui.network.map_user import CONTROL, Key
from tests.gui.network.samples import (
    COLOURS,
    CREW,
    EAST,
    ROADHEADER,
    SOUTH,
    STACK,
    fading_of,
    point_on,
    show_in_3d,
    stacked_plan,
)
from tests.mines import instance

JUMBO, STOPING_CREW = machine_colours(stoping()[0]).values()


def test_presets_and_the_exaggeration_keep_the_whole_mine_in_view(user):
    show_in_3d(user)

    def stretch():
        return (user.pixel("S3").y() - user.pixel("S0").y()) / user.view.camera.scale

    user.choose(user.pane.view_commands.viewpoints, "From the north-west")
    true = stretch()
    user.choose(user.pane.view_commands.viewpoints, "Heights × 5")
    assert stretch() == pytest.approx(5 * true, rel=0.02)
    assert user.view.camera.viewpoint.caption == "Seen from the north-west, heights × 5"
    assert all(user.viewport.rect().contains(user.pixel(name)) for name in user.project.crossing_by_id)


def test_a_level_is_isolated_and_the_time_cursor_holds(user):
    show_in_3d(user)
    user.choose(user.pane.view_commands.levels, "z -100 m")
    user.click(point_on(user, "East1"))
    assert (user.selected, fading_of(user, ROADHEADER, point_on(user, "East1"))) == ([], None)
    user.workspace.set_time(45)
    assert [fading_of(user, CREW, point_on(user, "East2", share)) is None for share in (0.2, 0.85)] == [False, True]


def test_the_page_keys_go_through_the_levels(user):
    user.show_plan(stacked_plan())
    user.key(Key.Key_PageDown)
    user.key(Key.Key_PageDown)
    assert (user.pane.view_commands.levels.title(), user.sees(COLOURS["DB-1"], STACK)) == ("z -100 m", True)
    assert "stack" not in user.view.tooltip_at(user.pixel(STACK))


def test_the_shared_filter_fades_the_rest_and_keeps_it_from_being_picked(user):
    user.show_plan(ShownPlan(*stoping()))
    user.choose(user.pane.view_commands.filter, "level", "L2")
    assert (user.workspace.filter, user.pane.view_commands.filter.title()) == ({"level": {"L2"}}, "level: L2")
    assert (user.sees(JUMBO, EAST), user.sees(STOPING_CREW, SOUTH)) == (False, True)
    user.key(Key.Key_A, CONTROL)
    assert user.selected == ["South", "A", "D"]
    user.workspace.reveal_requested.emit(Item("job", "Stope"))
    assert user.workspace.filter == {}


def test_a_level_is_singled_out_and_drawn_on(user):
    user.open(instance("levels-13-busy"))
    user.choose(user.pane.view_commands.levels, "z -50 m")
    user.key(Key.Key_A, CONTROL)
    assert {user.project.crossing_by_id[name].z for name in user.workspace.selection.ids("crossing")} == {-50}
    assert "H3" not in user.selected
    user.key(Key.Key_H)
    user.click("X2")
    assert user.project.crossings[-1].point == (0, -130, -50)
    user.workspace.reveal_requested.emit(Item("heading", "H3"))
    assert user.pane.view_commands.levels.title() == "All levels"


def test_a_range_of_elevations_is_typed(user):
    user.open(instance("levels-13-busy"))
    user.choose(user.pane.view_commands.levels, "Range")
    user.fill_in(high="-30", low="0")
    assert user.pane.view_commands.levels.title() == "z -30 to 0 m"
