"""The planning views around one controller, without the rest of the window."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout, QLabel, QSlider, QTabWidget, QWidget

from mineplanner.gui.controls.plan_actions import PlanActions
from mineplanner.gui.controls.plans_panel import PlansPanel
from mineplanner.gui.controls.summary_bar import SummaryBar
from mineplanner.gui.controls.weights_panel import WeightsPanel
from mineplanner.gui.gantt.pane import GanttPane
from mineplanner.gui.planning.controller import PlanController
from mineplanner.gui.tabs.compare import CompareTab
from mineplanner.gui.tabs.costs import CostsTab
from mineplanner.gui.tabs.search import SearchTab
from mineplanner.gui.tabs.trade_offs import TradeOffsTab
from mineplanner.gui.tabs.why import WhyTab
from mineplanner.gui.workspace import Workspace
from mineplanner.model.figures import assess
from mineplanner.model.schedule import Drive
from mineplanner.search import steering
from mineplanner.search.options import SearchOptions
from tests.mines import tee, tee_schedule

TABS = {"costs": CostsTab, "search": SearchTab, "why": WhyTab, "compare": CompareTab, "trade-offs": TradeOffsTab}


class PlannerUi(QWidget):
    def __init__(self, qtbot):
        super().__init__()
        self.qtbot = qtbot
        self.workspace = Workspace(self)
        self.document = self.workspace.document
        self.planner = planner = PlanController(self.workspace, self)
        planner.search.options = SearchOptions(iterations=40, workers=1)
        self.plan_actions = PlanActions(planner, self)
        self.summary, self.weights, self.plans = (
            SummaryBar(planner),
            WeightsPanel(planner),
            PlansPanel(planner, self.plan_actions),
        )
        self.tabs = QTabWidget()
        self.pages = {
            "gantt": GanttPane(planner, self.plan_actions),
            **{name: kind(planner) for name, kind in TABS.items()},
        }
        for name, page in self.pages.items():
            self.tabs.addTab(page, name)
        self.gantt = self.pages["gantt"].view
        self.messages = []
        self.workspace.message.connect(self.messages.append)
        planner.tab_requested.connect(lambda name: name in self.pages and self.tab(name))
        self.addActions([action for action in (*self.plan_actions.menu, self.plan_actions.escape) if action])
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
            self.planner.current.amend(schedule)
        self.planner.kernels.prepare()
        self.wait(lambda: self.planner.kernels.is_ready)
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
        self.wait(lambda: not (self.planner.is_busy or self.planner.is_searching))

    def wait_for_pool(self):
        self.qtbot.waitUntil(lambda: not self.planner.pool.is_busy, timeout=60_000)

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
        assert self.planner.is_searching
        self.settle()

    def tab(self, name):
        self.tabs.setCurrentWidget(self.pages[name])
        return self.pages[name]

    def summary_text(self, name):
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


def order(ui, machine):
    return [drive.heading for drive in ui.plan.schedule.drives.values() if drive.machine == machine]


def shorten_background_rounds(monkeypatch):
    monkeypatch.setattr(steering, "ROUND_RANGE", (20, 20))
    monkeypatch.setattr(steering, "FILLED_WEIGHTS", (10.0,))


def slow_schedule():
    return assess(tee(), [*tee_schedule().tasks[:3], Drive("DB-1", "South", "A", "D", 25, 50)])
