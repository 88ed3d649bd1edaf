"""The notice that a deletion has taken a rule away from work that is still in the project."""

from functools import partial

from PySide6.QtCore import QObject

from mineplanner.gui.panels.properties import items_of
from mineplanner.gui.widgets.notices import Notices
from mineplanner.gui.workspace import Workspace
from mineplanner.model.edits import DroppedRules, dropped_rules
from mineplanner.model.problems import Item, listed
from mineplanner.model.project import Project

TOPIC = "deletion"


class DeletionNotice(QObject):
    """Watches every edit, since items are deleted on the map, in the panels, by Repair and by a revised design."""

    def __init__(self, workspace: Workspace, notices: Notices) -> None:
        super().__init__(workspace)
        self._workspace, self._notices = workspace, notices
        workspace.document.changed.connect(self._follow_project)

    def _follow_project(self, before: Project) -> None:
        step = self._workspace.document.step
        if step.is_from_history or not step.name:
            self._notices.withdraw(TOPIC)
        elif any(dropped := dropped_rules(before, self._workspace.project)):
            items = [Item("job", job.id) for job in dropped.unplaced]
            items += [Item("heading", heading.id) for heading in (*dropped.unpinned, *dropped.unrestricted)]
            self._notices.post(TOPIC, _notice_text(dropped), {"Select this work": partial(self._select, items)})

    def _select(self, items: list[Item]) -> None:
        project = self._workspace.project
        self._workspace.select(item for item in items if item.id in items_of(project, item.kind))


def _notice_text(dropped: DroppedRules) -> str:
    sentences = (
        (dropped.unplaced, "The crossing of {} was deleted, so this work no longer waits for it to be open."),
        (dropped.unpinned, "The machine pinned to {} was deleted, so another machine may drive there."),
        (dropped.unrestricted, "Every type allowed in {} was deleted, so any type may drive there."),
    )
    return " ".join(
        text.format(listed(dict.fromkeys(each.label for each in work), most=3)) for work, text in sentences if work
    )
