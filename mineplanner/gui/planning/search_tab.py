"""The search made visible: its charts, and the list of trajectories with the reason for each."""

from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QCheckBox, QHBoxLayout, QSplitter, QTabBar, QVBoxLayout, QWidget

from mineplanner.gui.labels import Note
from mineplanner.gui.planning.controller import PlanController
from mineplanner.gui.planning.figure_view import FigureView
from mineplanner.gui.planning.lazy_view import LazyView
from mineplanner.gui.planning.rows import Column, RowsView
from mineplanner.model import wording
from mineplanner.search.results import History, Trajectory

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from mineplanner.charts.search import SearchChart

HINT = "Optimise (F5) to see each trial plan's cost, and the weights as they are learned."
REDRAW_MS = 400
WIDTH_FOR_BOTH = 1200


class SearchTab(LazyView):
    def __init__(self, controller: PlanController) -> None:
        super().__init__(controller.workspace, REDRAW_MS)
        self._controller = controller
        self._taken: Trajectory | None = None
        self._gesture = object()
        self.figure = FigureView(controller.workspace, "Charts of the search", HINT)
        self.trajectories = RowsView("Trajectories", sortable=True)
        self.count = Note()
        self.count.setWordWrap(False)
        self.count.setMinimumWidth(1)
        self.only_bests = QCheckBox("Only new bests")
        self.pages = QTabBar(shape=QTabBar.Shape.RoundedWest, expanding=False)
        self.pages.addTab("Charts")
        self.pages.addTab("List")
        self._list = self._lay_out()
        self.pages.currentChanged.connect(self._arrange)
        self.trajectories.chosen.connect(self._take)
        self.figure.clicked.connect(self._take_clicked)
        self.only_bests.toggled.connect(self.refresh)
        controller.search.changed.connect(self._follow_search)

    def refresh(self) -> None:
        history, currency = self._controller.search.history, self._controller.workspace.project.currency
        listed = [each for each in history.trajectories if each.is_new_best or not self.only_bests.isChecked()]
        self.trajectories.show_rows(_columns(currency), sorted(listed, key=lambda each: each.number))
        self.count.setText(f"{len(listed):,} of {history.trajectory_count:,} trajectories")
        self._arrange()
        self._mark_taken()

    def resizeEvent(self, _event: QResizeEvent) -> None:
        self._arrange()

    def _arrange(self) -> None:
        """Side by side where both stay legible, and otherwise one at a time."""
        has_list, is_wide = bool(self._controller.search.history.trajectories), self.width() >= WIDTH_FOR_BOTH
        only_list = has_list and not is_wide and self.pages.currentIndex() == 1
        self.pages.setVisible(has_list and not is_wide)
        self.figure.setVisible(not only_list)
        self._list.setVisible(only_list or (has_list and is_wide))

    def _lay_out(self) -> QWidget:
        top, side = QHBoxLayout(), QWidget()
        top.setContentsMargins(6, 2, 4, 0)
        top.addWidget(self.count, 1)
        top.addWidget(self.only_bests)
        column = QVBoxLayout(side)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(2)
        column.addLayout(top)
        column.addWidget(self.trajectories)
        splitter = QSplitter()
        splitter.addWidget(self.figure)
        splitter.addWidget(side)
        splitter.setSizes([6200, 3800])
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addWidget(self.pages)
        layout.addWidget(splitter, 1)
        return side

    def _follow_search(self) -> None:
        self._taken, self._gesture = None, object()
        self.invalidate()

    def _mark_taken(self) -> None:
        history, currency = self._controller.search.history, self._controller.workspace.project.currency
        number = self._taken.number if self._taken else None
        self.figure.show_drawing(partial(_draw, history, currency, number) if history.trajectories else None)
        for row, trajectory in enumerate(self.trajectories.records if self._taken else ()):
            if trajectory.number == number:
                self.trajectories.selectRow(row)

    def _take_clicked(self, chart: "SearchChart", x: float, y: float) -> None:
        if trajectory := chart.trajectory_at(x, y):
            self._take(trajectory)

    def _take(self, trajectory: Trajectory) -> None:
        """Its criterion reproduces it, so taking its weights shows its plan. Browsing several is one undo step."""
        controller = self._controller
        if controller.is_searching:
            controller.workspace.message.emit("Stop the search (Esc) to look at a trajectory.")
            return
        self._taken = trajectory
        controller.steer("Take a trajectory's weights", controller.adapted(trajectory.criterion), self._gesture)
        controller.keeper.preview()
        controller.workspace.message.emit(f"Trajectory {trajectory.number:,}: {trajectory.reason}")
        self._mark_taken()


def _columns(currency: str) -> list[Column]:
    def cost(trajectory: Trajectory) -> str:
        return "" if trajectory.abandoned else wording.money(trajectory.cost.total, currency)

    return [
        Column("No.", lambda each: f"{each.number:,}", True, lambda each: each.number),
        Column("Cost", cost, True, lambda each: (each.abandoned, each.cost.total)),
        Column("Result", _result, order=lambda each: (each.abandoned, each.days_late), ink=_ink),
        Column("Reason", lambda each: each.reason, tip="Why the coefficients or the form were changed for it"),
        Column("Form", lambda each: each.form, tip="The terms of the criterion that were switched on"),
    ]


def _result(trajectory: Trajectory) -> str:
    if trajectory.abandoned:
        return "abandoned"
    verdict = "on time" if trajectory.admissible else f"{wording.number(trajectory.days_late)} d late"
    return f"{verdict} ★" if trajectory.is_new_best else verdict


def _ink(trajectory: Trajectory) -> str:
    return "muted" if trajectory.abandoned else "good" if trajectory.admissible else "error"


def _draw(history: History, currency: str, selected: int | None, figure: "Figure", dark: bool) -> "SearchChart":
    from mineplanner.charts.search import draw_search

    return draw_search(figure, history, currency, selected=selected, dark=dark)
