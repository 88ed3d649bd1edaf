"""The best known plans of the open mine. Sliders choose among them, and a background thread adds to them."""

from functools import partial
from typing import TYPE_CHECKING, NamedTuple

from msgspec.structs import replace
from PySide6.QtCore import QObject, QTimer, Signal

from mineplanner.gui.background import LatestWorker, Worker, lower_thread_priority
from mineplanner.gui.document import DocumentPlan, HistoryStep
from mineplanner.gui.planning.current_plan import CurrentPlan
from mineplanner.gui.settings import read_setting, write_setting
from mineplanner.gui.workspace import ShownPlan, Workspace
from mineplanner.model.criterion import MAX_WEIGHT, TERM_NAMES, Criterion
from mineplanner.model.preferences import Figures, plan_figures
from mineplanner.model.sameness import same_problem
from mineplanner.model.schedule import Schedule

if TYPE_CHECKING:
    from mineplanner.search.steering import Entry, Purchase, Steering

# How long edits must pause before the pool of the edited mine is filled.
IDLE_MS = 700
NEWS_MS = 250
SETTING = "background"


def works_in_background() -> bool:
    return read_setting(SETTING, "on") == "on"


def allow_background_work(allowed: bool) -> None:
    write_setting(SETTING, "on" if allowed else "off")


class Survey(NamedTuple):
    """What the pool holds at one moment. By slider: its curve, what it buys, and what it would buy at 10."""

    curves: dict[str, list[tuple[float, float]]]
    purchases: "dict[str, Purchase]"
    offers: "dict[str, Purchase]"
    entries: "tuple[Entry, ...]"


class _Pool(NamedTuple):
    """`plan` is the one that it was made from. The plans in `steering` are of what is still to be done."""

    plan: ShownPlan
    steering: "Steering"

    def serves(self, plan: ShownPlan) -> bool:
        """Whether its plans are plans of that mine too, with locked work in the same places."""
        one, other = self.plan.source, plan.source
        places, other_places = self.plan.schedule.work, plan.schedule.work
        return (
            one.locks == other.locks
            and same_problem(one, other)
            and all(places.get(name) == other_places.get(name) for name in one.locks)
        )


