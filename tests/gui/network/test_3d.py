import numpy as np
import pytest
from PIL import Image
from PySide6.QtCore import QPoint
from PySide6.QtWidgets import QProgressDialog, QPushButton

from mineplanner.charts.palette import channels, machine_colours
from mineplanner.gui.network.painting.primitives import MAX_FADING
from mineplanner.gui.network.scene.camera import Projection
from tests.gui.network.hand import MIDDLE, SHIFT, Key
from tests.gui.network.mines import stacked, stacked_plan

ROADHEADER, CREW = machine_colours(stacked()).values()
EMPTY = QPoint(700, 420)


@pytest.fixture(autouse=True)
def _in_3d(hand):
    hand.open(stacked())
    hand.workspace.show_plan(stacked_plan())
    hand.key(Key.Key_3)


def on(hand, heading, share=0.3):
    start, end = np.array(hand.project.line(hand.project.heading_by_id[heading]))
    return tuple(start + (end - start) * share)


def fading_of(hand, colour, place):
    """The share by which the colour has faded into white there; None where another is painted."""
    at, full = hand.pixel(place), 255 - np.array(channels(colour))
    inks = 255 - hand.picture()[at.y() - 1 : at.y() + 2, at.x() - 1 : at.x() + 2].reshape(-1, 3)
    ink = inks[inks.sum(axis=1).argmax()]
    share = ink.sum() / full.sum()
    return 1 - share if share > 0.5 and np.abs(ink - full * share).max() < 6 else None


def test_3_goes_back_to_the_view_that_was_left(hand):
    assert (hand.view.camera.projection, hand.pane.view_commands.three_d.isChecked()) == (Projection.THREE_D, True)
    hand.key(Key.Key_3)
    assert (hand.view.camera.projection, hand.view.camera.scale) == (Projection.PLAN, 1)


def test_every_heading_can_be_picked_and_has_its_colour_and_tooltip(hand):
    for heading in hand.project.headings:
        place = on(hand, heading.id)
        assert fading_of(hand, ROADHEADER if heading.id[-1] == "1" else CREW, place) is not None
        hand.click(place)
        assert hand.selected == [heading.id]
        assert hand.view.tooltip_at(hand.pixel(place)).startswith(f"Heading {heading.id}")
    hand.click(EMPTY)
    assert hand.selected == []


def test_what_lies_further_back_is_paler(hand):
    near, far = (fading_of(hand, CREW, on(hand, name)) for name in ("East2", "North3"))
    assert near < far <= MAX_FADING + 0.02


def test_a_drag_orbits_about_the_middle_and_moves_nothing(hand):
    hand.click(grip := hand.pixel(on(hand, "East1")))
    before, middle = hand.view.camera.orbit, hand.pixel((100, 60, -75))
    hand.drag(grip, grip + QPoint(100, 50))
    assert hand.view.camera.orbit == before.turned(40, 20)
    assert (hand.pixel((100, 60, -75)), hand.selected, hand.project) == (middle, ["East1"], stacked())
    hand.key(Key.Key_Left)
    hand.drag(EMPTY, EMPTY + QPoint(-20, 10), button=MIDDLE)
    assert (hand.view.camera.orbit, hand.project) == (before.turned(30, 20), stacked())
    assert hand.pixel((100, 60, -75)) == middle + QPoint(-20, 10)


def test_shift_and_a_drag_select_with_a_box(hand):
    hand.drag(QPoint(2, 2), hand.viewport.rect().bottomRight(), SHIFT)
    assert len(hand.workspace.selection.ids("heading")) == 9


def test_presets_and_the_exaggeration_keep_the_whole_mine_in_view(hand):
    def stretch():
        return (hand.pixel("S3").y() - hand.pixel("S0").y()) / hand.view.camera.scale

    hand.choose(hand.pane.view_commands.viewpoints, "From the north-west")
    true = stretch()
    hand.choose(hand.pane.view_commands.viewpoints, "Heights × 5")
    assert stretch() == pytest.approx(5 * true, rel=0.02)
    assert hand.view.camera.viewpoint.caption == "Seen from the north-west, heights × 5"
    assert all(hand.viewport.rect().contains(hand.pixel(name)) for name in hand.project.crossing_by_id)


def test_a_level_is_isolated_and_the_time_cursor_holds(hand):
    hand.choose(hand.pane.view_commands.levels, "z -100 m")
    hand.click(on(hand, "East1"))
    assert (hand.selected, fading_of(hand, ROADHEADER, on(hand, "East1"))) == ([], None)
    hand.workspace.set_time(45)
    assert [fading_of(hand, CREW, on(hand, "East2", share)) is None for share in (0.2, 0.85)] == [False, True]


def test_drawing_stays_on_its_level_and_tab_joins_another(hand):
    hand.key(Key.Key_H)
    hand.click("B2", (100, 120, -100))
    assert hand.project.crossings[-1].point == (100, 120, -100)
    hand.move("B1")
    hand.key(Key.Key_Tab)
    hand.click("B1")
    assert hand.project.headings[-1].target == "B1"


def test_the_playback_is_saved_as_a_gif_in_which_the_mine_grows(hand, dialogs, qtbot, tmp_path):
    camera = hand.view.camera
    dialogs.files.append(tmp_path / "plan.gif")
    hand.pane.animation_commands.save.trigger()
    with qtbot.waitSignal(hand.workspace.message, timeout=60_000):
        hand.fill_in(seconds="1", turn="30")
    with Image.open(tmp_path / "plan.gif") as film:
        assert (film.n_frames, film.size, film.info["loop"]) == (11, (960, 540), 0)
        crews = []
        for frame in (0, 6, 10):
            film.seek(frame)
            red, _, blue = np.array(film.convert("RGB"), dtype=int).T
            crews.append((red - blue > 100).sum())
    assert crews[0] < 0.6 * crews[1] < 0.6 * crews[2]
    assert (hand.view.camera, hand.workspace.time) == (camera, None)


def test_a_cancelled_animation_leaves_no_file(hand, dialogs, qtbot, tmp_path):
    dialogs.files.append(tmp_path / "plan.gif")
    hand.pane.animation_commands.save.trigger()
    hand.fill_in(seconds="100")
    progress = hand.view.findChild(QProgressDialog)
    qtbot.waitUntil(lambda: progress.value() > 0)
    progress.findChild(QPushButton).click()
    qtbot.waitUntil(lambda: hand.view.findChild(QProgressDialog) is None)
    assert list(tmp_path.iterdir()) == []


def test_a_place_that_cannot_be_written_is_refused_before_the_work(hand, dialogs, tmp_path):
    dialogs.files.append(tmp_path / "missing" / "plan.gif")
    hand.pane.animation_commands.save.trigger()
    dialog = hand.fill_in()
    assert "missing' does not exist" in dialog.refusal.text()
    dialog.reject()
