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
from mineplanner.model.comparison import same_problem
from mineplanner.model.criterion import MAX_WEIGHT, TERM_NAMES, Criterion
from mineplanner.model.preferences import FigureValues, plan_figures
from mineplanner.model.schedule import Schedule

if TYPE_CHECKING:
    from mineplanner.search.steering import Entry, Purchase, Steering

# How long edits must pause before the pool of the edited mine is filled.
IDLE_MS = 700
SUMMARY_DELAY_MS = 250
# A large mine would go on gaining for minutes, so the background work for one setting of the sliders ends after this.
TIME_LIMIT_MS = 20_000
BACKGROUND_SETTING = "background"


def works_in_background() -> bool:
    return read_setting(BACKGROUND_SETTING, "on") == "on"


def allow_background_work(allowed: bool) -> None:
    write_setting(BACKGROUND_SETTING, "on" if allowed else "off")


class PoolSummary(NamedTuple):
    """The pool at one moment. For each slider it has the curve, what it buys now, and what 10 would buy."""

    curves: dict[str, list[tuple[float, float]]]
    purchases: "dict[str, Purchase]"
    offers: "dict[str, Purchase]"
    entries: "tuple[Entry, ...]"


class _Pool(NamedTuple):
    """The plans in `steering` cover the remaining work of `plan`, from which the pool was made."""

    plan: ShownPlan
    steering: "Steering"

    def is_valid_for(self, plan: ShownPlan) -> bool:
        """Return whether the pool's plans hold for that plan's mine too, with the locked work unmoved."""
        one, other = self.plan.source, plan.source
        tasks, other_tasks = self.plan.schedule.work, plan.schedule.work
        return (
            one.locks == other.locks
            and same_problem(one, other)
            and all(tasks.get(name) == other_tasks.get(name) for name in one.locks)
        )


