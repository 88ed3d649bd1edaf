import numpy as np
from PIL import Image
from PySide6.QtWidgets import QProgressDialog, QPushButton

from tests.gui.network.samples import (
    show_in_3d,
)


def test_the_playback_is_saved_as_a_gif_in_which_the_mine_grows(user, dialogs, qtbot, tmp_path):
    show_in_3d(user)
    camera = user.view.camera
    dialogs.files.append(tmp_path / "plan.gif")
    user.pane.animation_commands.save.trigger()
    with qtbot.waitSignal(user.workspace.message, timeout=60_000):
        user.fill_in(seconds="1", turn="30")
    with Image.open(tmp_path / "plan.gif") as film:
        assert (film.n_frames, film.size, film.info["loop"]) == (11, (960, 540), 0)
        crews = []
        for frame in (0, 6, 10):
            film.seek(frame)
            red, _, blue = np.array(film.convert("RGB"), dtype=int).T
            crews.append((red - blue > 100).sum())
    assert crews[0] < 0.6 * crews[1] < 0.6 * crews[2]
    assert (user.view.camera, user.workspace.time) == (camera, None)


def test_a_cancelled_animation_leaves_no_file(user, dialogs, qtbot, tmp_path):
    show_in_3d(user)
    dialogs.files.append(tmp_path / "plan.gif")
    user.pane.animation_commands.save.trigger()
    user.fill_in(seconds="100")
    progress = user.view.findChild(QProgressDialog)
    qtbot.waitUntil(lambda: progress.value() > 0)
    progress.findChild(QPushButton).click()
    qtbot.waitUntil(lambda: user.view.findChild(QProgressDialog) is None)
    assert list(tmp_path.iterdir()) == []


def test_a_place_that_cannot_be_written_is_refused_before_the_work(user, dialogs, tmp_path):
    show_in_3d(user)
    dialogs.files.append(tmp_path / "missing" / "plan.gif")
    user.pane.animation_commands.save.trigger()
    dialog = user.fill_in()
    assert "missing' does not exist" in dialog.refusal.text()
    dialog.reject()
