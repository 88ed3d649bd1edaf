"""The Fleet panel: machine types with their machines, shared resources, and a form for the chosen ones."""

from functools import cache

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QColor, QIcon, QKeySequence, QPainter, QPixmap
from PySide6.QtWidgets import (
    QSizePolicy,
    QToolBar,
    QTreeWidget,
    QTreeWidgetItem,
    QWidget,
)

from mineplanner.charts.palette import machine_colours
from mineplanner.gui.panels.editors import AddButton
from mineplanner.gui.panels.item_form import ItemForm
from mineplanner.gui.panels.rule_actions import RuleActions, add_item
from mineplanner.gui.widgets.actions import make_action, set_disabled_reason
from mineplanner.gui.widgets.labels import Note, placeholder_note
from mineplanner.gui.widgets.layouts import container, scroll_area, vbox
from mineplanner.gui.widgets.refresher import Refresher
from mineplanner.gui.workspace import ShownPlan, Workspace
from mineplanner.model import edits, wording
from mineplanner.model.fleet import DEFAULT_TYPES
from mineplanner.model.jobs import Resource
from mineplanner.model.problems import Item, ItemKind
from mineplanner.model.profiles import resource_loads
from mineplanner.model.project import Project

KINDS: tuple[ItemKind, ...] = ("machine type", "machine", "resource")


