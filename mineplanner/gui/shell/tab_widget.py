"""The tabs beneath the network. Each is built when it is first shown, which shortens start-up."""

from collections.abc import Callable
from typing import NamedTuple

from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QSizePolicy, QTabWidget, QWidget

from mineplanner.gui.controls.plan_actions import PlanActions
from mineplanner.gui.gantt.pane import GanttPane
from mineplanner.gui.panels.problems import SEVERITY_STYLES, ProblemsPanel
from mineplanner.gui.panels.table.panel import ItemTable
from mineplanner.gui.planning.controller import PlanController
from mineplanner.gui.tabs.compare import CompareTab
from mineplanner.gui.tabs.costs import CostsTab
from mineplanner.gui.tabs.reports import ReportsTab
from mineplanner.gui.tabs.search import SearchTab
from mineplanner.gui.tabs.trade_offs import TradeOffsTab
from mineplanner.gui.tabs.why import WhyTab
from mineplanner.gui.theme import icon
from mineplanner.gui.widgets.layouts import container, vbox

MIN_HEIGHT = 120


class Tab(NamedTuple):
    title: str
    keys: str
    build: Callable[[PlanController, PlanActions], QWidget]


TABS = {
    "gantt": Tab("Gantt", "Ctrl+1", GanttPane),
    "headings": Tab("Headings", "Ctrl+2", lambda planner, _: ItemTable(planner.workspace)),
    "costs": Tab("Costs", "Ctrl+3", lambda planner, _: CostsTab(planner)),
    "search": Tab("Search", "Ctrl+4", lambda planner, _: SearchTab(planner)),
    "why": Tab("Why?", "Ctrl+5", lambda planner, _: WhyTab(planner)),
    "compare": Tab("Compare", "Ctrl+6", lambda planner, _: CompareTab(planner)),
    "problems": Tab("Problems", "Ctrl+7", lambda planner, _: ProblemsPanel(planner.workspace)),
    "reports": Tab("Reports", "Ctrl+8", lambda planner, _: ReportsTab(planner.workspace)),
    "trade-offs": Tab("Trade-offs", "Ctrl+9", lambda planner, _: TradeOffsTab(planner)),
}
KEYS = list(TABS)


class TabWidget(QTabWidget):
    def __init__(self, planner: PlanController, actions: PlanActions) -> None:
        super().__init__(documentMode=True)
        self.setObjectName("tabs")
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self.setMinimumHeight(MIN_HEIGHT)
        self._planner, self._actions = planner, actions
        self._built: dict[str, QWidget] = {}
        self._page_layouts = {key: vbox() for key in TABS}
        for key, layout in self._page_layouts.items():
            self.addTab(container(layout), TABS[key].title)
        self.currentChanged.connect(lambda index: self.view(KEYS[index]))
        planner.tab_requested.connect(self.bring_forward)
        planner.workspace.problems_changed.connect(self._count_problems)
        self.view(KEYS[0])

    def view(self, key: str) -> QWidget:
        """Return the tab's widget, building it if need be."""
        if key not in self._built:
            self._built[key] = TABS[key].build(self._planner, self._actions)
            self._page_layouts[key].addWidget(self._built[key])
            self._built[key].show()
        return self._built[key]

    def bring_forward(self, key: str) -> QWidget:
        self.setCurrentIndex(KEYS.index(key))
        return self.view(key)

    def _count_problems(self) -> None:
        problems, index = self._planner.workspace.problems, KEYS.index("problems")
        severities = {problem.severity for problem in problems}
        worst = next((mark for severity, mark in SEVERITY_STYLES.items() if severity in severities), None)
        self.setTabText(index, TABS["problems"].title + (f" ({len(problems):,})" if problems else ""))
        self.setTabIcon(index, icon(worst.icon, worst.colour) if worst else QIcon())
