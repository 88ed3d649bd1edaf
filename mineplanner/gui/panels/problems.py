"""The Problems panel, and the background check that keeps its list current after each edit."""

from typing import Any, NamedTuple

from PySide6.QtCore import QAbstractListModel, QModelIndex, QObject, QPersistentModelIndex, QSize, Qt, QTimer
from PySide6.QtWidgets import QListView, QPushButton, QWidget

from mineplanner.gui.background import Worker
from mineplanner.gui.panels.properties import items_of
from mineplanner.gui.theme import icon
from mineplanner.gui.widgets.labels import Note, escape_markup, placeholder_note
from mineplanner.gui.widgets.layouts import container, hbox, vbox
from mineplanner.gui.workspace import ShownPlan, Workspace
from mineplanner.model.comparison import same_problem
from mineplanner.model.plausibility import dismissed, is_about_accesses, standing_warnings
from mineplanner.model.problems import Problem, Severity, errors_among, grouped
from mineplanner.model.project import Project
from mineplanner.model.readiness import find_problems

PAUSE_MS = 150
HEADINGS_A_MILLISECOND = 4
MAX_WRAPPED = 300  # beyond it, measuring each row is slow; the tooltip then has the whole text


class SeverityStyle(NamedTuple):
    icon: str
    colour: str
    meaning: str


# The worst first.
SEVERITY_STYLES: dict[Severity, SeverityStyle] = {
    "error": SeverityStyle("close-circle", "error", "Prevents planning"),
    "impossible": SeverityStyle("clock-alert", "error", "This date cannot be met, so the plan will be late"),
    "warning": SeverityStyle("alert", "warning", "Does not prevent planning"),
}

Index = QModelIndex | QPersistentModelIndex


