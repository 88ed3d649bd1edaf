"""The Plan menu."""

from typing import TYPE_CHECKING

from PySide6.QtCore import QObject
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QApplication

from mineplanner.gui.actions import make_action, set_unavailable
from mineplanner.gui.planning.pins import unpin
from mineplanner.gui.planning.saved_plans import fresh_name, with_plan
from mineplanner.gui.planning.search_settings import SearchSettingsDialog
from mineplanner.model.problems import quoted

if TYPE_CHECKING:
    from mineplanner.gui.planning.controller import PlanController

SEARCHING = "A search is running; Esc stops it"


class PlanActions(QObject):
    """`menu` lists them in order, with None for a separator."""

    def __init__(self, controller: "PlanController") -> None:
        super().__init__(controller)
        self._controller = controller
        self._make_search_actions()
        self._make_plan_actions()
        self.menu: list[QAction | None] = [
            *(self.optimise, self.stop, self.settings, None),
            *(self.keep, self.go_back, self.save, None),
            *(self.why, controller.chain.action, self.unpin_all),
        ]
        controller.workspace.plan_actions = [self.why]
        controller.changed.connect(self._update)
        controller.workspace.document.changed.connect(self._update)
        self._update()

    def _make_search_actions(self) -> None:
        controller = self._controller
        tip = "Search for the cheapest plan that is on time, starting from the sliders"
        self.optimise = make_action(self, "&Optimise", controller.optimise, icon="play", keys="F5", tip=tip)
        tip = "End the search, and keep the best plan so far"
        self.stop = make_action(self, "&Stop", controller.search.stop, icon="stop", keys="Esc", tip=tip)
        tip = "The search's method, time limit and seed"
        self.settings = make_action(self, "Search se&ttings…", self._ask_settings, icon="timer-cog-outline", tip=tip)

    def _make_plan_actions(self) -> None:
        controller = self._controller
        tip = "Make the plan on screen the kept one, against which changes are measured"
        self.keep = make_action(self, "&Keep", controller.keep_shown, icon="check", tip=tip)
        tip = "Show the kept plan again, and put the sliders back to its weights"
        self.go_back = make_action(self, "&Go back", controller.go_back, icon="backup-restore", tip=tip)
        tip = "Store the plan on screen in the project, under a name"
        self.save = make_action(self, "Save &plan", self._save, icon="bookmark-plus-outline", tip=tip)
        tip = "What the selected heading's start waited for, and what else its machine could have done"
        self.why = make_action(self, "&Why?", self._explain, icon="help-circle-outline", tip=tip)
        tip = "Let the search choose every heading's machine again"
        self.unpin_all = make_action(self, "&Remove all pins", self._unpin_all, icon="pin-off-outline", tip=tip)

    def _update(self) -> None:
        controller, workspace = self._controller, self._controller.workspace
        busy = SEARCHING if controller.is_searching else ""
        no_plan = "" if workspace.plan else "There is no plan yet"
        is_kept = "This is the kept plan" if workspace.plan and workspace.plan.role == "kept" else ""
        outdated = "The mine has changed since this plan was made" if workspace.plan_is_outdated else ""
        has_pins = any(heading.machine for heading in workspace.project.headings)
        set_unavailable(self.optimise, busy)
        set_unavailable(self.stop, "" if busy else "No search is running")
        set_unavailable(self.keep, busy or no_plan or is_kept)
        set_unavailable(self.go_back, busy or no_plan or is_kept)
        set_unavailable(self.save, no_plan or outdated)
        set_unavailable(self.unpin_all, "" if has_pins else "No heading is pinned to a machine")

    def _ask_settings(self) -> None:
        SearchSettingsDialog(self._controller.search, QApplication.activeWindow()).open()

    def _save(self) -> None:
        workspace = self._controller.workspace
        if plan := workspace.plan:
            name = fresh_name(workspace.project)
            workspace.document.edit(f"Save {name}", with_plan(workspace.project, name, plan.schedule))
            workspace.message.emit(f"The plan is in the project as {quoted(name)}; F2 in Plans renames it.")

    def _explain(self) -> None:
        self._controller.tab_requested.emit("why")

    def _unpin_all(self) -> None:
        workspace = self._controller.workspace
        unpin(workspace, workspace.project.heading_by_id)
