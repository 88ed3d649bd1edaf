"""The state that all views share. Views talk to each other only through it."""

from collections.abc import Callable, Iterable, Mapping
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from msgspec import Struct
from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QAction

from mineplanner.gui.document import Document
from mineplanner.model.comparison import is_similar, moved_work, same_problem
from mineplanner.model.continuation import Continuation
from mineplanner.model.edits.items import LIST_OF
from mineplanner.model.jobs import Work
from mineplanner.model.problems import Item, ItemKind, Problem
from mineplanner.model.project import Project
from mineplanner.model.schedule import Schedule, Task, Transport

if TYPE_CHECKING:
    from mineplanner.search.dependencies import Dependencies

# The accepted values of each attribute. "" stands for work without that attribute.
AttributeFilter = Mapping[str, frozenset[str]]
SEARCH_REDRAW_DELAY_MS = 100
_CACHED_ANALYSES = ("dependencies", "floats")


class ShownPlan(Struct, frozen=True, dict=True):
    """A schedule with the project that views read it by, in which recorded breakdowns appear as downtime.

    `edited` is the document's project, where the two differ. While the kernels are being loaded, `can_time` is false,
    and `dependencies` and `floats` are empty. They never cover the record of progress. On a first start, `can_search`
    becomes true later than `can_time`.
    """

    project: Project
    schedule: Schedule
    edited: Project | None = None
    can_time: bool = True
    can_search: bool = True

    @property
    def status_time(self) -> float:
        return self.schedule.status or 0.0

    def precompute_like(self, other: "ShownPlan | None") -> None:
        """Compute now, perhaps in a worker thread, the analyses that views have asked of the other plan."""
        for name in _CACHED_ANALYSES:
            if other and name in vars(other):
                getattr(self, name)

    def reuse_analysis(self, other: "ShownPlan | None") -> None:
        """Copy the other plan's cached analyses, if it has the same tasks in the same mine."""
        if other is None or not other.can_time or other.schedule.tasks != self.schedule.tasks:
            return
        if same_problem(other.source, self.source):
            vars(self).update({name: vars(other)[name] for name in _CACHED_ANALYSES if name in vars(other)})

    @property
    def source(self) -> Project:
        """The project as the document has it."""
        return self.edited or self.project

    @cached_property
    def rest(self) -> Continuation:
        """The part that is still to be planned, which is the whole plan if no progress is recorded."""
        return Continuation(self.source, self.schedule)

    @cached_property
    def dependencies(self) -> "Dependencies":
        if not self.can_time:
            return {}
        from mineplanner.search.dependencies import joined_dependencies

        return joined_dependencies(self.rest)

    @cached_property
    def floats(self) -> dict[Task, float]:
        """The working days that each task can slip before a due date or the plan's end moves."""
        if not self.can_time:
            return {}
        from mineplanner.search.dependencies import joined_floats

        return joined_floats(self.rest)


class Selection(NamedTuple):
    items: tuple[Item, ...] = ()
    transport: Transport | None = None

    def ids(self, kind: ItemKind) -> list[str]:
        return [item.id for item in self.items if item.kind == kind]

    @property
    def work(self) -> list[str]:
        """The ids of the headings and jobs."""
        return [item.id for item in self.items if item.kind in ("heading", "job")]