class ProblemWatcher(QObject):
    """Keeps `Workspace.problems` current, off the GUI thread and only once the edits pause."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._workspace = workspace
        self._worker: Worker | None = None
        self._awaits_plan = False
        self._pause = QTimer(self, singleShot=True, interval=PAUSE_MS)
        self._pause.timeout.connect(self._check)
        workspace.document.changed.connect(self._follow_project)
        workspace.document.opened.connect(lambda: workspace.set_problems([]))
        workspace.document.opened.connect(self._pause.start)
        workspace.plan_changed.connect(self._follow_plan)

    def _follow_plan(self) -> None:
        if self._awaits_plan and not self._pause.isActive():
            self._pause.start()

    def _follow_project(self, before: Project) -> None:
        project = self._workspace.project
        if same_problem(before, project) and before.provenance == project.provenance:
            return
        if self._worker:
            self._worker.abandon()
        # The check cannot be interrupted, and on a large mine it would slow the next edit.
        self._pause.start(PAUSE_MS + len(project.headings) // HEADINGS_A_MILLISECOND)
        problems = self._workspace.problems
        self._workspace.set_problems([p for p in problems if not p.item or p.item.id in items_of(project, p.item.kind)])

    def _check(self) -> None:
        if self._worker and self._worker.is_running:
            self._pause.start()
            return
        project, known, publish = self._workspace.project, self._workspace.problems, self._workspace.set_problems
        plan = self._workspace.plan if project.progress else None
        plan = plan if plan and same_problem(plan.edited or plan.project, project) else None
        self._awaits_plan = project.progress is not None and plan is None
        self._worker = Worker(
            self, lambda worker: _all_problems(project, plan, known, worker), progress=publish, done=publish
        )


def _all_problems(project: Project, plan: ShownPlan | None, known: list[Problem], worker: Worker) -> list[Problem]:
    """Return the project's problems, and report the quickly found ones first.

    Dates that are known to be impossible stay listed meanwhile, so that the list does not flicker. With progress, a
    date is judged by what remains of the mine, which follows from the `plan`.
    """
    problems = find_problems(project)
    if errors_among(problems) or not project.due_times or worker.cancel.is_set() or (project.progress and not plan):
        return problems
    worker.report([problem for problem in known if problem.severity == "impossible"] + problems)
    from mineplanner.search.diagnosis import proved_impossible

    return proved_impossible(plan.rest.remainder if plan else project) + problems


class ProblemsPanel(QWidget):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self.setObjectName("problems")
        self._workspace = workspace
        self._model = _ProblemList(self)
        self.list = QListView(spacing=1)
        self.list.setAlternatingRowColors(True)
        self.list.setAccessibleName("Problems")
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.setIconSize(QSize(16, 16))
        self.list.setResizeMode(QListView.ResizeMode.Adjust)
        self.list.setModel(self._model)
        self.list.clicked.connect(self._go_to)
        self.list.activated.connect(self._go_to)
        self._empty = placeholder_note("")
        self._make_dismissal()
        self.setLayout(vbox((self.list, 1), (self._empty, 1), self._dismissal, spacing=6))
        workspace.problems_changed.connect(self._refresh)
        workspace.document.changed.connect(self._show_next_step)
        self._refresh()

    def _make_dismissal(self) -> None:
        self._standing: list[Problem] = []
        self._hint, self.dismiss_button = Note(), QPushButton()
        self._dismissal = container(hbox((self._hint, 1), self.dismiss_button, margins=(6, 0, 6, 4)))
        self.dismiss_button.clicked.connect(self._dismiss)
        self.list.selectionModel().currentChanged.connect(self._update_dismissal)

    def _chosen_warning(self) -> Problem | None:
        """Return the import's warning that is selected, or the only one that there is."""
        row = self.list.currentIndex().row()
        meant = self._model.problems[row : row + 1] if row >= 0 else self._standing
        return meant[0] if len(meant) == 1 and meant[0] in self._standing else None

    def _update_dismissal(self) -> None:
        warning = self._chosen_warning()
        self._dismissal.setVisible(bool(self._standing))
        self.dismiss_button.setEnabled(warning is not None)
        is_access = warning is not None and is_about_accesses(self._workspace.project, warning)
        self.dismiss_button.setText("Confirm" if is_access else "Dismiss")
        hint = "The import's warnings stay here and in the report until they are mended or dismissed."
        self._hint.show_text(hint if warning else f"{hint} Select one to dismiss it.")

    def _dismiss(self) -> None:
        if warning := self._chosen_warning():
            step = f"{self.dismiss_button.text()} an import's warning"
            self._workspace.document.edit(step, dismissed(self._workspace.project, warning))
            self._workspace.set_problems([each for each in self._workspace.problems if each != warning])

    def _refresh(self) -> None:
        problems = self._workspace.problems
        self.list.setWordWrap(len(problems) <= MAX_WRAPPED)
        self.list.setUniformItemSizes(len(problems) > MAX_WRAPPED)
        self._model.show(grouped(problems), self._workspace.project)
        self.list.setVisible(bool(problems))
        self._empty.setVisible(not problems)
        self._standing = [each for each in standing_warnings(self._workspace.project) if each in problems]
        self._update_dismissal()
        self._show_next_step()

    def _show_next_step(self) -> None:
        next_step = "Press F5 to plan." if self._workspace.project.headings else "Press H and click to draw headings."
        self._empty.setText(f"Nothing prevents planning. {next_step}")

    def _go_to(self, index: QModelIndex) -> None:
        if item := self._model.problems[index.row()].item:
            self._workspace.select([item])
            self._workspace.reveal_requested.emit(item)


class _ProblemList(QAbstractListModel):
    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.problems: list[Problem] = []
        self._project = Project()

    def show(self, problems: list[Problem], project: Project) -> None:
        self.beginResetModel()
        self.problems, self._project = problems, project
        self.endResetModel()

    def rowCount(self, parent: Index = QModelIndex()) -> int:  # noqa: B008 (Qt's signature)
        return 0 if parent.isValid() else len(self.problems)

    def data(self, index: Index, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        problem = self.problems[index.row()]
        name, colour, meaning = SEVERITY_STYLES[problem.severity]
        if role == Qt.ItemDataRole.DecorationRole:
            return icon(name, colour)
        if role == Qt.ItemDataRole.ToolTipRole:
            return escape_markup(f"{self._text(problem)}\n{meaning}")
        return self._text(problem) if role == Qt.ItemDataRole.DisplayRole else None

    def _text(self, problem: Problem) -> str:
        """Return the problem's text with the item's name, which is what the map shows."""
        item = problem.item
        name = getattr(items_of(self._project, item.kind).get(item.id), "name", "") if item else ""
        text = f"{item} ({name}): {problem.cause}" if name else str(problem)
        return text[0].upper() + text[1:]