class PlanPool(QObject):
    """Fills the pool in the background, and picks plans from it for the sliders.

    While it `is_auto_updating`, a better plan replaces the one on screen without an undo step. That begins with a first
    plan or a move of a slider, and ends when the background work `is_finished` or the user makes another edit.
    """

    changed = Signal()

    def __init__(self, workspace: Workspace, current: CurrentPlan, parent: QObject) -> None:
        super().__init__(parent)
        self.summary: PoolSummary | None = None
        self.is_finished = False
        self._workspace, self._document, self._current = workspace, workspace.document, current
        self._pool: _Pool | None = None
        self._worker: Worker | None = None
        self._auto_update_step: HistoryStep | None = None
        self.is_steering = False
        self._summariser = LatestWorker(self)
        self._idle_timer = QTimer(self, singleShot=True)
        self._idle_timer.timeout.connect(self._start_worker)
        self._summary_timer = QTimer(self, singleShot=True, interval=SUMMARY_DELAY_MS)
        self._summary_timer.timeout.connect(self._start_summary)
        self._limit_timer = QTimer(self, singleShot=True)
        self._limit_timer.timeout.connect(self._on_time_limit)
        self._document.stepping.connect(self._on_step)
        current.started.connect(self._start_auto_update)

    @property
    def is_auto_updating(self) -> bool:
        return self._auto_update_step is self._document.step

    @property
    def is_busy(self) -> bool:
        return (
            bool(self._worker)
            or self._idle_timer.isActive()
            or self._summary_timer.isActive()
            or self._summariser.is_busy
        )

    def steer(self, step: str, criterion: Criterion, gesture: object = None) -> None:
        """Set the criterion, and go to the best known plan at its prices, as one undo step."""
        self._current.catch_up()
        project, plan = replace(self._document.project, criterion=criterion), self._workspace.plan
        if plan is None or not plan.can_search:
            self._document.edit(step, project, gesture)
            self._start_auto_update()
            return
        pool = self._pool = _pool_for(plan, self._pool)
        schedule = plan.rest.joined(pool.steering.steer(criterion, plan.rest.plan))
        self.is_steering = True
        try:
            self._document.edit(step, project, gesture, DocumentPlan(schedule, project))
        finally:
            self.is_steering = False
        self._summariser.discard()
        if self.summary:  # the curves take longer, and follow from the background
            self.summary = self.summary._replace(purchases=_purchases(pool.steering))
        self._schedule_summary()
        self._start_auto_update()

    def figures_of(self, plan: ShownPlan) -> FigureValues:
        """Return the sliders' figures for what the plan has still to do."""
        if self._pool and self._pool.is_valid_for(plan):
            return self._pool.steering.entry_of(plan.rest.plan).figures
        return plan_figures(plan.rest.remainder, plan.rest.plan)

    def stop_auto_update(self) -> None:
        """Leave the plan on screen as it is from now on."""
        if self.is_auto_updating:
            self._auto_update_step = None
            self.changed.emit()

    def pause(self) -> None:
        """Stop the background work, to free the cores for a search."""
        self.stop_auto_update()
        self._idle_timer.stop()
        self._drop_worker()

    def resume(self, delay_ms: int = IDLE_MS) -> None:
        """Start the background work after the delay, if it is allowed and no search is running."""
        if works_in_background() and not self._workspace.is_searching:
            self._idle_timer.start(delay_ms)

    def _start_auto_update(self) -> None:
        if works_in_background() and not self._workspace.is_searching:
            self._auto_update_step = self._document.step
        self.is_finished = False
        self._limit_timer.start(TIME_LIMIT_MS)
        self.resume(0)
        self.changed.emit()

    def _on_step(self) -> None:
        if self.is_steering:
            return
        plan, step = self._workspace.plan, self._document.step
        self._summariser.discard()
        if self._pool and not (plan and not self._current.is_busy and self._pool.is_valid_for(plan)):
            self.summary, self.is_finished = None, False
        if step.is_opening:
            self._pool, self.summary, self.is_finished = None, None, False
        self._drop_worker()
        self.resume(0 if self.is_auto_updating else IDLE_MS)
        self.changed.emit()

    def _start_worker(self) -> None:
        plan = self._workspace.plan
        if self._worker or plan is None or not plan.can_search or self._current.is_busy:
            return
        if self._pool and self._pool.is_valid_for(plan):  # tell it of an undo or a change by hand
            self._pool.steering.steer(self._document.project.criterion, plan.rest.plan)
        work = partial(_improve, plan, self._pool)
        self._limit_timer.start(TIME_LIMIT_MS)
        self._worker = Worker(
            self,
            work,
            progress=self._on_progress,
            done=self._on_done,
            ended=self._forget_worker,
            failed=lambda _error: None,
        )
        self.changed.emit()

    def _on_time_limit(self) -> None:
        if self._worker:
            self._worker.cancel.set()

    def _on_progress(self, pool: _Pool) -> None:
        plan = self._workspace.plan
        if self._pool is not pool and self._pool and plan and self._pool.is_valid_for(plan):
            self._drop_worker()  # a slider was moved meanwhile, and has made a pool of its own
            self.resume(0)
        else:
            self._pool = pool
            self._schedule_summary()

    def _schedule_summary(self) -> None:
        if not self._summary_timer.isActive():
            self._summary_timer.start()

    def _on_done(self, outcome: tuple[_Pool, Criterion]) -> None:
        pool, criterion = outcome
        is_out_of_time = not self._limit_timer.isActive()
        self.is_finished = is_out_of_time or criterion == self._document.project.criterion
        self._on_progress(pool)
        if not self.is_finished:  # a slider has moved meanwhile, perhaps too late to be noticed
            self.resume(0)

    def _forget_worker(self) -> None:
        self._worker = None

    def _drop_worker(self) -> None:
        if self._worker:
            self._worker.abandon()
        self._worker = None

    def _start_summary(self) -> None:
        pool, plan = self._pool, self._workspace.plan
        if pool and plan and pool.is_valid_for(plan):
            self._summariser.submit(partial(_summarise, pool.steering, plan, self.is_auto_updating), self._on_summary)

    def _on_summary(self, result: tuple[PoolSummary, Schedule]) -> None:
        (self.summary, best), plan = result, self._workspace.plan
        if self.is_auto_updating and plan and best.tasks != plan.schedule.tasks:
            self._current.amend(best)
        if self.is_finished and not self._summary_timer.isActive():
            self._auto_update_step = None
        self.changed.emit()


def _pool_for(plan: ShownPlan, known: _Pool | None) -> _Pool:
    from mineplanner.search.steering import Steering

    if known and known.is_valid_for(plan):
        return known
    return _Pool(plan, Steering(plan.rest.remainder, plan.rest.plan, known.steering if known else None))


def _improve(plan: ShownPlan, known: _Pool | None, worker: Worker) -> tuple[_Pool, Criterion]:
    lower_thread_priority()
    pool = _pool_for(plan, known)
    worker.report(pool)
    pool.steering.improve(worker.cancel, lambda: worker.report(pool))
    return pool, plan.source.criterion


def _summarise(steering: "Steering", plan: ShownPlan, will_show_best: bool) -> tuple[PoolSummary, Schedule]:
    """Return the pool's summary and its best plan. Offers are stated against the plan that the user will see."""
    best = steering.entry_of(steering.best())
    shown = best if will_show_best else steering.entry_of(plan.rest.plan)
    purchases, offers = _purchases(steering), {}
    for name, at_most in _purchases(steering, MAX_WEIGHT).items():
        gain = at_most.gain - purchases[name].gain + shown.penalty(name) - best.penalty(name)
        price = at_most.extra_cost - purchases[name].extra_cost + best.schedule.cost.total - shown.schedule.cost.total
        offers[name] = at_most._replace(gain=round(gain, 5), extra_cost=price)
    curves = {name: steering.curve(name) for name in TERM_NAMES}
    return PoolSummary(curves, purchases, offers, steering.entries), plan.rest.joined(best.schedule)


def _purchases(steering: "Steering", weight: float | None = None) -> "dict[str, Purchase]":
    return {name: steering.purchase(name, weight) for name in TERM_NAMES}
