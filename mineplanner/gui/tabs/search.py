"""The Search tab: the single pass, the charts of the learning, and the list of trajectories."""

from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QCheckBox, QTabWidget

from mineplanner.gui.figure_view import FigureView
from mineplanner.gui.planning.controller import PlanController
from mineplanner.gui.tabs.single_pass import SinglePass
from mineplanner.gui.widgets.labels import Note
from mineplanner.gui.widgets.layouts import container, hbox, vbox
from mineplanner.gui.widgets.record_table import Column, RecordTable
from mineplanner.gui.widgets.refresher import LazyView
from mineplanner.model import wording
from mineplanner.search.results import History, Trajectory

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from mineplanner.charts.search_chart import SearchChart


HINT = "Optimise (F5) to see each trial plan's cost, and the weights as they are learned."
REDRAW_MS = 400


class SearchTab(LazyView):
    """Shows a clicked trajectory as the single pass, since a pass with its criterion reproduces it."""

    def __init__(self, planner: PlanController) -> None:
        super().__init__(planner.workspace, REDRAW_MS)
        self._search = planner.search
        self._chosen: Trajectory | None = None
        self._history = self._search.history
        self.single_pass = SinglePass(planner)
        self.figure = FigureView(planner.workspace, "Charts of the search", HINT)
        self.trajectories = RecordTable("Trajectories", sortable=True)
        self.count, self.only_bests = Note(), QCheckBox("Only new bests")
        self.count.setWordWrap(False)
        self.pages = QTabWidget(documentMode=True, tabPosition=QTabWidget.TabPosition.South)
        top = hbox((self.count, 1), self.only_bests, margins=(6, 2, 4, 0))
        self.pages.addTab(self.single_pass, "Single pass")
        self.pages.addTab(self.figure, "Learning")
        self.pages.addTab(container(vbox(top, self.trajectories, spacing=2)), "Trajectories")
        self.setLayout(vbox(self.pages))
        self.pages.setCurrentWidget(
            self.figure if self._history.trajectories or planner.is_searching else self.single_pass
        )
        self.trajectories.chosen.connect(self._choose)
        self.figure.clicked.connect(self._choose_clicked)
        self.only_bests.toggled.connect(self.refresh)
        self._search.changed.connect(self._on_search_changed)

    def refresh(self) -> None:
        history, currency = self._history, self._workspace.project.currency
        listed = [each for each in history.trajectories if each.is_new_best or not self.only_bests.isChecked()]
        self.trajectories.show_rows(_columns(currency), sorted(listed, key=lambda each: each.number))
        self.count.setText(f"{len(listed):,} of {history.trajectory_count:,} trajectories" if listed else HINT)
        number = self._chosen.number if self._chosen else None
        self.figure.show_drawing(partial(_draw, history, currency, number) if history.trajectories else None)
        self.trajectories.select_record(self._chosen)

    def _on_search_changed(self) -> None:
        if self._search.history is not self._history:
            self._history, self._chosen = self._search.history, None
            self.invalidate()

    def _choose_clicked(self, chart: "SearchChart", x: float, y: float) -> None:
        if trajectory := chart.trajectory_at(x, y):
            self._choose(trajectory)

    def _choose(self, trajectory: Trajectory) -> None:
        self._chosen = trajectory
        self.single_pass.show_trajectory(trajectory)
        self.pages.setCurrentWidget(self.single_pass)
        self._workspace.message.emit(f"Trajectory {trajectory.number:,}: {trajectory.reason}")
        self.refresh()


def _columns(currency: str) -> list[Column]:
    def cost(trajectory: Trajectory) -> str:
        return "" if trajectory.abandoned else wording.money(trajectory.cost.total, currency)

    return [
        Column("No.", lambda each: f"{each.number:,}", True, lambda each: each.number),
        Column("Cost", cost, True, lambda each: (each.abandoned, each.cost.total)),
        Column("Result", _result, sort_key=lambda each: (each.abandoned, each.days_late), colour=_colour),
        Column("Reason", lambda each: each.reason, tip="Why the coefficients or the form were changed for it"),
        Column("Form", lambda each: each.form, tip="The terms of the criterion that were switched on"),
    ]


def _result(trajectory: Trajectory) -> str:
    if trajectory.abandoned:
        return "abandoned"
    verdict = "on time" if trajectory.admissible else f"{wording.number(trajectory.days_late)} d late"
    return f"{verdict} ★" if trajectory.is_new_best else verdict


def _colour(trajectory: Trajectory) -> str:
    return "muted" if trajectory.abandoned else "good" if trajectory.admissible else "error"


def _draw(history: History, currency: str, selected: int | None, figure: "Figure", dark: bool) -> "SearchChart":
    from mineplanner.charts.search_chart import draw_search

    return draw_search(figure, history, currency, selected=selected, dark=dark)
