from itertools import combinations

import pytest
from msgspec.structs import replace
from PySide6.QtCore import QPoint, QRectF, Qt
from PySide6.QtGui import QColor, QImage
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QDialog

from mineplanner.gui.network.painting import overlays
from mineplanner.gui.network.painting.placement import LabelPlacer, Occupancy
from mineplanner.gui.theme import colours
from mineplanner.gui.workspace import ShownPlan
from mineplanner.model import edits
from mineplanner.model.backdrop import Backdrop
from mineplanner.model.edits.generators import room_grid
from mineplanner.model.figures import assess
from mineplanner.model.network import Crossing, Heading
from mineplanner.model.problems import Item
from mineplanner.model.readiness import find_problems
from mineplanner.model.schedule import Drive
from tests.gui.network.hand import CONTROL, MIDDLE, Key
from tests.mines import instance, tee, with_heading


def test_the_wheel_zooms_about_the_cursor_and_fit_shows_all_with_north_up(hand):
    hand.open(tee())
    at = hand.pixel("B")
    under = hand.view.camera.to_world(at.toTuple(), (0, 0, 0))
    hand.wheel(at, 9)
    assert (hand.view.camera.scale, hand.pixel(under)) == (pytest.approx(1.25**9), at)
    assert not hand.viewport.rect().contains(hand.pixel("A"))
    hand.key(Key.Key_F)
    assert all(hand.viewport.rect().contains(hand.pixel(name)) for name in hand.project.crossing_by_id)
    assert hand.pixel("D").y() - hand.pixel("C").y() > hand.viewport.height() * 0.7


def test_a_place_is_brought_to_the_middle_at_the_size_asked_for(hand):
    hand.open(tee())
    hand.view.zoom_to((250, 0, 0), 20)
    assert (hand.pixel("B") - hand.viewport.rect().center()).manhattanLength() <= 2
    assert hand.view.camera.scale == pytest.approx(hand.viewport.height() / 20)


def test_the_middle_button_and_space_pan(hand):
    hand.open(tee())
    at = hand.pixel("A")
    hand.drag(at, at + QPoint(40, 30), button=MIDDLE)
    QTest.keyPress(hand.view, Key.Key_Space)
    hand.drag(hand.pixel("A"), hand.pixel("A") + QPoint(-10, 5))
    QTest.keyRelease(hand.view, Key.Key_Space)
    assert (hand.pixel("A") - at, hand.project) == (QPoint(30, 35), tee())


def test_the_scale_bar_and_the_coordinates_suit_the_zoom(hand):
    hand.open(tee())
    assert overlays.scale_bar_metres(hand.view.camera) == 50
    hand.wheel("A", 12)
    assert overlays.scale_bar_metres(hand.view.camera) == 5
    assert overlays.coordinates_text(hand.view.camera, (37_400_000.256, -0.001, 5)) == "x 37,400,000.26 m   y 0.00 m"


def test_labels_thin_out_and_never_overlap(hand, monkeypatch):
    boxes, claim = [], Occupancy.claim
    monkeypatch.setattr(Occupancy, "claim", lambda *args, **how: boxes.append(claim(*args, **how)) or boxes[-1])
    hand.workspace.document.open(instance("levels-51-dear"))
    counts = []
    for notches in (0, -5):
        boxes.clear()
        hand.wheel(hand.viewport.rect().center(), notches)
        hand.picture()
        rects = [QRectF(*box) for box in boxes if box]
        assert not any(one.intersects(other) for one, other in combinations(rects, 2))
        counts.append(len(rects))
    assert counts[0] > counts[1] > 0


@pytest.mark.parametrize("change", [{"due": 9.0}, {"driven": True}, {"machine": "RH-1"}, {"not_before": 2.0}])
def test_each_kind_of_heading_looks_different(hand, change):
    hand.open(tee())
    at, plain = hand.pixel((25, 0)), hand.picture()
    hand.workspace.document.edit("Change", with_heading(tee(), "Main", **change))
    around = (slice(at.y() - 30, at.y() + 30), slice(at.x() - 15, at.x() + 15))
    assert (hand.picture()[around] != plain[around]).any(axis=2).sum() > 40


