"""Whatever the mouse and the keys do, in any order, the project stays sound and every step can be undone."""

import random

import pytest
from PySide6.QtCore import QPoint, QPointF

from mineplanner.files.project_file import validated
from mineplanner.gui.network.scene.camera import Projection
from mineplanner.gui.network.scene.screen_geometry import ElevationRange
from mineplanner.gui.workspace import ShownPlan
from tests.gui.network.hand import CONTROL, LEFT, MIDDLE, PLAIN, RIGHT, SHIFT, Key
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


def some_place(hand, rng):
    """Mostly on the network, where things happen."""
    legs = hand.view.screen_geometry.legs[hand.view.screen_geometry.leg_visible]
    if not len(legs) or rng.random() < 0.3:
        return QPoint(rng.randrange(1, hand.viewport.width()), rng.randrange(1, hand.viewport.height()))
    x1, y1, x2, y2 = rng.choice(legs.tolist())
    share = rng.choice((0, 1, rng.random()))
    return QPointF(x1 + (x2 - x1) * share, y1 + (y2 - y1) * share).toPoint()


def interrupted_drag(hand, rng):
    hand.press(some_place(hand, rng))
    hand.move(some_place(hand, rng), held=LEFT)
    rng.choice((hand.history.undo, lambda: hand.key(rng.choice(KEYS)), lambda: hand.wheel(QPoint(9, 9), 1)))()
    hand.move(place := some_place(hand, rng), held=LEFT)
    hand.release(place)


def act(hand, rng):
    here, there, keys = some_place(hand, rng), some_place(hand, rng), rng.choice((PLAIN, PLAIN, PLAIN, SHIFT, CONTROL))
    rng.choice(
        (
            *[lambda: hand.click(here, there, keys=keys), lambda: hand.key(rng.choice(KEYS))] * 3,
            *[lambda: hand.drag(here, there, keys, rng.choice((LEFT, LEFT, LEFT, MIDDLE)))] * 2,
            lambda: interrupted_drag(hand, rng),
            lambda: hand.click(here, button=RIGHT),
            lambda: hand.double_click(here),
            lambda: hand.key(rng.choice((Key.Key_C, Key.Key_V, Key.Key_D)), CONTROL),
            lambda: hand.type(rng.choice(("40", "25<135", "0", "<", "-12%", "z-30", "50 z-40", "9 1:0"))),
            lambda: hand.wheel(here, rng.randint(-3, 3)),
            lambda: hand.view.set_projection(rng.choice((Projection.PLAN, *Projection))),
            lambda: hand.view.state.set_display(z_range=rng.choice((None, None, ElevationRange(-5, 5)))),
            lambda: hand.workspace.set_time(rng.choice((None, rng.uniform(0, 40)))),
            hand.history.undo,
        )
    )()


@pytest.mark.parametrize("seed", range(3))
def test_random_gestures_undo_to_the_start_and_redo_to_the_end(hand, qapp, seed):
    rng = random.Random(seed)
    hand.open(tee())
    hand.workspace.show_plan(ShownPlan(tee(), tee_schedule()))
    for _ in range(STEPS):
        act(hand, rng)
        hand.viewport.repaint()
        assert validated(hand.project) == hand.project
    qapp.clipboard().clear()
    end, steps = hand.project, hand.history.index()
    assert steps > 0
    hand.history.setIndex(0)
    assert hand.project == tee()
    hand.history.setIndex(steps)
    assert hand.project == end
