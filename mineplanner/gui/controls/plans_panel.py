"""The panel of saved plans, and the box that chooses one to compare with."""

from functools import partial

from PySide6.QtCore import QSignalBlocker, QSize, Qt
from PySide6.QtWidgets import QComboBox, QFrame, QHeaderView, QToolBar, QTreeWidget, QTreeWidgetItem

from mineplanner.gui.background import LatestWorker
from mineplanner.gui.controls.plan_actions import PlanActions
from mineplanner.gui.planning import saved_plans
from mineplanner.gui.planning.comparison import PREVIOUS, ReferencePlan
from mineplanner.gui.planning.controller import PlanController
from mineplanner.gui.planning.saved_plans import CheckedSchedule
from mineplanner.gui.theme import icon
from mineplanner.gui.widgets.actions import make_action, set_disabled_reason
from mineplanner.gui.widgets.labels import Note, escape_markup, placeholder_note
from mineplanner.gui.widgets.layouts import vbox
from mineplanner.gui.widgets.refresher import LazyView
from mineplanner.model import wording
from mineplanner.model.comparison import same_problem
from mineplanner.model.problems import InputError, quoted
from mineplanner.model.project import Project

HINT = "Save a plan under a name, to come back to it or to compare others with it."


class PlansPanel(LazyView):
    """Lists the saved plans. They are checked against the mine in the background, which is slow on a large one."""

    def __init__(self, planner: PlanController, actions: PlanActions) -> None:
        super().__init__(planner.workspace)
        self._planner, self._actions = planner, actions
        self._gesture = object()
        self._worker = LatestWorker(self)
        self._names: list[str] = []
        self._checked: dict[str, CheckedSchedule] = {}
        self.list = QTreeWidget(columnCount=2)
        self.hint, self.verdict = placeholder_note(HINT), Note(role="warning")
        self._make_actions()
        self._lay_out()
        self.list.itemActivated.connect(self._take_selected)
        self.list.itemChanged.connect(self._rename)
        self.list.itemSelectionChanged.connect(self._on_selection_changed)
        self._workspace.document.changed.connect(self._on_edit)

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
        self._on_selection_changed()
        self._worker.discard()
        if names:
            self._worker.submit(partial(_check_plans, project), self._show_checked)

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
        self.setLayout(vbox(self.tools, (self.hint, 1), (self.list, 1), self.verdict))

    def _items(self) -> dict[str, QTreeWidgetItem]:
        return {name: item for row, name in enumerate(self._names) if (item := self.list.topLevelItem(row))}

    def _selected(self) -> list[str]:
        return [name for name, item in self._items().items() if item.isSelected()]

    def _on_edit(self, before: Project) -> None:
        project = self._workspace.project
        if (before.plans, before.currency) != (project.plans, project.currency) or not same_problem(before, project):
            self.invalidate()

    def _show_checked(self, checked_plans: dict[str, CheckedSchedule]) -> None:
        self._checked, project = checked_plans, self._workspace.project
        with QSignalBlocker(self.list):
            for name, item in self._items().items():
                checked = checked_plans[name]
                item.setText(
                    1, "before edits" if checked.fault else wording.money(checked.schedule.cost.total, project.currency)
                )
                item.setIcon(0, icon(*_status_icon(checked)))
                for column in (0, 1):
                    item.setToolTip(column, escape_markup(_description(project, name, checked)))
        self._on_selection_changed()

    def _on_selection_changed(self) -> None:
        names = self._selected()
        set_disabled_reason(self.compare_action, "" if len(names) in (1, 2) else "Select one saved plan, or two")
        for action in (self.take_action, self.rename_action):
            set_disabled_reason(action, "" if len(names) == 1 else "Select one saved plan")
        set_disabled_reason(self.delete_action, "" if names else "Select a saved plan")
        checked = self._checked.get(names[0]) if len(names) == 1 else None
        self.verdict.show_text(_verdict(self._workspace.project, checked) if checked else "")

    def _take_selected(self) -> None:
        names = self._selected()
        if len(names) == 1:
            self._take(names[0])

    def _take(self, name: str) -> None:
        """Make the saved plan the current one. Taking several in a row is one undo step."""
        if saved := saved_plans.find_plan(self._workspace.project, name):
            self._planner.take(saved.schedule, f"Take {quoted(name)}", self._gesture)

    def _compare(self) -> None:
        """Compare the selected plan with the current one. Of two selected plans, the later becomes the current one."""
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


def _check_plans(project: Project) -> dict[str, CheckedSchedule]:
    return {plan.name: saved_plans.check_saved_schedule(project, plan.schedule) for plan in project.plans}


def _status_icon(checked: CheckedSchedule) -> tuple[str, str]:
    if checked.fault:
        return ("link-variant-off", "warning")
    return ("check-circle-outline", "good") if checked.schedule.admissible else ("alert", "error")


def _verdict(project: Project, checked: CheckedSchedule) -> str:
    if checked.fault:
        return f"It is re-timed when you take it, since it no longer fits the mine: {checked.fault}"
    if checked.former_cost is not None:
        cost = wording.money(checked.former_cost, project.currency)
        return f"Its figures have changed with your edits: it was saved at {cost}."
    return "It still fits the mine, but its figures have changed since it was saved." if checked.has_new_figures else ""


def _description(project: Project, name: str, checked: CheckedSchedule) -> str:
    schedule = checked.schedule
    lateness = "on time" if schedule.admissible else f"LATE by {wording.counted(schedule.days_late, 'day')} in all"
    cost, end = wording.money(schedule.cost.total, project.currency), wording.end_text(project, schedule.makespan)
    title = f"{name}: {wording.ORIGINS[schedule.origin]}"
    return f"{title}\n{cost} · ends {end} · {lateness}\n{_verdict(project, checked)}".strip()


class ReferencePlanBox(QComboBox):
    def __init__(self, reference: ReferencePlan) -> None:
        super().__init__()
        self._reference = reference
        self._names: list[str | None] = []
        self.setAccessibleName("Compare with")
        self.setToolTip("The plan to compare with: the Gantt shows its bars as ghosts, and Compare lists what moved")
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(14)
        self.activated.connect(lambda row: reference.choose(self._names[row]))
        reference.changed.connect(self._fill)
        reference.workspace.document.changed.connect(self._fill)
        self._fill()

    def _fill(self) -> None:
        saved = [plan.name for plan in self._reference.workspace.project.plans]
        if self._names != [None, PREVIOUS, *saved]:
            self._names = [None, PREVIOUS, *saved]
            self.clear()
            self.addItems(["No comparison", "Before the last step", *saved])
        name = self._reference.name
        self.setCurrentIndex(self._names.index(name) if name in self._names else 0)
