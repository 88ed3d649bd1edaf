"""The Studies menu's actions. A dialog and its imports are loaded when it is first opened."""

from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QWidget

from mineplanner.gui.background import stop_workers
from mineplanner.gui.planning.controller import PlanController
from mineplanner.gui.studies.preconditions import why_no_mine, why_no_plan
from mineplanner.gui.widgets.actions import make_action, set_disabled_reason

if TYPE_CHECKING:
    from mineplanner.gui.studies.dialog import StudyDialog

STUDIES = {
    "replan": ("&Replan from progress…", "calendar-refresh-outline", "We are behind: now what?"),
    "fleet": ("&Fleet study…", "excavator", "Which mix of machines is the cheapest that is on time?"),
    "risk": ("Ris&k…", "chart-bell-curve", "How sure are the dates?"),
}


class Studies(QObject):
    """Keeps each dialog, with its entries and results, until another project is opened."""

    def __init__(self, planner: PlanController, window: QWidget) -> None:
        super().__init__(window)
        self._planner, self._window = planner, window
        self.dialogs: dict[str, StudyDialog] = {}
        self.actions = {
            name: make_action(self, text, partial(self.open, name), icon=icon, tip=tip)
            for name, (text, icon, tip) in STUDIES.items()
        }
        workspace = planner.workspace
        for signal in (workspace.plan_changed, workspace.document.changed):
            signal.connect(self._update_actions)
        workspace.document.opened.connect(self._drop_dialogs)
        self._update_actions()

    def open(self, name: str) -> None:
        if name not in self.dialogs:
            self.dialogs[name] = _dialog_class(name)(self._planner, self._window)
        dialog = self.dialogs[name]
        dialog.show()
        dialog.raise_()
        dialog.activateWindow()

    def _update_actions(self) -> None:
        for name, action in self.actions.items():
            set_disabled_reason(action, (why_no_mine if name == "fleet" else why_no_plan)(self._planner.workspace))

    def _drop_dialogs(self) -> None:
        for dialog in self.dialogs.values():
            stop_workers(dialog)
            dialog.hide()
            dialog.deleteLater()
        self.dialogs.clear()


def _dialog_class(name: str) -> "type[StudyDialog]":
    from mineplanner.gui.studies import fleet, replan, risk

    return {"replan": replan.ReplanDialog, "fleet": fleet.FleetDialog, "risk": risk.RiskDialog}[name]
