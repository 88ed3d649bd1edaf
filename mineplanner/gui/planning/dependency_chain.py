"""The chain of tasks that the selected task waited for, which the views highlight."""

from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Signal

from mineplanner.gui.widgets.actions import make_action
from mineplanner.gui.workspace import Workspace
from mineplanner.model.schedule import Schedule, Task, Transport

if TYPE_CHECKING:
    from mineplanner.search.dependencies import Link


class DependencyChain(QObject):
    """`links` starts with the selected task. It is empty unless `action` is checked or the Why? tab is in view."""

    changed = Signal()

    def __init__(self, workspace: Workspace, parent: QObject) -> None:
        super().__init__(parent)
        self.links: list[Link] = []
        self.action = make_action(
            self,
            "Light the &chain",
            icon="link-variant",
            tip="Light up all that the selected work's start waited for",
            checkable=True,
        )
        self._workspace = workspace
        self._is_why_visible = False
        for signal in (self.action.toggled, workspace.selection_changed, workspace.plan_changed):
            signal.connect(self._update)

    def set_why_visible(self, is_visible: bool) -> None:
        self._is_why_visible = is_visible
        self._update()

    def _update(self) -> None:
        links = self._find_links() if self._is_why_visible or self.action.isChecked() else []
        if links or self.links:
            self.links = links
            self._workspace.set_highlight(link.task.work for link in links if not isinstance(link.task, Transport))
            self.changed.emit()

    def _find_links(self) -> "list[Link]":
        plan = self._workspace.plan
        task = self._selected_task(plan.schedule) if plan else None
        if plan is None or task is None or task not in plan.dependencies:
            return []
        from mineplanner.search.dependencies import chain_to

        return chain_to(plan.dependencies, task)

    def _selected_task(self, schedule: Schedule) -> Task | None:
        selection = self._workspace.selection
        if selection.transport in schedule.transports:
            return selection.transport
        return schedule.work.get(selection.work[0]) if len(selection.work) == 1 else None
