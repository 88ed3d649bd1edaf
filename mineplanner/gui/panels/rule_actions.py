"""The actions and dialogs that add rules to a mine: jobs, shared limits and downtime."""

import re
from collections.abc import Callable

from PySide6.QtCore import QObject, Qt
from PySide6.QtWidgets import QComboBox, QSpinBox, QWidget

from mineplanner.gui.panels.timetables import DowntimeDialog
from mineplanner.gui.widgets.actions import make_action, set_disabled_reason
from mineplanner.gui.widgets.fields import Field, NumberField, as_sentence, named
from mineplanner.gui.widgets.form_dialog import FormDialog
from mineplanner.gui.widgets.labels import Note
from mineplanner.gui.widgets.notations import TEXT, Notation, number_notation
from mineplanner.gui.workspace import Workspace
from mineplanner.model import edits, wording
from mineplanner.model.edits.levels import LEVEL, find_levels
from mineplanner.model.jobs import Resource
from mineplanner.model.problems import InputError, Item, ItemKind, listed, quoted
from mineplanner.model.project import Project, attribute_values
from mineplanner.model.values import Amount, Positive

Addition = Callable[[Project], tuple[Project, str]]

DEFAULT_SECTION, DEFAULT_DENSITY = 25.0, 2.7


def add_item(workspace: Workspace, kind: ItemKind, add: Addition) -> None:
    """Add an item as one undo step and select it, or say in the status bar why it cannot be added."""
    try:
        project, name = add(workspace.project)
    except InputError as error:
        workspace.message.emit(as_sentence(error))
        return
    workspace.document.edit(f"Add {kind} {name}", project)
    workspace.select([Item(kind, name)])


def add_job(workspace: Workspace) -> None:
    """Add a job after the selected work, and at the selected crossing if there is just one."""
    selection = workspace.selection
    after = edits.whole_roadways(workspace.project, (*selection.ids("heading"), *selection.ids("job")))
    at = crossings[0] if len(crossings := selection.ids("crossing")) == 1 else None
    add_item(workspace, "job", lambda project: edits.add_job(project, at, tuple(after)))


class RuleActions(QObject):
    """`machines` returns the ids of the machines that Downtime is for."""

    def __init__(self, parent: QWidget, workspace: Workspace, machines: Callable[[], list[str]]) -> None:
        super().__init__(parent)
        self._workspace = workspace
        self.job = make_action(
            self, "Add a &job", lambda: add_job(workspace), keys="Ctrl+J",
            tip="A stope, a panel or a milestone: work with no machine. It comes after the selected work",
        )  # fmt: skip
        self.faces = make_action(
            self, "Limit the &faces…", lambda: FacesDialog(parent, workspace).open(),
            tip="At most so many headings at once, on each level or in the whole mine",
        )  # fmt: skip
        self.tonnes = make_action(
            self, "Limit the &tonnes…", lambda: TonnesDialog(parent, workspace).open(),
            tip="What the hoist or the trucks take in a day, with tonnes from a cross-section and a density",
        )  # fmt: skip
        self.resource = make_action(
            self, "Add another &resource", lambda: add_item(workspace, "resource", edits.add_resource),
            tip="Any other shared limit, such as air, power or a crew",
        )  # fmt: skip
        self.downtime = make_action(
            self, "&Downtime…", lambda: DowntimeDialog(parent, workspace, machines()).open(),
            tip="Services and overhauls of the machines that are chosen in the Fleet panel",
        )  # fmt: skip
        self.limits = (self.faces, self.tonnes, self.resource)
        self.menu = (self.job, None, *self.limits, None, self.downtime)
        workspace.document.edited_beyond_weights.connect(self._update_actions)

    def _update_actions(self) -> None:
        project = self._workspace.project
        for action in (self.faces, self.tonnes):
            set_disabled_reason(action, "" if project.to_drive else "There are no headings to drive yet")
        set_disabled_reason(self.downtime, "" if project.machines else "There are no machines yet")


class FacesDialog(FormDialog):
    """Limits the faces that are worked at once, for each value of an attribute or in the whole mine."""

    def __init__(self, parent: QWidget, workspace: Workspace) -> None:
        super().__init__(parent, "Limit the faces", "Air and traffic allow only so many headings at the same time.")
        self.setObjectName("faces")
        self._workspace = workspace
        self.faces = named(QSpinBox(minimum=1, maximum=999, value=3, suffix=" at once"), "Faces")
        self.place = named(QComboBox(), "Where")
        self._with_level_attribute = _with_levels(workspace.project)
        names = dict.fromkeys(name for heading in self._with_level_attribute.to_drive for name in heading.attributes)
        for name in sorted(names, key=lambda name: name.casefold() != LEVEL):
            is_found = name == LEVEL and self._with_level_attribute is not workspace.project
            self.place.addItem(f"on each {name}{', by elevation' if is_found else ''}", name)
        self.place.addItem("in the whole mine", None)
        self.outcome = Note()
        self.form.addRow("At &most", self.faces)
        self.form.addRow("&Where", self.place)
        self.form.addRow(self.outcome)
        self.place.currentIndexChanged.connect(self._show_outcome)
        self._show_outcome()

    def apply(self) -> None:
        project, attribute = self._workspace.project, self.place.currentData()
        project = _with_levels(project) if attribute == LEVEL else project
        project, names = edits.limit_faces(project, attribute, self.faces.value())
        self._workspace.document.edit("Limit the faces", project)
        self._workspace.select(Item("resource", name) for name in names)

    def _show_outcome(self) -> None:
        headings, attribute = self._with_level_attribute.to_drive, self.place.currentData()
        if attribute is None:
            hint = " For a limit in each area, first give the headings an attribute: Inspector ▸ More."
            text = (
                f"One limit for {wording.counted(len(headings), 'heading')}.{hint if self.place.count() == 1 else ''}"
            )
        else:
            values = [heading.attributes.get(attribute, "") for heading in headings]
            text = f"Each {attribute} gets a limit: {listed(dict.fromkeys(filter(None, values)), most=4)}."
            if free := values.count(""):
                text += f" That leaves {wording.counted(free, 'heading')} with no {attribute} and no limit."
        self.outcome.show_text(text)


