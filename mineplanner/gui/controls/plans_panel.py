"""The plans that are saved in the project under a name."""

from functools import partial

from PySide6.QtCore import QSignalBlocker, QSize, Qt
from PySide6.QtWidgets import QFrame, QHeaderView, QToolBar, QTreeWidget, QTreeWidgetItem, QVBoxLayout

from mineplanner.gui.background import LatestWorker
from mineplanner.gui.controls.plan_actions import PlanActions
from mineplanner.gui.planning import saved_plans
from mineplanner.gui.planning.controller import PlanController
from mineplanner.gui.planning.saved_plans import Fit
from mineplanner.gui.theme import icon
from mineplanner.gui.widgets.actions import make_action, set_disabled_reason
from mineplanner.gui.widgets.labels import Note, escape_markup, placeholder_note
from mineplanner.gui.widgets.refresher import LazyView
from mineplanner.model import wording
from mineplanner.model.problems import InputError, quoted
from mineplanner.model.project import Project
from mineplanner.model.sameness import same_problem

HINT = "Save a plan under a name, to come back to it or to compare others with it."


class PlansPanel(LazyView):
    """Whether each still fits the mine is judged in the background, since that takes long on a large one."""

    def __init__(self, planner: PlanController, actions: PlanActions) -> None:
        super().__init__(planner.workspace)
        self._planner, self._actions = planner, actions
        self._gesture = object()
        self._worker = LatestWorker(self)
        self._names: list[str] = []
        self._fits: dict[str, Fit] = {}
        self.list = QTreeWidget(columnCount=2)
        self.hint, self.verdict = placeholder_note(HINT), Note(role="warning")
        self._make_actions()
        self._lay_out()
        self.list.itemActivated.connect(self._take_selected)
        self.list.itemChanged.connect(self._rename)
        self.list.itemSelectionChanged.connect(self._follow_selection)
        self._workspace.document.changed.connect(self._follow_edit)

    def refresh(self) -> None:
        project, selected = self._workspace.project, self._selected()
        names = [plan.name for plan in project.plans]
        if names != self._names:
            self._names = names
            with QSignalBlocker(self.list):
                self.list.clear()
                for name in names:
                    item = QTreeWidgetItem(self.list, [name])
                    item.setFlags(item.flags() | Qt.ItemFlag.ItemIsEditable)
                    item.setTextAlignment(1, Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
                    item.setSelected(name in selected)
        self.hint.setVisible(not names)
        self.list.setVisible(bool(names))
        self._follow_selection()
        self._worker.discard()
        if names:
            self._worker.submit(partial(_judge, project), self._show_fits)

    def _make_actions(self) -> None:
        tip = "Compare the two selected plans, or the selected one with the current plan"
        self.compare_action = make_action(self, "Compare", self._compare, icon="compare-horizontal", tip=tip)
        tip_take = "Make it the current plan, re-timed if the mine has changed. A double click does the same"
        self.take_action = make_action(self, "Take", self._take_selected, icon="tray-arrow-up", tip=tip_take)
        self.rename_action = make_action(self, "Rename", self._start_renaming, icon="rename-outline", keys="F2")
        self.delete_action = make_action(self, "Delete", self._delete, icon="delete-outline", keys="Del")
        for action in (self.take_action, self.compare_action, self.rename_action, self.delete_action):
            action.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
            self.list.addAction(action)

    def _lay_out(self) -> None:
        self.list.setAccessibleName("Saved plans")
        self.list.setHeaderHidden(True)
        self.list.setRootIsDecorated(False)
        self.list.setFrameShape(QFrame.Shape.NoFrame)
        self.list.setSelectionMode(QTreeWidget.SelectionMode.ExtendedSelection)
        self.list.setEditTriggers(QTreeWidget.EditTrigger.NoEditTriggers)
        self.list.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self.list.header().setStretchLastSection(False)
        self.list.header().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        self.list.header().setSectionResizeMode(1, QHeaderView.ResizeMode.ResizeToContents)
        self.tools = QToolBar(iconSize=QSize(16, 16))
        self.tools.addActions([self._actions.save, *self.list.actions()])
        self.verdict.setMargin(4)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addWidget(self.tools)
        layout.addWidget(self.hint, 1)
        layout.addWidget(self.list, 1)
        layout.addWidget(self.verdict)

    def _items(self) -> dict[str, QTreeWidgetItem]:
        return {name: item for row, name in enumerate(self._names) if (item := self.list.topLevelItem(row))}

    def _selected(self) -> list[str]:
        return [name for name, item in self._items().items() if item.isSelected()]

    def _follow_edit(self, before: Project) -> None:
        project = self._workspace.project
        if (before.plans, before.currency) != (project.plans, project.currency) or not same_problem(before, project):
            self.invalidate()

    def _show_fits(self, fits: dict[str, Fit]) -> None:
        self._fits, project = fits, self._workspace.project
        with QSignalBlocker(self.list):
            for name, item in self._items().items():
                fit = fits[name]
                item.setText(
                    1, "before edits" if fit.fault else wording.money(fit.schedule.cost.total, project.currency)
                )
                item.setIcon(0, icon(*_sign_of(fit)))
                for column in (0, 1):
                    item.setToolTip(column, escape_markup(_description(project, name, fit)))
        self._follow_selection()

    def _follow_selection(self) -> None:
        names = self._selected()
        set_disabled_reason(self.compare_action, "" if len(names) in (1, 2) else "Select one saved plan, or two")
        for action in (self.take_action, self.rename_action):
            set_disabled_reason(action, "" if len(names) == 1 else "Select one saved plan")
        set_disabled_reason(self.delete_action, "" if names else "Select a saved plan")
        fit = self._fits.get(names[0]) if len(names) == 1 else None
        self.verdict.show_text(_verdict(self._workspace.project, fit) if fit else "")

    def _take_selected(self) -> None:
        names = self._selected()
        if len(names) == 1:
            self._take(names[0])

    def _take(self, name: str) -> None:
        """Looking through several is one undo step."""
        if saved := saved_plans.find_plan(self._workspace.project, name):
            self._planner.take(saved.schedule, f"Take {quoted(name)}", self._gesture)

    def _compare(self) -> None:
        """Of two, the later becomes the plan."""
        first, *others = self._selected()
        for name in others:
            self._take(name)
        self._planner.reference.choose(first)
        self._planner.tab_requested.emit("compare")

    def _start_renaming(self) -> None:
        for item in self.list.selectedItems()[:1]:
            self.list.editItem(item, 0)

    def _rename(self, item: QTreeWidgetItem) -> None:
        row, new_name = self.list.indexOfTopLevelItem(item), item.text(0).strip()
        name, reference = self._names[row], self._planner.reference
        was_compared = reference.name == name
        try:
            self._workspace.document.edit("Rename plan", saved_plans.renamed(self._workspace.project, name, new_name))
            self._names[row] = new_name
        except InputError as error:
            self.verdict.show_text(str(error))
        with QSignalBlocker(self.list):
            item.setText(0, self._names[row])
        if was_compared:
            reference.choose(self._names[row])

    def _delete(self) -> None:
        names = self._selected()
        step = f"Delete {quoted(names[0])}" if len(names) == 1 else f"Delete {len(names)} plans"
        self._workspace.document.edit(step, saved_plans.without_plans(self._workspace.project, names))


def _judge(project: Project) -> dict[str, Fit]:
    return {plan.name: saved_plans.fit_of(project, plan.schedule) for plan in project.plans}


def _sign_of(fit: Fit) -> tuple[str, str]:
    if fit.fault:
        return ("link-variant-off", "warning")
    return ("check-circle-outline", "good") if fit.schedule.admissible else ("alert", "error")


def _verdict(project: Project, fit: Fit) -> str:
    if fit.fault:
        return f"It is re-timed when you take it, since it no longer fits the mine: {fit.fault}"
    if fit.former_cost is not None:
        cost = wording.money(fit.former_cost, project.currency)
        return f"Its figures have changed with your edits: it was saved at {cost}."
    return "It still fits the mine, but its figures have changed since it was saved." if fit.has_new_figures else ""


def _description(project: Project, name: str, fit: Fit) -> str:
    schedule = fit.schedule
    lateness = "on time" if schedule.admissible else f"LATE by {wording.counted(schedule.days_late, 'day')} in all"
    cost, end = wording.money(schedule.cost.total, project.currency), wording.end_text(project, schedule.makespan)
    title = f"{name}: {wording.ORIGINS[schedule.origin]}"
    return f"{title}\n{cost} · ends {end} · {lateness}\n{_verdict(project, fit)}".strip()
