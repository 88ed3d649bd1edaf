"""The plan that the one on screen is compared with, in the Compare tab and as ghost bars in the Gantt."""

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QComboBox

from mineplanner.gui.planning.saved_plans import Fit, find_plan, fit_of
from mineplanner.gui.workspace import Workspace
from mineplanner.model import wording
from mineplanner.model.comparison import shift_text
from mineplanner.model.project import Project
from mineplanner.model.sameness import same_problem
from mineplanner.model.schedule import Schedule

PREVIOUS = ""  # no saved plan can have this name


class Reference(QObject):
    """`name` is a saved plan's, `PREVIOUS` for the plan before the last step, or None for no comparison."""

    changed = Signal()

    def __init__(self, workspace: Workspace, parent: QObject) -> None:
        super().__init__(parent)
        self.name: str | None = None
        self.workspace = workspace
        self._judged: tuple[Project, Schedule, Fit] | None = None
        workspace.document.opened.connect(self._forget)
        workspace.document.changed.connect(self._forget_if_gone)

    @property
    def schedule(self) -> Schedule | None:
        if self.name == PREVIOUS:
            return self.workspace.previous
        plan = find_plan(self.workspace.project, self.name)
        return plan.schedule if plan else None

    def figures(self) -> tuple[str, Fit] | None:
        """A title and the plan: a saved one with today's figures, as Plans lists it, for as long as it fits."""
        schedule, project = self.schedule, self.workspace.project
        if schedule is None:
            return None
        if not self.name:
            return ("Before", Fit(schedule))
        if self._judged is None or self._judged[1] is not schedule or not same_problem(self._judged[0], project):
            self._judged = (project, schedule, fit_of(project, schedule))
        fit = self._judged[2]
        return (f"{self.name}, as saved" if fit.fault else self.name, fit)

    def choose(self, name: str | None) -> None:
        if name != self.name:
            self.name = name
            self.changed.emit()

    def _forget(self) -> None:
        self.choose(None)

    def _forget_if_gone(self) -> None:
        if self.name and self.schedule is None:
            self._forget()


class ReferenceBox(QComboBox):
    def __init__(self, reference: Reference) -> None:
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
    return (after.rank[0], round(after.cost.total)) > (before.rank[0], round(before.cost.total))


def _lateness_text(before: Schedule, after: Schedule) -> str:
    change = after.rank[0] - before.rank[0]
    if not change:
        return ""
    if after.admissible or before.admissible:
        return f"now {wording.lateness(after)}"
    return f"{wording.counted(abs(change), 'day')} {'more' if change > 0 else 'less'} late"