@pytest.mark.parametrize(
    ("change", "words"), [({"locks": ("Main",)}, "Locked"), ({"holds": {"Main": 5.0}}, "Held until 12 Jan")]
)
def test_locked_and_held_work_is_marked(hand, change, words):
    hand.open(tee())
    at, plain = hand.pixel((25, 0)), hand.picture()
    hand.workspace.document.edit("Change", replace(tee(), **change))
    assert (hand.picture() != plain)[at.y() - 30 : at.y() + 30, at.x() - 15 : at.x() + 15].any()
    assert words in hand.view.tooltip_at(at)


def test_a_roadway_is_named_once(hand, monkeypatch):
    written = []
    monkeypatch.setattr(LabelPlacer, "write", lambda _, text, *rest: written.append(text) or True)
    hand.open(edits.split_heading(with_heading(tee(), "East", name="Tailgate", due=None), "East", 0, (150, 0, 0))[0])
    hand.picture()
    assert written.count("Tailgate") == 1


@pytest.mark.parametrize("part", ["overlays.paint_grid", "mine.paint_headings", "overlays.paint_footer"])
def test_a_fault_in_painting_is_reported_once_the_painting_is_over(hand, qtbot, monkeypatch, part):
    hand.open(tee())
    with qtbot.captureExceptions() as caught:
        with monkeypatch.context() as patch:
            patch.setattr(f"mineplanner.gui.network.painting.{part}", None)
            hand.picture()
        assert caught == []
        qtbot.waitUntil(lambda: bool(caught))
    assert caught[0][0] is TypeError


def test_a_detailed_map_leaves_out_its_names_while_it_moves_and_has_them_again_at_rest(hand, qtbot, monkeypatch):
    def names():
        """How many were written since it was last asked: the picture is kept, and a wait may have painted it."""
        hand.picture()
        count = len(written)
        written.clear()
        return count

    written = []
    monkeypatch.setattr(LabelPlacer, "write", lambda _, text, *rest: written.append(text))
    grid = room_grid(entries=8, crosscuts=10, entry_spacing=60, crosscut_spacing=60, bearing=90)
    hand.open(edits.paste(edits.new_project(), grid, (0, 0, 0))[0])
    hand.press("X1", button=MIDDLE)
    written.clear()
    hand.move("X2", held=MIDDLE)
    assert names() == 0
    hand.release("X1", button=MIDDLE)
    assert names() > 80
    hand.wheel("X35", 1)
    hand.wheel("X35", -1)
    assert names() == 0
    qtbot.waitUntil(lambda: not hand.view.state.is_moving)
    qtbot.wait(1)
    assert names() > 80


def test_a_problem_is_marked_and_revealed(hand):
    island = (Crossing("Y", 5000, 0), Crossing("Z", 5100, 0))
    project = replace(tee(), crossings=tee().crossings + island, headings=(*tee().headings, Heading("Lost", "Y", "Z")))
    hand.open(project)
    hand.workspace.reveal_requested.emit(Item("heading", "Lost"))
    assert not hand.sees(colours().error, (5050, 0), reach=30)
    hand.workspace.set_problems(find_problems(project))
    assert hand.sees(colours().error, (5050, 0), reach=30)
    assert "unreachable" in hand.view.tooltip_at(hand.pixel((5050, 0)))


def test_a_level_is_singled_out_and_drawn_on(hand):
    hand.open(instance("levels-13-busy"))
    hand.choose(hand.pane.view_commands.levels, "z -50 m")
    hand.key(Key.Key_A, CONTROL)
    assert {hand.project.crossing_by_id[name].z for name in hand.workspace.selection.ids("crossing")} == {-50}
    assert "H3" not in hand.selected
    hand.key(Key.Key_H)
    hand.click("X2")
    assert hand.project.crossings[-1].point == (0, -130, -50)
    hand.workspace.reveal_requested.emit(Item("heading", "H3"))
    assert hand.pane.view_commands.levels.title() == "All levels"


def test_a_range_of_elevations_is_typed(hand):
    hand.open(instance("levels-13-busy"))
    hand.choose(hand.pane.view_commands.levels, "Range")
    hand.fill_in(high="-30", low="0")
    assert hand.pane.view_commands.levels.title() == "z -30 to 0 m"


