"""The commands that add the rules of a real mine: jobs, shared limits and downtime."""

from collections.abc import Callable

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QWidget

from mineplanner.gui.actions import make_action, set_unavailable
from mineplanner.gui.fields import as_sentence
from mineplanner.gui.panels.limits import FacesDialog, TonnesDialog
from mineplanner.gui.panels.timetables import DowntimeDialog
from mineplanner.gui.workspace import Workspace
from mineplanner.model import edits
from mineplanner.model.problems import InputError, Item, ItemKind
from mineplanner.model.project import Project

Addition = Callable[[Project], tuple[Project, str]]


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
        workspace.document.edited_beyond_weights.connect(self._enable)

    def _enable(self) -> None:
        project = self._workspace.project
        for action in (self.faces, self.tonnes):
            set_unavailable(action, "" if project.to_drive else "There are no headings to drive yet")
        set_unavailable(self.downtime, "" if project.machines else "There are no machines yet")
