"""How F5 searches."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QComboBox, QDialog, QDialogButtonBox, QFormLayout, QSpinBox, QWidget

from mineplanner.gui.labels import Note
from mineplanner.gui.planning.controller import PlanController
from mineplanner.gui.planning.pool import allow_background_work, works_in_background
from mineplanner.gui.planning.search_run import remember_options
from mineplanner.search.cores import usable_cores
from mineplanner.search.options import Method, SearchOptions

METHODS: dict[Method, str] = {
    "auto": "Learn the weights, then improve the plan",
    "learning": "Only learn the weights",
    "greedy": "One pass with the sliders as they are",
}
SECONDS_IN_A_DAY = 86_400


class SearchSettingsDialog(QDialog):
    def __init__(self, controller: PlanController, parent: QWidget | None) -> None:
        super().__init__(parent)
        self.setWindowTitle("Search settings")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._search, self._pool = controller.search, controller.pool
        options = self._search.options
        self.method = QComboBox()
        self.method.addItems(list(METHODS.values()))
        self.method.setCurrentText(METHODS[options.method])
        self.time_limit = _spin_box(SECONDS_IN_A_DAY, round(options.time_limit or 0), "None", " s")
        self.iterations = _spin_box(10**9, options.iterations or 0, "No limit")
        self.seed = _spin_box(2**31 - 1, options.seed)
        self.workers = _spin_box(usable_cores(), options.workers or 0, "All")
        self.background = QCheckBox("&Improve plans in the background")
        self.background.setToolTip("The first plan of a mine, and the plans that the sliders choose from")
        self.background.setChecked(works_in_background())
        self._lay_out()

    def accept(self) -> None:
        self._search.options = SearchOptions(
            method=list(METHODS)[self.method.currentIndex()],
            time_limit=self.time_limit.value() or None,
            iterations=self.iterations.value() or None,
            seed=self.seed.value(),
            workers=self.workers.value() or None,
        )
        remember_options(self._search.options)
        allow_background_work(self.background.isChecked())
        self._pool.pause()
        self._pool.resume()
        super().accept()

    def _lay_out(self) -> None:
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        form = QFormLayout(self)
        form.addRow("&Method", self.method)
        form.addRow("&Time limit", self.time_limit)
        form.addRow("T&rajectories", self.iterations)
        form.addRow("&Seed", self.seed)
        form.addRow("&Cores", self.workers)
        form.addRow(Note("With neither limit, the search ends when it stops improving. Esc ends it at any time."))
        form.addRow(self.background)
        form.addRow(buttons)


def _spin_box(most: int, value: int, zero: str = "", suffix: str = "") -> QSpinBox:
    box = QSpinBox(maximum=most, suffix=suffix)
    box.setSpecialValueText(zero)
    box.setValue(value)
    return box