def test_a_side_view_edits_elevations(hand):
    hand.open(tee())
    hand.choose(hand.pane.view_commands.viewpoints, "Looking north")
    hand.drag("B", (250, 0, -40))
    assert hand.project.crossing_by_id["B"].point == (250, 0, -40)


def test_a_generated_panel_fills_an_empty_sheet_and_a_grid_joins_it_where_clicked(hand):
    longwall, rooms, *_ = hand.pane.insert_commands.actions
    longwall.trigger()
    hand.fill_in(length="600", width="150")
    assert sorted(hand.project.lengths.values()) == [150, 150, 600, 600]
    rooms.trigger()
    hand.fill_in(entries="2", crosscuts="3", bearing="270")
    hand.move("X1")
    hand.picture()
    hand.click("X1")
    assert (len(hand.project.crossings), len(hand.project.headings)) == (4 + 5, 4 + 7)
    assert find_problems(hand.project) == []
    assert hand.steps == ["Add longwall panel", "Add grid of rooms"]


def test_a_generator_explains_what_it_refuses(hand):
    hand.pane.insert_commands.actions[1].trigger()
    assert hand.view.findChild(QDialog).focusWidget().accessibleName() == "Entries"
    dialog = hand.fill_in(entries="200", crosscuts="200")
    assert dialog.isVisible()
    assert "limit of 10,000" in dialog.refusal.text()
    dialog.reject()


@pytest.fixture
def scan(tmp_path):
    image = QImage(400, 200, QImage.Format.Format_RGB32)
    image.fill(Qt.GlobalColor.black)
    image.save(str(tmp_path / "scan.png"))
    return tmp_path / "scan.png"


def test_a_scan_is_scaled_and_placed_by_two_points(hand, dialogs, scan):
    dialogs.files.append(scan)
    hand.pane.backdrop_commands.choose.trigger()
    top_left, _, top_right, _ = hand.project.backdrop.corners(400, 200)
    hand.click(top_left, top_right)
    hand.fill_in(distance="2000", x="1000", y="5000")
    backdrop = hand.project.backdrop
    assert (backdrop.x, backdrop.y) == pytest.approx((1000, 5000), abs=3)
    assert (backdrop.metres_per_pixel, backdrop.rotation) == pytest.approx((5, 0), abs=0.01)
    assert hand.sees(QColor(128, 128, 128), (2050, 4550))


def test_a_file_that_is_no_picture_is_refused(hand, dialogs, tmp_path):
    (tmp_path / "plan.png").write_text("not a picture")
    dialogs.files.append(tmp_path / "plan.png")
    hand.pane.backdrop_commands.choose.trigger()
    assert "plan.png: cannot be read as a picture" in dialogs.messages[0]
    assert hand.project.backdrop is None


def test_a_moved_scan_is_found_beside_the_project_or_reported(hand, scan):
    project = replace(tee(), backdrop=Backdrop("C:\\Surveys\\scan.png"))
    hand.workspace.document.open(project, scan.parent / "elsewhere" / "mine.mineplan")
    assert "scan.png" in hand.view.backdrop.problem
    hand.workspace.document.open(project, scan.parent / "mine.mineplan")
    assert (hand.view.backdrop.size, hand.view.backdrop.problem) == ((400, 200), "")


def test_flags_are_thinned_to_the_dates_with_the_least_to_spare(hand, monkeypatch):
    project = edits.paste(
        tee(), room_grid(entries=10, crosscuts=11, entry_spacing=25, crosscut_spacing=25), (0, 200, 0)
    )[0]
    project = project.with_dues({each.id: 1000.0 - (each.id == "H100") * 990 for each in project.headings})
    drives = [Drive("DB-1", each.id, each.source, each.target, 0, 5) for each in project.headings]
    hand.open(project)
    hand.workspace.show_plan(ShownPlan(project, assess(project, drives)))
    flagged = []
    monkeypatch.setattr(LabelPlacer, "annotate", lambda _, note, at, *rest: flagged.extend([at] * len(note.badges)))
    hand.picture()
    assert 3 < len(flagged) < 15
    assert flagged[0] == tuple(
        hand.view.screen_geometry.work_pixels[hand.view.screen_geometry.topology.heading_row["H100"]]
    )
