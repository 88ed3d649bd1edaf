"""The command that saves the playback as an animation."""

from collections.abc import Iterator
from pathlib import Path

from PySide6.QtCore import QObject, QTimer
from PySide6.QtWidgets import QProgressDialog

from mineplanner.files.storage import require_writable, write_bytes
from mineplanner.gui import ask
from mineplanner.gui.actions import make_action, set_unavailable
from mineplanner.gui.labels import plain
from mineplanner.gui.network.animation import SIZE, Film, Recorder, gif_pieces
from mineplanner.gui.network.commands.numbers_dialog import NumbersDialog, Row
from mineplanner.gui.network.mine_view import MineView
from mineplanner.gui.network.time_bar import NO_PLAN
from mineplanner.model.backdrop import Degrees
from mineplanner.model.problems import InputError
from mineplanner.model.schedule import Drive

TITLE = "Save animation"
ABOUT = "Saves the plan from its start to its end as a GIF, with the view, the colours and the filters that are on now."
RATIOS = {f"{SIZE[0] * ratio} × {SIZE[1] * ratio} pixels": ratio for ratio in (1, 2)}


class PlaybackCommands(QObject):
    def __init__(self, view: MineView) -> None:
        super().__init__(view)
        self._view, self._workspace = view, view.workspace
        self.save = make_action(self, "Save a&nimation…", self._ask, icon="movie-open-outline", tip=ABOUT)
        self._workspace.plan_changed.connect(self._offer)
        self._offer()

    def _offer(self) -> None:
        plan = self._workspace.plan
        has_drives = plan and any(isinstance(task, Drive) for task in plan.schedule.tasks)
        set_unavailable(self.save, "" if has_drives else NO_PLAN)

    def _ask(self) -> None:
        rows = [Row("seconds", "Seconds", range(1, 121), 15), Row("size", "Size", tuple(RATIOS), next(iter(RATIOS)))]
        rows += [Row("turn", "Turn the mine by", Degrees, 0, "°")] if self._view.camera.is_3d else []
        NumbersDialog(self._view, TITLE, ABOUT, rows, self._record).open()

    def _record(self, *, seconds: int, size: str, turn: float = 0) -> None:
        name = f"{self._workspace.project.name or 'mine'} playback.gif"
        if path := ask.file_to_save(self._view, TITLE, "Animated GIF (*.gif)", name):
            require_writable(path)
            Recording(self._view, Film(seconds, turn, RATIOS[size]), path).show()


class Recording(QProgressDialog):
    """Renders one frame in each turn of the event loop, so that Cancel works. The file is written at the end."""

    def __init__(self, view: MineView, film: Film, path: Path) -> None:
        super().__init__(plain(f"Saving {path.name}…"), "Cancel", 0, film.frame_count + 1, view)
        self.setWindowTitle(TITLE)
        self._view, self._path = view, path
        self._recorder = Recorder(view, film)
        self._coming: Iterator[bytes] = gif_pieces(
            self._recorder.frames(), film.frame_count, self._recorder.palette_colours()
        )
        self._pieces: list[bytes] = []
        self._timer = QTimer(self)
        self._timer.timeout.connect(self._advance)
        self.canceled.connect(self._finish)
        self._timer.start()

    def _advance(self) -> None:
        if piece := next(self._coming, None):
            self._pieces.append(piece)
            self.setValue(len(self._pieces))
            return
        self._finish()
        try:
            write_bytes(self._path, b"".join(self._pieces))
        except InputError as error:
            ask.complain(self._view, TITLE, error)
        else:
            self._view.workspace.message.emit(f"Saved {self._path.name}")

    def _finish(self) -> None:
        self._timer.stop()
        self.hide()
        self._recorder.hide()
        self._recorder.deleteLater()
        self.deleteLater()
