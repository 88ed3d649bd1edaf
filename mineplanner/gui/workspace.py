"""The state that all views share. Views talk to each other only through it."""

from collections.abc import Callable, Container, Iterable, Mapping
from functools import cached_property
from typing import Literal, NamedTuple

from msgspec import Struct
from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QAction

from mineplanner.gui.document import Document, same_mine
from mineplanner.model.dependencies import Dependencies, find_dependencies, slack_by_task
from mineplanner.model.jobs import Work
from mineplanner.model.problems import Item, ItemKind, Problem
from mineplanner.model.project import Project
from mineplanner.model.schedule import Schedule, Task, Transport

PlanRole = Literal["kept", "preview", "searching"]
# By attribute, the values that are let through; "" stands for work without that attribute.
AttributeFilter = Mapping[str, frozenset[str]]
TURN_MS = 100


class ShownPlan(Struct, frozen=True, dict=True):
    """A schedule with the project that it was made for, so that it can be drawn whatever has been edited since."""

    project: Project
    schedule: Schedule
    role: PlanRole = "kept"

    @cached_property
    def dependencies(self) -> Dependencies:
        return find_dependencies(self.project, self.schedule)

    @property
    def floats(self) -> dict[Task, float]:
        return self.slack

    @cached_property
    def slack(self) -> dict[Task, float]:
        return slack_by_task(self.project, self.schedule, self.dependencies)


class Selection(NamedTuple):
    items: tuple[Item, ...] = ()
    transport: Transport | None = None

    def ids(self, kind: ItemKind) -> list[str]:
        return [item.id for item in self.items if item.kind == kind]


class Workspace(QObject):
    selection_changed = Signal()
    plan_changed = Signal()
    time_changed = Signal()
    problems_changed = Signal()
    highlight_changed = Signal()
    filter_changed = Signal()
    theme_changed = Signal()
    reveal_requested = Signal(object)  # an Item to bring into view
    pick_requested = Signal(str, object)  # a prompt, and a function to call with each heading id that is clicked
    message = Signal(str)  # for the status bar

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.document = Document(self)
        self.selection = Selection()
        self.plan: ShownPlan | None = None
        self.moved: frozenset[str] = frozenset()  # the work that the last change moved in the plan
        self.filter: AttributeFilter = {}
        self.plan_actions: list[QAction] = []  # on the selection, for any view's context menu
        self.time: float | None = None
        self.problems: list[Problem] = []
        self.highlight: tuple[str, ...] = ()
        self.document.changed.connect(self._drop_deleted_from_selection)
        self.document.opened.connect(self._forget_old_project)

    @property
    def project(self) -> Project:
        return self.document.project

    @property
    def plan_is_outdated(self) -> bool:
        return self.plan is not None and not same_mine(self.plan.project, self.project)

    @property
    def is_searching(self) -> bool:
        return self.plan is not None and self.plan.role == "searching"

    @property
    def turn_ms(self) -> int:
        """How long other views leave a new plan to the network, so that in a search the window answers in between."""
        return TURN_MS if self.plan and self.plan.role == "searching" else 0

    def select(self, items: Iterable[Item] = (), transport: Transport | None = None) -> None:
        selection = Selection(tuple(dict.fromkeys(items)), transport)
        if selection != self.selection:
            self.selection = selection
            self.selection_changed.emit()

    def edit_renaming(self, name: str, project: Project, kind: ItemKind, new_ids: Mapping[str, str]) -> None:
        """An edit after which the renamed items are still selected."""
        renamed = {Item(kind, old): Item(kind, new.strip()) for old, new in new_ids.items()}
        items = [renamed.get(item, item) for item in self.selection.items]
        self.selection = self.selection._replace(items=tuple(dict.fromkeys(items)))
        self.document.edit(name, project)
        if renamed:
            self.selection_changed.emit()

    def show_plan(self, plan: ShownPlan | None) -> None:
        self.plan = plan
        if self.selection.transport and (plan is None or self.selection.transport not in plan.schedule.transports):
            self.select(self.selection.items)
        self.plan_changed.emit()

    def set_time(self, time: float | None) -> None:
        """Moves the time cursor; with none, views show the whole plan."""
        if time != self.time:
            self.time = time
            self.time_changed.emit()

    def set_filter(self, attribute_filter: AttributeFilter) -> None:
        if attribute_filter != self.filter:
            self.filter = attribute_filter
            self.filter_changed.emit()

    def passes(self, work: Work) -> bool:
        """Whether the filter lets this heading or job through."""
        return all(work.attributes.get(name, "") in values for name, values in self.filter.items())

    def set_problems(self, problems: list[Problem]) -> None:
        if problems != self.problems:
            self.problems = problems
            self.problems_changed.emit()

    def set_highlight(self, heading_ids: Iterable[str]) -> None:
        """Lights up a chain of headings, such as the one that a start waited for."""
        if (highlight := tuple(heading_ids)) != self.highlight:
            self.highlight = highlight
            self.highlight_changed.emit()

    def pick_headings(self, prompt: str, picked: Callable[[str], None]) -> None:
        """Has the drawing report each heading that is clicked, until Esc."""
        self.pick_requested.emit(prompt, picked)

    def _drop_deleted_from_selection(self) -> None:
        project = self.project
        existing: dict[ItemKind, Container[str]] = {
            "crossing": project.crossing_by_id,
            "heading": project.heading_by_id,
            "job": project.job_by_id,
            "resource": project.resource_by_id,
            "machine type": project.type_by_id,
            "machine": project.machine_by_id,
        }
        self.select((item for item in self.selection.items if item.id in existing[item.kind]), self.selection.transport)

    def _forget_old_project(self) -> None:
        self.select()
        self.set_time(None)
        self.set_highlight(())
        self.set_filter({})
        self.show_plan(None)
