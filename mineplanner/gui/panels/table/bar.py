"""The controls above the table: what it lists, how that is filtered and grouped, and more columns."""

from collections.abc import Mapping

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QComboBox, QLineEdit, QToolButton, QWidget

from mineplanner.gui.panels.editors import MoreButton, WholeRoadwayBox
from mineplanner.gui.panels.properties import items_of
from mineplanner.gui.panels.rule_actions import add_job
from mineplanner.gui.theme import icon
from mineplanner.gui.widgets.actions import make_action
from mineplanner.gui.widgets.fields import named
from mineplanner.gui.widgets.labels import Note
from mineplanner.gui.widgets.layouts import hbox
from mineplanner.gui.workspace import Workspace
from mineplanner.model.problems import ItemKind
from mineplanner.model.project import attribute_values

KINDS: dict[ItemKind, str] = {"heading": "Headings", "job": "Jobs", "resource": "Resources"}


class TableBar(QWidget):
    """The table's controls. Each is hidden until the project has something for it to act on."""

    kind_chosen = Signal()
    grouping_chosen = Signal(object)  # an attribute's name, or None

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self.kinds = named(QComboBox(), "What the table lists")
        self.filter = named(QLineEdit(placeholderText="Filter", clearButtonEnabled=True), "Filter the rows")
        self.filter.addAction(icon("magnify", "muted"), QLineEdit.ActionPosition.LeadingPosition)
        self.filter.setMaximumWidth(200)
        self.grouping = named(QComboBox(), "Group by")
        self.more = MoreButton(workspace, "heading", "Column")
        self.add_job = QToolButton(autoRaise=True, toolButtonStyle=Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        tip = "Add a job after the selected work"
        self.add_job.setDefaultAction(make_action(self, "Job", lambda: add_job(workspace), icon="plus", tip=tip))
        self.whole_roadways = WholeRoadwayBox("Whole roadways")
        self.count = Note()
        self.count.setWordWrap(False)
        controls = (self.kinds, self.filter, self.grouping, self.more, self.add_job, self.whole_roadways)
        self.setLayout(hbox(*controls, None, self.count, margins=(4, 3, 6, 0)))
        for box in (self.kinds, self.grouping):
            box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.kinds.currentIndexChanged.connect(self._choose_kind)
        self.grouping.currentIndexChanged.connect(lambda: self.grouping_chosen.emit(self.grouping.currentData()))

    def show_kind(self, kind: ItemKind) -> None:
        self.follow_project()
        self.kinds.setCurrentIndex(max(0, self.kinds.findData(kind)))

    def follow_project(self) -> None:
        project = self._workspace.project
        kinds = {title: kind for kind, title in KINDS.items() if items_of(project, kind)}
        _set_choices(self.kinds, kinds or {KINDS["heading"]: "heading"})
        _set_choices(self.grouping, {"No groups": None} | {f"By {name}": name for name in attribute_values(project)})
        kind = self.more.kind
        self.kinds.setVisible(self.kinds.count() > 1)
        self.grouping.setVisible(self.grouping.count() > 1 and kind != "resource")
        self.add_job.setVisible(kind == "job")
        self.whole_roadways.setVisible(kind == "heading" and any(each.roadway for each in project.headings))

    def _choose_kind(self) -> None:
        self.more.kind = self.kinds.currentData()
        self.kind_chosen.emit()


def _set_choices(box: QComboBox, choices: Mapping[str, object]) -> None:
    """Replace the box's choices. If the current one is gone, the first is chosen and a signal is emitted."""
    if [box.itemText(row) for row in range(box.count())] == list(choices):
        return
    chosen = box.currentText()
    box.blockSignals(True)
    box.clear()
    for title, value in choices.items():
        box.addItem(title, value)
    box.setCurrentText(chosen)
    box.blockSignals(False)
    if box.currentText() != chosen:
        box.currentIndexChanged.emit(box.currentIndex())