class TonnesDialog(FormDialog):
    """Limits the tonnes a day. Each heading's tonnes come from its length, a cross-section and a density."""

    def __init__(self, parent: QWidget, workspace: Workspace) -> None:
        about = "Each heading's tonnes are its length × cross-section × density, spread over its days of work."
        super().__init__(parent, "Limit the tonnes", about)
        self.setObjectName("tonnes")
        self._workspace = workspace
        project = workspace.project
        known = next((each for each in project.resources if each.per_day and each.unit == "t"), Resource("Haulage"))
        self.name = Field(TEXT, known.id, name="Resource")
        self.capacity = NumberField(Amount, "t/day", known.capacity, name="Capacity", optional=True)
        self.capacity.edit.setPlaceholderText("no limit: only count them")
        self.headings = named(QComboBox(), "Headings")
        if selected := workspace.selection.ids("heading"):
            self.headings.addItem(f"{wording.counted(len(selected), 'selected heading')}", selected)
        self.headings.addItem("all that are still to drive", [heading.id for heading in project.to_drive])
        self.section = Field(_section_notation(), DEFAULT_SECTION, name="Cross-section")
        self.section.setToolTip("An area, or width × height in metres, such as 5 x 5.5")
        self.density = NumberField(Positive, "t/m³", DEFAULT_DENSITY, name="Density")
        self.outcome = Note()
        self.form.addRow("&Resource", self.name)
        self.form.addRow("Ca&pacity", self.capacity)
        self.form.addRow("&Headings", self.headings)
        self.form.addRow("Cross-&section", self.section)
        self.form.addRow("&Density", self.density)
        self.form.addRow(self.outcome)
        for field in (self.name, self.section, self.density):
            field.committed.connect(self._show_outcome)
        self.headings.currentIndexChanged.connect(self._show_outcome)
        self._show_outcome()
        self.capacity.setFocus(Qt.FocusReason.TabFocusReason)

    def apply(self) -> None:
        project, name = self._workspace.project, self.name.value()
        if not name:
            raise InputError("type a name for the resource")
        if name in project.resource_by_id and not project.resource_by_id[name].per_day:
            raise InputError(f"{quoted(name)} is a resource that is not counted per day; choose another name")
        sections = dict.fromkeys(self._heading_ids(), self.section.value())
        project = edits.limit_tonnes(project, name, self.capacity.value(), sections, self.density.value())
        self._workspace.document.edit("Limit the tonnes", project)
        self._workspace.select([Item("resource", name)])

    def _heading_ids(self) -> list[str]:
        return [name for name in self.headings.currentData() or () if name in self._workspace.project.heading_by_id]

    def _show_outcome(self) -> None:
        project, ids = self._workspace.project, self._heading_ids()
        length, per_metre = project.metres_of(ids), self.section.value() * self.density.value()
        total = f"{wording.number(length * per_metre, 0)} t in all {wording.metres(length)}"
        given = sum(self.name.value() in project.heading_by_id[name].uses for name in ids)
        warning = f" This replaces the tonnes of {wording.counted(given, 'heading')}." if given else ""
        self.outcome.show_text(f"That is {wording.number(per_metre)} t a metre, and {total}.{warning}")


def _with_levels(project: Project) -> Project:
    """Return the project with each flat heading's elevation as its level, if it has several but no such attribute."""
    if any(name.casefold() == LEVEL for name in attribute_values(project)) or len(levels := find_levels(project)) < 2:
        return project
    changes = {
        name: {"attributes": project.heading_by_id[name].attributes | {LEVEL: wording.number(level.high, 0)}}
        for level in levels
        for name in level.headings
    }
    return edits.update_each(project, "heading", changes)


def _section_notation() -> Notation:
    area, side = number_notation(Positive, "m²"), number_notation(Positive, "m")

    def read(text: str) -> float:
        width, *height = re.split("[x×*]", text.lower(), maxsplit=1)
        return float(round(side.read(width) * side.read(height[0]), 6) if height else area.read(text))

    return Notation(read, area.write, area.show, area.unit)
