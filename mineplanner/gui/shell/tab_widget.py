"""The tabs beneath the network. Each but the first is built when it is first shown, so the window is up sooner."""

from collections.abc import Callable
from typing import NamedTuple

from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QSizePolicy, QTabWidget, QVBoxLayout, QWidget

from mineplanner.gui.controls.plan_actions import PlanActions
from mineplanner.gui.gantt.pane import GanttPane
from mineplanner.gui.panels.problems import MARKS, ProblemsPanel
from mineplanner.gui.panels.table.panel import HeadingsTable
from mineplanner.gui.planning.controller import PlanController
from mineplanner.gui.tabs.compare import CompareTab
from mineplanner.gui.tabs.costs import CostsTab
from mineplanner.gui.tabs.reports import ReportsTab
from mineplanner.gui.tabs.search import SearchTab
from mineplanner.gui.tabs.trade_offs import TradeOffsTab
from mineplanner.gui.tabs.why import WhyTab
from mineplanner.gui.theme import icon

LOWEST = 120


class Tab(NamedTuple):
    title: str
    keys: str
    build: Callable[[PlanController], QWidget] | None = (
        None  # None for the Gantt, which takes the Plan menu's actions too
    )


TABS = {
    "gantt": Tab("Gantt", "Ctrl+1"),
    "headings": Tab("Headings", "Ctrl+2", lambda planner: HeadingsTable(planner.workspace)),
    "costs": Tab("Costs", "Ctrl+3", CostsTab),
    "search": Tab("Search", "Ctrl+4", SearchTab),
    "why": Tab("Why?", "Ctrl+5", WhyTab),
    "compare": Tab("Compare", "Ctrl+6", CompareTab),
    "problems": Tab("Problems", "Ctrl+7", lambda planner: ProblemsPanel(planner.workspace)),
    "reports": Tab("Reports", "Ctrl+8", lambda planner: ReportsTab(planner.workspace)),
    "trade-offs": Tab("Trade-offs", "Ctrl+9", TradeOffsTab),
}
KEYS = list(TABS)


class Tabs(QTabWidget):
    def __init__(self, planner: PlanController, actions: PlanActions) -> None:
        super().__init__(documentMode=True)
        self.setObjectName("tabs")
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self.setMinimumHeight(LOWEST)
        self._planner, self._actions = planner, actions
        self._built: dict[str, QWidget] = {}
        self._holders = {key: QVBoxLayout() for key in TABS}
        for key, holder in self._holders.items():
            page = QWidget()
            page.setLayout(holder)
            holder.setContentsMargins(0, 0, 0, 0)
            self.addTab(page, TABS[key].title)
        self.currentChanged.connect(lambda place: self.view(KEYS[place]))
        planner.tab_requested.connect(self.bring_forward)
        planner.workspace.problems_changed.connect(self._count_problems)
        self.view(KEYS[0])

    def view(self, key: str) -> QWidget:
        if key not in self._built:
            build = TABS[key].build
            self._built[key] = build(self._planner) if build else GanttPane(self._planner, self._actions)
            self._holders[key].addWidget(self._built[key])
            self._built[key].show()
        return self._built[key]

    def bring_forward(self, key: str) -> QWidget:
        self.setCurrentIndex(KEYS.index(key))
        return self.view(key)

    def _count_problems(self) -> None:
        problems, place = self._planner.workspace.problems, KEYS.index("problems")
        severities = {problem.severity for problem in problems}
        worst = next((mark for severity, mark in MARKS.items() if severity in severities), None)
        self.setTabText(place, TABS["problems"].title + (f" ({len(problems):,})" if problems else ""))
        self.setTabIcon(place, icon(worst.icon, worst.colour) if worst else QIcon())
