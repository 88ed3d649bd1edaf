import random

import pytest
from PySide6.QtCore import QPoint, QPointF
from PySide6.QtGui import QAction

from mineplanner.files.project_file import validated
from mineplanner.gui.network.scene.camera import Projection
from mineplanner.gui.network.scene.screen_geometry import ElevationRange
from mineplanner.gui.workspace import ShownPlan
from tests.gui.network.map_user import CONTROL, LEFT, MIDDLE, PLAIN, RIGHT, SHIFT, Key
from tests.mines import tee, tee_schedule

KEYS = (
    Key.Key_H,
    Key.Key_V,
    Key.Key_V,
    Key.Key_F,
    Key.Key_G,
    Key.Key_Escape,
    Key.Key_Delete,
    Key.Key_Left,
    Key.Key_3,
    Key.Key_Tab,
)
STEPS = 150


def some_place(user, rng):
    """Mostly on the network, where things happen."""
    legs = user.view.screen_geometry.legs[user.view.screen_geometry.leg_visible]
    if not len(legs) or rng.random() < 0.3:
        return QPoint(rng.randrange(1, user.viewport.width()), rng.randrange(1, user.viewport.height()))
    x1, y1, x2, y2 = rng.choice(legs.tolist())
    share = rng.choice((0, 1, rng.random()))
    return QPointF(x1 + (x2 - x1) * share, y1 + (y2 - y1) * share).toPoint()


def interrupted_drag(user, rng):
    user.press(some_place(user, rng))
    user.move(some_place(user, rng), held=LEFT)
    rng.choice((user.history.undo, lambda: user.key(rng.choice(KEYS)), lambda: user.wheel(QPoint(9, 9), 1)))()
    user.move(place := some_place(user, rng), held=LEFT)
    user.release(place)


def act_at_random(user, rng):
    here, there, keys = some_place(user, rng), some_place(user, rng), rng.choice((PLAIN, PLAIN, PLAIN, SHIFT, CONTROL))
    rng.choice(
        (
            *[lambda: user.click(here, there, keys=keys), lambda: user.key(rng.choice(KEYS))] * 3,
            *[lambda: user.drag(here, there, keys, rng.choice((LEFT, LEFT, LEFT, MIDDLE)))] * 2,
            lambda: interrupted_drag(user, rng),
            lambda: user.click(here, button=RIGHT),
            lambda: user.double_click(here),
            lambda: user.key(rng.choice((Key.Key_C, Key.Key_V, Key.Key_D)), CONTROL),
            lambda: user.type(rng.choice(("40", "25<135", "0", "<", "-12%", "z-30", "50 z-40", "9 1:0"))),
            lambda: user.wheel(here, rng.randint(-3, 3)),
            lambda: user.view.set_projection(rng.choice((Projection.PLAN, *Projection))),
            lambda: user.view.state.set_display(z_range=rng.choice((None, None, ElevationRange(-5, 5)))),
            lambda: user.workspace.set_time(rng.choice((None, rng.uniform(0, 40)))),
            user.history.undo,
        )
    )()


def test_escape_reaches_stop_unless_it_has_something_to_end(user):
    stops = []
    stop = QAction(user.pane)
    stop.setShortcut("Esc")
    stop.triggered.connect(lambda: stops.append(True))
    user.pane.addAction(stop)
    user.key(Key.Key_H)
    user.click((0, 0))
    user.key(Key.Key_Escape)
    user.workspace.pick_headings("Pick", print)
    user.key(Key.Key_Escape)
    assert stops == []
    user.key(Key.Key_Escape)
    assert stops == [True]


@pytest.mark.parametrize("seed", range(3))
def test_random_gestures_undo_to_the_start_and_redo_to_the_end(user, qapp, seed):
    rng = random.Random(seed)
    user.open(tee())
    user.workspace.show_plan(ShownPlan(tee(), tee_schedule()))
    for _ in range(STEPS):
        act_at_random(user, rng)
        user.viewport.repaint()
        assert validated(user.project) == user.project
    qapp.clipboard().clear()
    end, steps = user.project, user.history.index()
    assert steps > 0
    user.history.setIndex(0)
    assert user.project == tee()
    user.history.setIndex(steps)
    assert user.project == end