class FleetPanel(QWidget):
    """Shows the shared selection while that holds an item of this panel, and otherwise keeps its last choice."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self.setObjectName("fleet")
        self._workspace = workspace
        self._chosen: list[Item] = []
        self._rows: dict[Item, QTreeWidgetItem] = {}
        self._listed: object = None
        self.tree = QTreeWidget()
        self.tree.setHeaderHidden(True)
        self.tree.setRootIsDecorated(False)
        self.tree.setItemsExpandable(False)
        self.tree.setIndentation(14)
        self.tree.setAccessibleName("Machine types, machines and resources")
        self.tree.setSelectionMode(QTreeWidget.SelectionMode.ExtendedSelection)
        self.tree.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self.tree.itemSelectionChanged.connect(self._share_selection)
        self.forms = {kind: ItemForm(workspace, kind) for kind in KINDS}
        self.facts = Note()
        self.rules = RuleActions(self, workspace, self._chosen_machines)
        self._empty = placeholder_note("There are no machines yet. Add a type, then its machines.")
        self._make_actions()
        self._lay_out()
        refresher = Refresher(self, self._refresh)
        workspace.document.edited_beyond_weights.connect(refresher.request)
        workspace.document.opened.connect(self._forget_choice)
        workspace.document.opened.connect(refresher.request_now)
        workspace.selection_changed.connect(refresher.request_now)
        workspace.plan_changed.connect(Refresher(self, self._show_facts).request)

    def _make_actions(self) -> None:
        self.add_machine = make_action(
            self, "Add machine", self._add_machine, icon="plus", tip="Add one of the chosen type"
        )
        self.add_type = make_action(self, "Add type", self._add_type, icon="plus", tip="Add a copy of the chosen type")
        self.remove = make_action(
            self, "Remove", self._remove, icon="trash-can-outline", keys=QKeySequence.StandardKey.Delete,
            tip="A type takes its machines with it",
        )  # fmt: skip
        self.remove.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        self.remove.setPriority(self.remove.Priority.LowPriority)  # its icon alone
        self.add_machine.setIconText("Machine")
        self.add_type.setIconText("Type")
        self.tree.addActions([self.add_machine, self.add_type, self.remove])

    def _lay_out(self) -> None:
        bar = QToolBar(iconSize=QSize(16, 16), toolButtonStyle=Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        limits = self.limits = AddButton("Limit")
        limits.setToolTip("Add a shared limit: faces, tonnes or another resource")
        limits.menu().addActions(self.rules.limits)
        bar.addActions([self.add_machine, self.add_type])
        bar.addWidget(limits)
        bar.addAction(self.remove)
        for action in bar.actions():
            if button := bar.widgetForAction(action):
                button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.tree.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        forms = scroll_area(container(vbox(*self.forms.values(), self.facts, None, margins=(0, 0, 2, 0), spacing=6)))
        # The list's height does not depend on the form, so its rows stay under the pointer.
        self.setLayout(vbox(bar, self._empty, (self.tree, 2), (forms, 3), margins=(8, 0, 6, 2), spacing=4))

    def _forget_choice(self) -> None:
        self._chosen = []
        for form in self.forms.values():
            form.show_items(())

    def _refresh(self) -> None:
        self.tree.blockSignals(True)
        # After a rename or a removal, the row that takes the chosen one's place is chosen.
        place = next((place for place, item in enumerate(self._rows) if item in self._chosen), 0)
        self._list_fleet()
        candidates = (self._workspace.selection.items, self._chosen, list(self._rows)[: place + 1][-1:])
        self._chosen = next((found for each in candidates if (found := [i for i in each if i in self._rows])), [])
        self._mark_chosen()
        self.tree.blockSignals(False)
        for kind, form in self.forms.items():
            is_shown = bool(self._chosen) and self._chosen[-1].kind == kind
            form.show_items([item.id for item in self._chosen if item.kind == kind and is_shown])
            form.setVisible(is_shown)
        self._show_facts()
        self._empty.setVisible(not self._workspace.project.machines)
        set_disabled_reason(
            self.add_machine, "" if self._workspace.project.machine_types else "Add a machine type first"
        )
        set_disabled_reason(self.remove, "" if self._chosen else "There is nothing to remove")

    def _list_fleet(self) -> None:
        project = self._workspace.project
        machines = [(machine.id, machine.type) for machine in project.machines]
        listing = (list(project.type_by_id), machines, list(project.resource_by_id))
        if listing == self._listed:
            return
        self._listed, self._rows = listing, {}
        self.tree.clear()
        bold = self.font()
        bold.setBold(True)
        for kind in project.machine_types:
            row = self._rows[Item("machine type", kind.id)] = QTreeWidgetItem(self.tree, [kind.id])
            row.setFont(0, bold)
        for machine, colour in zip(project.machines, machine_colours(project).values(), strict=True):
            row = QTreeWidgetItem(self._rows[Item("machine type", machine.type)], [machine.id])
            row.setIcon(0, _swatch(colour))
            self._rows[Item("machine", machine.id)] = row
        if project.resources:
            title = QTreeWidgetItem(self.tree, ["Shared limits"])
            title.setFont(0, bold)
            title.setFlags(Qt.ItemFlag.ItemIsEnabled)
            self._rows |= {Item("resource", name): QTreeWidgetItem(title, [name]) for name in project.resource_by_id}
        self.tree.expandAll()
        rows = len(self._rows) + bool(project.resources)
        self.tree.setMaximumHeight(max(rows, 4) * (self.fontMetrics().height() + 1) + 2 * self.tree.frameWidth() + 2)

    def _show_facts(self) -> None:
        project, chosen = self._workspace.project, self._chosen
        is_resource = len(chosen) == 1 and chosen[0].kind == "resource"
        resource = project.resource_by_id.get(chosen[0].id) if is_resource else None
        self.facts.show_text(_resource_use(project, self._workspace.plan, resource) if resource else "")

    def _mark_chosen(self) -> None:
        if set(self._marked()) != set(self._chosen):
            self.tree.setCurrentItem(self._rows[self._chosen[-1]])
            for item, row in self._rows.items():
                row.setSelected(item in self._chosen)

    def _marked(self) -> list[Item]:
        return [item for item, row in self._rows.items() if row.isSelected()]

    def _share_selection(self) -> None:
        self._workspace.select(self._marked())

    def _chosen_type(self, project: Project) -> str | None:
        """Return the type that is chosen, or that of the chosen machine, or else the first."""
        for kind, name in reversed(self._chosen):
            if kind == "machine" and name in project.machine_by_id:
                return project.machine_by_id[name].type
            if kind == "machine type" and name in project.type_by_id:
                return name
        return next(iter(project.type_by_id), None)

    def _chosen_machines(self) -> list[str]:
        """Return the selected or chosen machines with those of the chosen types, or else all."""
        machines = self._workspace.project.machines
        for items in (self._workspace.selection.items, self._chosen):
            if found := [m.id for m in machines if ("machine", m.id) in items or ("machine type", m.type) in items]:
                return found
        return [machine.id for machine in machines]

    def _add_machine(self) -> None:
        """Add a machine and show its form. It is left out of the shared selection, which would fade the map."""
        if kind := self._chosen_type(self._workspace.project):
            add_item(self._workspace, "machine", lambda project: edits.add_machine(project, kind))
            self._refresh()
            self._workspace.select()

    def _add_type(self) -> None:
        project = self._workspace.project
        like = project.type_by_id.get(self._chosen_type(project) or "", DEFAULT_TYPES[0])
        add_item(self._workspace, "machine type", lambda project: edits.add_machine_type(project, like))

    def _remove(self) -> None:
        name = self._chosen[0].id if len(self._chosen) == 1 else f"{len(self._chosen):,} items"
        self._workspace.document.edit(f"Remove {name}", edits.delete(self._workspace.project, self._chosen))


def _resource_use(project: Project, plan: ShownPlan | None, resource: Resource) -> str:
    """Return a sentence on how much work uses the resource, and on the plan's peak load of it."""
    headings, jobs = (sum(resource.id in work.uses for work in each) for each in (project.headings, project.jobs))
    if not headings + jobs:
        return "Nothing uses it yet. Select headings or jobs, and choose it under More in the Inspector."
    users = " and ".join(
        wording.counted(count, noun) for count, noun in ((headings, "heading"), (jobs, "job")) if count
    )
    if plan is None or not (load := resource_loads(plan.project, plan.schedule).get(resource.id)):
        return f"Used by {users}."
    peak = f"{wording.number(max(span.amount for span in load))} {resource.unit}".strip()
    return f"Used by {users}. The plan's peak is {peak}{' a day' if resource.per_day else ''}."


@cache
def _swatch(colour: str) -> QIcon:
    """Return a square of the colour, with a white outline that sets it off from a selected row."""
    square = QPixmap(13, 13)
    square.fill(Qt.GlobalColor.white)
    with QPainter(square) as painter:
        painter.fillRect(1, 1, 11, 11, QColor(colour))
    swatch = QIcon(square)
    swatch.addPixmap(square, QIcon.Mode.Selected)
    return swatch
