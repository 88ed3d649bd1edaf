import pytest
from msgspec.structs import replace
from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QApplication, QWidget

from mineplanner.gui.planning.controller import PlanController
from mineplanner.gui.studies.menu import Studies
from mineplanner.gui.studies.progress_tables import NAME
from mineplanner.model.continuation import Continuation
from mineplanner.model.schedule import SavedPlan
from tests.mines import assert_valid, tee, tee_schedule
from tests.studies.plans import QUICK

LEFT = Qt.MouseButton.LeftButton


TIMEOUT_MS = 120_000


class StudiesUi:
    def __init__(self, qtbot, workspace):
        self.qtbot, self.workspace, self.window = qtbot, workspace, QWidget()
        qtbot.addWidget(self.window)
        self.planner = PlanController(workspace)
        self.studies = Studies(self.planner, self.window)

    def open(self, name, project=None, plan=None):
        self.workspace.document.open(replace(project or tee(), plans=(SavedPlan("Plan 1", plan or tee_schedule()),)))
        return self.show(name)

    def show(self, name):
        self.settle()
        self.studies.actions[name].trigger()
        self.dialog = self.studies.dialogs[name]
        self.dialog.options = QUICK
        self.qtbot.waitUntil(self.dialog.isActiveWindow)
        return self.dialog

    def settle(self):
        self.qtbot.waitUntil(lambda: not self.planner.is_busy, timeout=TIMEOUT_MS)

    def click(self, button):
        assert button.isEnabled()
        self.qtbot.mouseClick(button, LEFT)
        self.qtbot.waitUntil(lambda: not self.dialog.is_running, timeout=TIMEOUT_MS)

    def type(self, editor, text):
        editor.setFocus()
        self.qtbot.keyClick(editor, Qt.Key.Key_A, Qt.KeyboardModifier.ControlModifier)
        self.qtbot.keyClicks(editor, text)
        self.qtbot.keyClick(editor, Qt.Key.Key_Tab)

    def cell(self, table, name, column):
        model = table.model()
        return next(
            model.index(row, column) for row in range(model.rowCount()) if model.index(row, 0).data(NAME) == name
        )

    def type_in_cell(self, table, name, column, text):
        self.qtbot.mouseClick(table.viewport(), LEFT, pos=table.visualRect(self.cell(table, name, column)).center())
        self.qtbot.keyClick(table, Qt.Key.Key_F2)
        editor = table.viewport().focusWidget()
        self.qtbot.keyClicks(editor, text)
        self.qtbot.keyClick(editor, Qt.Key.Key_Return)
        QApplication.processEvents()

    def tick(self, table, name, column):
        box = table.visualRect(self.cell(table, name, column))
        self.qtbot.mouseClick(table.viewport(), LEFT, pos=QPoint(box.left() + 10, box.center().y()))

    def adopt_and_undo(self):
        """Gives the project and the plan as they were once adopted."""
        stack, before = self.workspace.document.undo_stack, (self.workspace.project, self.workspace.plan.schedule)
        self.click(self.dialog.adopt_button)
        adopted = self.workspace.project, self.workspace.plan.schedule
        rest = Continuation(*adopted)
        assert_valid(rest.remainder, rest.plan)
        assert not self.dialog.isVisible()
        stack.undo()
        assert (self.workspace.project, self.workspace.plan.schedule) == before
        return adopted


@pytest.fixture
def ui(qtbot, workspace):
    return StudiesUi(qtbot, workspace)
