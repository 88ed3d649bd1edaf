from itertools import combinations

import pytest
from msgspec.structs import replace
from PySide6.QtCore import QRectF

from mineplanner.charts.palette import LATE
from mineplanner.gui.network.painting.placement import LabelPlacer, Occupancy
from mineplanner.gui.workspace import ShownPlan
from mineplanner.model import edits
from mineplanner.model.edits.generators import room_grid
from mineplanner.model.figures import assess
from mineplanner.model.schedule import Drive
from tests.gui.network.map_user import MIDDLE
from tests.gui.network.samples import (
    EAST,
    show_tee,
)
from tests.mines import instance, tee, with_heading


def test_a_late_heading_is_marked(user):
    show_tee(user, tee())
    assert not user.sees(LATE, (150, 0), reach=30)
    show_tee(user, with_heading(tee(), "East", due=20.0))
    assert user.sees(LATE, (150, 0), reach=30)
    assert user.view.tooltip_at(user.pixel(EAST)).endswith("5 days late")


def test_labels_thin_out_and_never_overlap(user, monkeypatch):
    boxes, claim = [], Occupancy.claim
    monkeypatch.setattr(Occupancy, "claim", lambda *args, **how: boxes.append(claim(*args, **how)) or boxes[-1])
    user.workspace.document.open(instance("levels-51-dear"))
    counts = []
    for notches in (0, -5):
        boxes.clear()
        user.wheel(user.viewport.rect().center(), notches)
        user.picture()
        rects = [QRectF(*box) for box in boxes if box]
        assert not any(one.intersects(other) for one, other in combinations(rects, 2))
        counts.append(len(rects))
    assert counts[0] > counts[1] > 0


@pytest.mark.parametrize(
    ("change", "words"), [({"locks": ("Main",)}, "Locked"), ({"holds": {"Main": 5.0}}, "Held until 12 Jan")]
)
def test_locked_and_held_work_is_marked(user, change, words):
    user.open(tee())
    at, plain = user.pixel((25, 0)), user.picture()
    user.workspace.document.edit("Change", replace(tee(), **change))
    assert (user.picture() != plain)[at.y() - 30 : at.y() + 30, at.x() - 15 : at.x() + 15].any()
    assert words in user.view.tooltip_at(at)


def test_a_roadway_is_named_once(user, monkeypatch):
    written = []
    monkeypatch.setattr(LabelPlacer, "write", lambda _, text, *rest: written.append(text) or True)
    user.open(edits.split_heading(with_heading(tee(), "East", name="Tailgate", due=None), "East", 0, (150, 0, 0))[0])
    user.picture()
    assert written.count("Tailgate") == 1


def test_a_detailed_map_leaves_out_its_names_while_it_moves_and_has_them_again_at_rest(user, qtbot, monkeypatch):
    def names():
        """How many were written since it was last asked: the picture is kept, and a wait may have painted it."""
        user.picture()
        count = len(written)
        written.clear()
        return count

    written = []
    monkeypatch.setattr(LabelPlacer, "write", lambda _, text, *rest: written.append(text))
    grid = room_grid(entries=8, crosscuts=10, entry_spacing=60, crosscut_spacing=60, bearing=90)
    user.open(edits.paste(edits.new_project(), grid, (0, 0, 0))[0])
    user.press("X1", button=MIDDLE)
    written.clear()
    user.move("X2", held=MIDDLE)
    assert names() == 0
    user.release("X1", button=MIDDLE)
    assert names() > 80
    user.wheel("X35", 1)
    user.wheel("X35", -1)
    assert names() == 0
    qtbot.waitUntil(lambda: not user.view.state.is_moving)
    qtbot.wait(1)
    assert names() > 80


def test_flags_are_thinned_to_the_dates_with_the_least_to_spare(user, monkeypatch):
    project = edits.paste(
        tee(), room_grid(entries=10, crosscuts=11, entry_spacing=25, crosscut_spacing=25), (0, 200, 0)
    )[0]
    project = project.with_dues({each.id: 1000.0 - (each.id == "H100") * 990 for each in project.headings})
    drives = [Drive("DB-1", each.id, each.source, each.target, 0, 5) for each in project.headings]
    user.open(project)
    user.workspace.show_plan(ShownPlan(project, assess(project, drives)))
    flagged = []
    monkeypatch.setattr(LabelPlacer, "annotate", lambda _, note, at, *rest: flagged.extend([at] * len(note.badges)))
    user.picture()
    assert 3 < len(flagged) < 15
    assert flagged[0] == tuple(
        user.view.screen_geometry.work_pixels[user.view.screen_geometry.topology.heading_row["H100"]]
    )