class Workspace(QObject):
    """Holds the document, the shown plan, the selection, the filter and the time cursor.

    `plan` is None while the project cannot be planned. During a drag in a large mine it lags behind the project, so
    read it by `plan.project`. `plan_actions` act on the selection, and any view may put them in its context menu.
    """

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
    exported = Signal()  # a file has been written, and the settings name it as the last export

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.document = Document(self)
        self.selection = Selection()
        self.plan: ShownPlan | None = None
        self.previous: Schedule | None = None  # the plan before the last step
        self.is_searching = False
        self.plan_actions: list[QAction] = []
        self.filter: AttributeFilter = {}
        self.time: float | None = None
        self.problems: list[Problem] = []
        self.highlight: tuple[str, ...] = ()
        self._moved: frozenset[str] | None = None
        self._has_new_plan = False
        self.document.stepped.connect(self._emit_plan_changed)
        self.document.changed.connect(self._drop_deleted_from_selection)
        self.document.stepping.connect(self._drop_plan_of_old_project)
        self.document.opened.connect(self._forget_old_project)

    @property
    def project(self) -> Project:
        return self.document.project

    @property
    def moved(self) -> frozenset[str]:
        """The ids of the work that the last step added or moved. It is empty if the step gave a wholly new plan."""
        if self._moved is None:
            before, after = self.previous, self.plan and self.plan.schedule
            self._moved = moved_work(before, after) if before and after and is_similar(before, after) else frozenset()
        return self._moved

    @property
    def redraw_delay_ms(self) -> int:
        """How long views other than the network wait before showing a new plan, so that a search causes no stall."""
        return SEARCH_REDRAW_DELAY_MS if self.is_searching else 0

    def select(self, items: Iterable[Item] = (), transport: Transport | None = None) -> None:
        selection = Selection(tuple(dict.fromkeys(items)), transport)
        if selection != self.selection:
            self.selection = selection
            self.selection_changed.emit()

    def select_work(self, work_id: str) -> None:
        """Select a heading or a job alone, if the project still has it."""
        if work_id in self.project.work_by_id:
            self.select([self.project.item_of(work_id)])

    def edit_renaming(self, name: str, project: Project, kind: ItemKind, new_ids: Mapping[str, str]) -> None:
        """Make an edit after which the renamed items are still selected."""
        renamed = {Item(kind, old): Item(kind, new.strip()) for old, new in new_ids.items()}
        items = [renamed.get(item, item) for item in self.selection.items]
        self.selection = self.selection._replace(items=tuple(dict.fromkeys(items)))
        self.document.edit(name, project)
        if renamed:
            self.selection_changed.emit()

    def show_plan(self, plan: ShownPlan | None, previous: Schedule | None = None) -> None:
        """Set the shown plan. Within a step, `plan_changed` is emitted after the document's signals."""
        self.plan, self.previous, self._moved, self._has_new_plan = plan, previous, None, True
        if not self.document.is_stepping:
            self._emit_plan_changed()

    def set_time(self, time: float | None) -> None:
        """Move the time cursor. With None, views show the whole plan."""
        if time != self.time:
            self.time = time
            self.time_changed.emit()

    def set_filter(self, attribute_filter: AttributeFilter) -> None:
        if attribute_filter != self.filter:
            self.filter = attribute_filter
            self.filter_changed.emit()

    def passes(self, work: Work) -> bool:
        """Return whether the filter accepts this heading or job."""
        return all(work.attributes.get(name, "") in values for name, values in self.filter.items())

    def set_problems(self, problems: list[Problem]) -> None:
        if problems != self.problems:
            self.problems = problems
            self.problems_changed.emit()

    def set_highlight(self, heading_ids: Iterable[str]) -> None:
        """Highlight a chain of work, such as all that a start waited for."""
        if (highlight := tuple(heading_ids)) != self.highlight:
            self.highlight = highlight
            self.highlight_changed.emit()

    def pick_headings(self, prompt: str, picked: Callable[[str], None]) -> None:
        """Have the network call `picked` with each heading that is clicked, until Esc is pressed."""
        self.pick_requested.emit(prompt, picked)

    def _emit_plan_changed(self) -> None:
        if self._has_new_plan:
            self._has_new_plan = False
            plan, transport = self.plan, self.selection.transport
            if transport and (plan is None or transport not in plan.schedule.transports):
                self.select(self.selection.items)
            self.plan_changed.emit()

    def _drop_deleted_from_selection(self) -> None:
        kinds = {item.kind for item in self.selection.items}
        existing = {kind: {each.id for each in getattr(self.project, LIST_OF[kind])} for kind in kinds}
        self.select((item for item in self.selection.items if item.id in existing[item.kind]), self.selection.transport)

    def _drop_plan_of_old_project(self) -> None:
        if self.document.step.is_opening:
            self.show_plan(None)

    def _forget_old_project(self) -> None:
        self.select()
        self.set_time(None)
        self.set_highlight(())
        self.set_filter({})
