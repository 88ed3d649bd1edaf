"""The planning views round one controller, without the rest of the window."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout, QLabel, QSlider, QTabWidget, QWidget

from mineplanner.gui.gantt.pane import GanttPane
from mineplanner.gui.method.search_tab import SearchTab
from mineplanner.gui.planning.compare_tab import CompareTab
from mineplanner.gui.planning.controller import PlanController
from mineplanner.gui.planning.costs_tab import CostsTab
from mineplanner.gui.planning.plan_actions import PlanActions
from mineplanner.gui.planning.plans_panel import PlansPanel
from mineplanner.gui.planning.sliders import WeightsPanel
from mineplanner.gui.planning.summary import SummaryBar
from mineplanner.gui.planning.trade_offs import TradeOffsTab
from mineplanner.gui.planning.why_tab import WhyTab
from mineplanner.gui.workspace import Workspace
from mineplanner.search.options import SearchOptions
from mineplanner.search.warmup import compile_kernels
from tests.mines import tee, tee_schedule

TABS = {"costs": CostsTab, "search": SearchTab, "why": WhyTab, "compare": CompareTab, "trade-offs": TradeOffsTab}


class Desk(QWidget):
    def __init__(self, qtbot):
        super().__init__()
        self.qtbot = qtbot
        self.workspace = Workspace(self)
        self.document = self.workspace.document
        self.controller = controller = PlanController(self.workspace, self)
        controller.search.options = SearchOptions(iterations=40, workers=1)
        self.commands = PlanActions(controller)
        self.summary, self.weights, self.plans = (
            SummaryBar(controller),
            WeightsPanel(controller),
            PlansPanel(controller, self.commands),
        )
        self.tabs = QTabWidget()
        self.pages = {
            "gantt": GanttPane(controller, self.commands),
            **{name: kind(controller) for name, kind in TABS.items()},
        }
        for name, page in self.pages.items():
            self.tabs.addTab(page, name)
        self.gantt = self.pages["gantt"].view
        self.messages = []
        self.workspace.message.connect(self.messages.append)
        controller.tab_requested.connect(lambda name: name in self.pages and self.tab(name))
        self.addActions([action for action in (*self.commands.menu, self.commands.escape) if action])
        grid = QGridLayout(self)
        grid.addWidget(self.summary, 0, 0)
        grid.addWidget(self.tabs, 1, 0)
        grid.addWidget(self.plans, 0, 1)
        grid.addWidget(self.weights, 1, 1)
        grid.setColumnStretch(0, 1)
        grid.setRowStretch(1, 1)
        self.resize(1200, 520)

    @property
    def plan(self):
        return self.workspace.plan

    def open(self, project, schedule=None):
        self.document.open(project)
        if schedule:
            self.controller.current.amend(schedule)
        self.controller.kernels.prepare()
        self.wait(lambda: self.controller.kernels.is_ready)
        self.settle()

    def edit(self, project):
        self.document.edit("Edit", project)
        self.settle()

    def undo(self):
        self.document.undo_stack.undo()
        self.settle()

    def wait(self, condition):
        self.qtbot.waitUntil(lambda: bool(condition()), timeout=20_000)

    def settle(self):
        self.wait(lambda: not (self.controller.is_busy or self.controller.is_searching))

    def rest(self):
        """Until the background work has ended too."""
        self.qtbot.waitUntil(lambda: not self.controller.pool.is_busy, timeout=60_000)

    def select(self, *work_ids):
        self.workspace.select(map(self.workspace.project.item_of, work_ids))

    def press(self, key, modifier=Qt.KeyboardModifier.NoModifier):
        self.qtbot.keyClick(self.focusWidget() or self, key, modifier)

    def click(self, button):
        assert button.isVisible()
        self.qtbot.mouseClick(button, Qt.MouseButton.LeftButton)
        self.settle()

    def click_row(self, table, row):
        index = table.model().index(row, 0)
        table.scrollTo(index)
        self.qtbot.mouseClick(table.viewport(), Qt.MouseButton.LeftButton, pos=table.visualRect(index).center())
        self.settle()

    def optimise(self, modifier=Qt.KeyboardModifier.NoModifier):
        self.press(Qt.Key.Key_F5, modifier)
        assert self.controller.is_searching
        self.settle()

    def tab(self, name):
        self.tabs.setCurrentWidget(self.pages[name])
        return self.pages[name]

    def says(self, name):
        return self.summary.findChild(QLabel, f"summary:{name}").text()

    def figure(self, name):
        return self.findChild(QLabel, f"figure:{name}").property("value")

    def offer(self, name):
        return self.findChild(QLabel, f"offer:{name}").text()

    def slider(self, name):
        return self.findChild(QSlider, f"weight:{name}")

    @staticmethod
    def cells(table):
        model = table.model()
        return [[model.index(row, at).data() for at in range(model.columnCount())] for row in range(model.rowCount())]


@pytest.fixture
def desk(qtbot):
    compile_kernels()
    desk = Desk(qtbot)
    qtbot.addWidget(desk)
    with qtbot.waitActive(desk):
        desk.show()
    yield desk
    desk.controller.shutdown()


@pytest.fixture
def tee_desk(desk):
    """With the plan that was worked by hand."""
    desk.open(tee(), tee_schedule())
    return desk
