"""The offer to keep a roadheader out of shafts and raises, where the plan has one there."""

from functools import partial

from PySide6.QtCore import QObject, QTimer
from PySide6.QtWidgets import QWidget

from mineplanner.gui.widgets.notices import Notices
from mineplanner.gui.workspace import Workspace
from mineplanner.model.edits.limits import USUAL_MAX_GRADIENT, limit_gradient, types_in_shafts
from mineplanner.model.problems import errors_among, listed, quoted
from mineplanner.model.readiness import find_problems

TOPIC = "gradient"
# A search or a drag shows many plans, of which only the last is looked at.
PAUSE_MS = 600


class GradientOffer(QObject):
    """Posts the offer for each machine type until the user answers, and then not again for the open project."""

    def __init__(self, workspace: Workspace, notices: Notices) -> None:
        super().__init__(workspace)
        self._workspace, self._notices = workspace, notices
        self._asked: set[str] = set()
        self._pause = QTimer(self, singleShot=True, interval=PAUSE_MS)
        self._pause.timeout.connect(self._check)
        workspace.plan_changed.connect(self._pause.start)
        workspace.document.opened.connect(self._forget)

    def _forget(self) -> None:
        self._asked.clear()
        self._notices.withdraw(TOPIC)

    def _check(self) -> None:
        if (plan := self._workspace.plan) is None:
            return
        if not (found := types_in_shafts(plan.project, plan.schedule)):
            if self._notices.findChild(QWidget, f"notice:{TOPIC}"):  # not answered, so it may be offered again
                self._forget()
        elif not self._asked.issuperset(found):
            self._asked.update(found)
            names = dict.fromkeys(plan.project.heading_by_id[name].label for each in found.values() for name in each)
            text = (
                f"The plan takes a {' and a '.join(found)} through the shaft or raise {listed(names, 2)}. "
                f"A machine on tracks seldom manages a gradient above {USUAL_MAX_GRADIENT:g}%."
            )
            self._notices.post(TOPIC, text, {f"Limit it to {USUAL_MAX_GRADIENT:g}%": partial(self._limit, [*found])})

    def _limit(self, type_ids: list[str]) -> None:
        workspace = self._workspace
        if workspace.plan is None:
            return
        before = workspace.project
        project = limit_gradient(before, workspace.plan.schedule, type_ids)
        workspace.document.edit("Limit the gradient", project)
        moved = [new for old, new in zip(before.machines, project.machines, strict=True) if new.start != old.start]
        if errors_among(find_problems(project)):
            workspace.message.emit("No machine can do some of the work now. Problems says which; add one that can.")
        elif moved:
            places = ", ".join(f"{machine.id} at {quoted(machine.start or '')}" for machine in moved)
            workspace.message.emit(f"Lowered down the shaft, to start there when it is open: {places}.")
