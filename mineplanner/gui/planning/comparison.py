"""The plan that the current one is compared with, and short texts on how two plans differ."""

from PySide6.QtCore import QObject, Signal

from mineplanner.gui.planning.saved_plans import CheckedSchedule, check_saved_schedule, find_plan
from mineplanner.gui.workspace import Workspace
from mineplanner.model import wording
from mineplanner.model.comparison import same_problem, shift_text
from mineplanner.model.project import Project
from mineplanner.model.schedule import Schedule

PREVIOUS = ""  # no saved plan can have this name


class ReferencePlan(QObject):
    """The plan that the Compare tab and the Gantt's ghost bars show.

    `name` is that of a saved plan, `PREVIOUS` for the plan before the last step, or None for no comparison.
    """

    changed = Signal()

    def __init__(self, workspace: Workspace, parent: QObject) -> None:
        super().__init__(parent)
        self.name: str | None = None
        self.workspace = workspace
        self._checked: tuple[Project, Schedule, CheckedSchedule] | None = None
        workspace.document.opened.connect(self._forget)
        workspace.document.changed.connect(self._forget_if_gone)

    @property
    def schedule(self) -> Schedule | None:
        if self.name == PREVIOUS:
            return self.workspace.previous
        plan = find_plan(self.workspace.project, self.name)
        return plan.schedule if plan else None

    def titled_plan(self) -> tuple[str, CheckedSchedule] | None:
        """Return a title and the plan. A saved plan that is still valid has today's figures, as in the Plans panel."""
        schedule, project = self.schedule, self.workspace.project
        if schedule is None:
            return None
        if not self.name:
            return ("Before", CheckedSchedule(schedule))
        if self._checked is None or self._checked[1] is not schedule or not same_problem(self._checked[0], project):
            self._checked = (project, schedule, check_saved_schedule(project, schedule))
        checked = self._checked[2]
        return (f"{self.name}, as saved" if checked.fault else self.name, checked)

    def choose(self, name: str | None) -> None:
        if name != self.name:
            self.name = name
            self.changed.emit()

    def _forget(self) -> None:
        self.choose(None)

    def _forget_if_gone(self) -> None:
        if self.name and self.schedule is None:
            self._forget()


def signed_money(change: float, currency: str) -> str:
    """Return the amount with its sign, or nothing where it rounds to 0."""
    return f"{'+' if change > 0 else '−'}{wording.money(abs(change), currency)}" if round(change) else ""


def change_text(project: Project, before: Schedule, after: Schedule) -> str:
    """Return a text such as "+€2,200, ends 0.1 days later", or nothing where cost, lateness and end are the same."""
    shift = round(after.makespan - before.makespan, 5)
    parts = (
        signed_money(after.cost.total - before.cost.total, project.currency),
        _lateness_text(before, after),
        f"ends {shift_text(shift)}" if shift else "",
    )
    return ", ".join(filter(None, parts))


def is_worse(before: Schedule, after: Schedule) -> bool:
    """Return whether the second plan is worse: by its lateness, or else by its cost, or else by its end."""
    old, new = ((each.rank[0], round(each.cost.total), round(each.makespan, 5)) for each in (before, after))
    return new > old


def _lateness_text(before: Schedule, after: Schedule) -> str:
    change = after.rank[0] - before.rank[0]
    if not change:
        return ""
    if after.admissible or before.admissible:
        return f"now {wording.lateness(after)}"
    return f"{wording.counted(abs(change), 'day')} {'more' if change > 0 else 'less'} late"