class PlanPool(QObject):
    """While `is_leading`, a better plan from the background replaces the one on screen, with no undo step of its own.

    That is so for a first plan and after a slider, until the user does anything else to the project.
    """

    changed = Signal()

    def __init__(self, workspace: Workspace, current: CurrentPlan, parent: QObject) -> None:
        super().__init__(parent)
        self.survey: Survey | None = None
        self.is_filled = False
        self._workspace, self._document, self._current = workspace, workspace.document, current
        self._pool: _Pool | None = None
        self._worker: Worker | None = None
        self._led_step: HistoryStep | None = None
        self.is_steering = False
        self._surveyor = LatestWorker(self)
        self._idle = QTimer(self, singleShot=True)
        self._idle.timeout.connect(self._fill)
        self._news = QTimer(self, singleShot=True, interval=NEWS_MS)
        self._news.timeout.connect(self._take_stock)
        self._document.stepping.connect(self._follow_step)
        current.started.connect(self._lead)

    @property
    def is_leading(self) -> bool:
        return self._led_step is self._document.step

    @property
    def is_busy(self) -> bool:
        return bool(self._worker) or self._idle.isActive() or self._news.isActive() or self._surveyor.is_busy

    def steer(self, step: str, criterion: Criterion, gesture: object = None) -> None:
        """Set the criterion, and go to the best known plan at its prices, as one undo step."""
        self._current.catch_up()
        project, plan = replace(self._document.project, criterion=criterion), self._workspace.plan
        if plan is None or not plan.can_search:
            self._document.edit(step, project, gesture)
            self._lead()
            return
        pool = self._pool = _pool_for(plan, self._pool)
        schedule = plan.rest.joined(pool.steering.steer(criterion, plan.rest.plan))
        self.is_steering = True
        try:
            self._document.edit(step, project, gesture, DocumentPlan(schedule, project))
        finally:
            self.is_steering = False
        self._surveyor.discard()
        if self.survey:  # what the sliders buy is told at once, and the curves follow
            self.survey = self.survey._replace(purchases=_purchases(pool.steering))
        self._hear_news()
        self._lead()

    def figures_of(self, plan: ShownPlan) -> Figures:
        """Return the sliders' figures for what the plan has still to do."""
        if self._pool and self._pool.serves(plan):
            return self._pool.steering.entry_of(plan.rest.plan).figures
        return plan_figures(plan.rest.remainder, plan.rest.plan)

    def stop_leading(self) -> None:
        """Leave the plan on screen as it is from now on."""
        if self.is_leading:
            self._led_step = None
            self.changed.emit()

    def pause(self) -> None:
        """Leave the cores to a search."""
        self.stop_leading()
        self._idle.stop()
        self._drop_worker()

    def resume(self, delay_ms: int = IDLE_MS) -> None:
        if works_in_background() and not self._workspace.is_searching:
            self._idle.start(delay_ms)

    def _lead(self) -> None:
        if works_in_background() and not self._workspace.is_searching:
            self._led_step = self._document.step
        self.is_filled = False
        self.resume(0)
        self.changed.emit()

    def _follow_step(self) -> None:
        if self.is_steering:
            return
        plan, step = self._workspace.plan, self._document.step
        self._surveyor.discard()
        if self._pool and not (plan and not self._current.is_busy and self._pool.serves(plan)):
            self.survey, self.is_filled = None, False
        if not step.name:
            self._pool, self.survey, self.is_filled = None, None, False
        self._drop_worker()
        self.resume(0 if self.is_leading else IDLE_MS)
        self.changed.emit()

    def _fill(self) -> None:
        plan = self._workspace.plan
        if self._worker or plan is None or not plan.can_search or self._current.is_busy:
            return
        if self._pool and self._pool.serves(plan):  # it may not have heard of an undo, or of a plan made by hand
            self._pool.steering.steer(self._document.project.criterion, plan.rest.plan)
        work = partial(_improve, plan, self._pool)
        self._worker = Worker(
            self, work, progress=self._hear_of, done=self._hear_end, ended=self._forget_worker, failed=id
        )
        self.changed.emit()

    def _hear_of(self, pool: _Pool) -> None:
        plan = self._workspace.plan
        if self._pool is not pool and self._pool and plan and self._pool.serves(plan):
            self._drop_worker()  # a slider could not wait, and has made its own
            self.resume(0)
        else:
            self._pool = pool
            self._hear_news()

    def _hear_news(self) -> None:
        if not self._news.isActive():
            self._news.start()

    def _hear_end(self, outcome: tuple[_Pool, Criterion]) -> None:
        pool, criterion = outcome
        self.is_filled = criterion == self._document.project.criterion
        self._hear_of(pool)
        if not self.is_filled:  # a slider has moved meanwhile, perhaps too late to be noticed
            self.resume(0)

    def _forget_worker(self) -> None:
        self._worker = None

    def _drop_worker(self) -> None:
        if self._worker:
            self._worker.abandon()
        self._worker = None

    def _take_stock(self) -> None:
        pool, plan = self._pool, self._workspace.plan
        if pool and plan and pool.serves(plan):
            self._surveyor.submit(
                lambda: (_survey(pool.steering), plan.rest.joined(pool.steering.best())), self._show_stock
            )

    def _show_stock(self, stock: tuple[Survey, Schedule]) -> None:
        (self.survey, best), plan = stock, self._workspace.plan
        if self.is_leading and plan and best.tasks != plan.schedule.tasks:
            self._current.amend(best)
        if self.is_filled and not self._news.isActive():
            self._led_step = None
        self.changed.emit()


def _pool_for(plan: ShownPlan, known: _Pool | None) -> _Pool:
    from mineplanner.search.steering import Steering

    if known and known.serves(plan):
        return known
    return _Pool(plan, Steering(plan.rest.remainder, plan.rest.plan, known.steering if known else None))


def _improve(plan: ShownPlan, known: _Pool | None, worker: Worker) -> tuple[_Pool, Criterion]:
    lower_thread_priority()
    pool = _pool_for(plan, known)
    worker.report(pool)
    pool.steering.improve(worker.cancel, lambda: worker.report(pool))
    return pool, plan.source.criterion


def _survey(steering: "Steering") -> Survey:
    curves = {name: steering.curve(name) for name in TERM_NAMES}
    return Survey(curves, _purchases(steering), _purchases(steering, MAX_WEIGHT), steering.entries)


def _purchases(steering: "Steering", weight: float | None = None) -> "dict[str, Purchase]":
    return {name: steering.purchase(name, weight) for name in TERM_NAMES}
