"""The pool behind the sliders: the plans of one mine that are best at some prices, and the work that adds to them."""

import math
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from itertools import islice
from typing import NamedTuple

from msgspec.structs import replace

from mineplanner.model.criterion import DEFAULT_WEIGHT, MAX_WEIGHT, TERM_NAMES, Criterion
from mineplanner.model.preferences import (
    FIGURES,
    FigureValues,
    Prices,
    Rank,
    plan_figures,
    price_share,
    priced_rank,
    prices_of,
)
from mineplanner.model.problems import InputError
from mineplanner.model.project import Project
from mineplanner.model.schedule import Schedule
from mineplanner.model.values import TIME_TOLERANCE
from mineplanner.search.options import SearchOptions
from mineplanner.search.prices import full_prices
from mineplanner.search.retiming import Retimer
from mineplanner.search.solver import solve

MAX_PLANS = 60
CURVE_STEPS = 36
# The weights at which the pool is filled, in this order.
FILLED_WEIGHTS = (MAX_WEIGHT, 5.0, 2.5, MAX_WEIGHT)
# A round's trajectories are this many divided by the pieces of work, within a range: about a third of a second.
ROUND_WORK, ROUND_RANGE = 12_000, (30, 150)
LONGEST_ROUND = 8  # as a multiple of the first
# Improvement ends after so many rounds in a row that each gain less than this share of the cost.
PATIENCE, MIN_GAIN = 2, 3e-4
FIRST_ROUNDS = 4
# To begin or end a search is work in Python, which would hold up the window; it waits until the slider is still.
STILL_SECONDS = 0.3


class Entry(NamedTuple):
    schedule: Schedule
    figures: FigureValues

    def penalty(self, name: str) -> float:
        """Return the figure with the sign that makes less better, and without its rounding errors."""
        return round(FIGURES[name].penalty(self.figures[name]), 5)

    def rank(self, prices: Prices) -> Rank:
        days_late, cost = priced_rank(self.schedule, self.figures, prices)
        return days_late, round(cost, 4)


class Purchase(NamedTuple):
    """How much better a slider's figure is than with that slider at 1, and how much dearer the plan."""

    gain: float
    extra_cost: float


class _Setting(NamedTuple):
    """The sliders at one moment. `limits` has the worst penalty allowed in a figure whose slider was just raised."""

    criterion: Criterion
    prices: Prices
    current: Entry
    limits: dict[str, float]


class Steering:
    """The pool of one mine, whose locked work stays where the first plan has it. Safe to use from several threads.

    The best of a fixed set of plans can only gain in a figure as its price rises. The pool grows, though, and the
    plan on screen may be made by hand, so a slider that is raised also rules out plans that are worse in its figure.
    The plans of `earlier`, a pool of the mine before an edit, are re-timed for a start.
    """

    def __init__(self, project: Project, schedule: Schedule, earlier: "Steering | None" = None) -> None:
        self._project = project
        self._full_prices = full_prices(project)
        self._locked = [task for name in project.locks if (task := schedule.work.get(name))]
        self._seeds = [each.schedule for each in earlier.entries] if earlier else []
        first = Entry(schedule, plan_figures(project, schedule))
        self.entries: tuple[Entry, ...] = (first,)
        self._setting = _Setting(project.criterion, self._prices(project.criterion), first, {})
        self._lock = threading.Lock()
        self._steered_at = -math.inf
        self._searched: set[object] = set()
        self._learned = project.criterion
        self._rounds = 0

    def add(self, schedule: Schedule) -> bool:
        """Add a plan, unless it moves locked work or another is as good in every way. Return whether it was added."""
        return self._keeps_locks(schedule) and self._keep(self.entry_of(schedule))

    def steer(self, criterion: Criterion, current: Schedule) -> Schedule:
        """Return the best known plan at the criterion's prices, and improve at those from now on."""
        old, entry, prices = self._setting, self.entry_of(current), self._prices(criterion)
        self._keep(entry)
        raised = (name for name in TERM_NAMES if _preference(criterion, name) > _preference(old.criterion, name))
        limits = {name: entry.penalty(name) for name in raised}
        if prices == old.prices and all(entry.penalty(name) <= limit for name, limit in old.limits.items()):
            limits = old.limits | limits
        else:
            self._steered_at = time.monotonic()
        self._setting = _Setting(criterion, prices, entry, limits)
        return self.best()

    def best(self) -> Schedule:
        """Return the best known plan at the latest prices."""
        return self._best(self._setting).schedule

    def curve(self, name: str) -> list[tuple[float, float]]:
        """Return each weight from which the slider would give another figure, from 0 on, with that figure."""
        setting, curve = self._setting, list[tuple[float, float]]()
        present, best = _preference(setting.criterion, name), self._best(setting)
        other_prices = {other: price for other, price in setting.prices.items() if other != name}
        plans = [(*each.rank(other_prices), each.penalty(name), each.figures[name]) for each in (best, *self.entries)]
        no_worse = [plan for plan in plans if plan[2] <= plans[0][2]]
        steps = (DEFAULT_WEIGHT + (MAX_WEIGHT - DEFAULT_WEIGHT) * step / CURVE_STEPS for step in range(CURVE_STEPS + 1))
        for weight in sorted({0.0, present, *steps}):
            price = self._full_prices.get(name, 0.0) * price_share(weight)
            allowed = plans[:1] if max(weight, DEFAULT_WEIGHT) == present else no_worse if weight > present else plans
            figure = min((late, cost + price * penalty, figure) for late, cost, penalty, figure in allowed)[2]
            if not curve or figure != curve[-1][1]:
                curve.append((weight, figure))
        return curve

    def purchase(self, name: str, weight: float | None = None) -> Purchase:
        """Return what the slider buys where it is, or would buy at that weight."""
        setting = self._setting
        if weight is None and name not in setting.prices:
            return Purchase(0.0, 0.0)
        plain = self._best(self._moved(setting, name, DEFAULT_WEIGHT))
        bought = self._best(setting if weight is None else self._moved(setting, name, weight))
        extra_cost = bought.schedule.cost.total - plain.schedule.cost.total
        return Purchase(plain.penalty(name) - bought.penalty(name), extra_cost)

    def improve(self, cancel: threading.Event, on_gain: Callable[[], object], *, fills: bool = True) -> None:
        """Improve at the latest prices until that no longer gains, and then fill the pool along each slider.

        It blocks, and begins anew whenever another thread steers. `on_gain` is called after each new plan.
        """
        if not self._project.to_do:
            return
        self._add_seeds(cancel, on_gain)
        while not self._wait_until_still(cancel):
            steered_at = self._steered_at
            interruption = _Interruption(partial(self._is_interrupted, cancel, steered_at))
            for is_kept in self._searches(interruption, fills):
                if is_kept:
                    on_gain()
            if not interruption.is_set():
                return

    def _wait_until_still(self, cancel: threading.Event) -> bool:
        """Block while a slider is moving. Return whether the work is cancelled."""
        while (seconds := self._steered_at + STILL_SECONDS - time.monotonic()) > 0 and not cancel.wait(seconds):
            pass
        return cancel.is_set()

    def _is_interrupted(self, cancel: threading.Event, steered_at: float) -> bool:
        return self._wait_until_still(cancel) or self._steered_at != steered_at

    def _searches(self, stop: threading.Event, fills: bool) -> Iterator[bool]:
        """Run the searches that the latest setting still lacks, and yield whether each added a plan."""
        setting = self._setting
        if not fills:
            yield from self._settle(setting, stop, PATIENCE)
            return
        # A large mine goes on gaining for minutes, which the sliders should not have to wait for.
        yield from islice(self._settle(setting, stop, PATIENCE), FIRST_ROUNDS)
        for number, weight in enumerate(FILLED_WEIGHTS):
            for name in filter(self._full_prices.get, TERM_NAMES):
                target = self._moved(setting, name, weight)
                if (key := (number, *sorted(target.prices.items()))) not in self._searched and not stop.is_set():
                    yield self._search(target, stop, effort=1, polish=number > 0)
                    self._note(key, stop)
            if number in (0, len(FILLED_WEIGHTS) - 1):
                yield from self._settle(setting, stop, 1 if number else PATIENCE)

    def _settle(self, setting: _Setting, stop: threading.Event, patience: int) -> Iterator[bool]:
        """Search in ever longer rounds, until they no longer gain. Stay near a good plan as long as that pays."""

        def key() -> object:
            return (self._best(setting).rank(setting.prices), *sorted(setting.prices.items()))

        effort, idle_rounds = 1, 0
        while idle_rounds < patience and key() not in self._searched and not stop.is_set():
            start = self._best(setting)
            yield self._search(setting, stop, effort, polish=start.schedule.origin == "improved" and not idle_rounds)
            (was_late, was), (is_late, now) = start.rank(setting.prices), self._best(setting).rank(setting.prices)
            has_gained = is_late < was_late * (1 - MIN_GAIN) or was - now > MIN_GAIN * start.schedule.cost.total
            effort, idle_rounds = min(2 * effort, LONGEST_ROUND), 0 if has_gained else idle_rounds + 1
        self._note(key(), stop)

    def _search(self, setting: _Setting, stop: threading.Event, effort: int, *, polish: bool) -> bool:
        least, most = ROUND_RANGE
        self._rounds += 1
        options = SearchOptions(
            iterations=effort * min(most, max(least, ROUND_WORK // len(self._project.to_do))),
            seed=self._rounds,
            workers=1,
            start_from=self._best(setting).schedule,
            polish=polish,
            with_bound=False,
        )
        result = solve(
            replace(self._project, criterion=_with_settings(self._learned, setting.criterion)), options, cancel=stop
        )
        if setting.prices == self._setting.prices:
            self._learned = result.criterion
        return self.add(result.schedule)

    def _note(self, key: object, stop: threading.Event) -> None:
        if not stop.is_set():
            self._searched.add(key)

    def _add_seeds(self, cancel: threading.Event, on_gain: Callable[[], object]) -> None:
        retimer = Retimer(self._project) if self._seeds else None
        while retimer and self._seeds and not cancel.is_set():
            seed, *self._seeds = self._seeds
            with suppress(InputError):
                if self.add(replace(retimer.retime(seed), origin=seed.origin)):
                    on_gain()

    def _prices(self, criterion: Criterion) -> Prices:
        return prices_of(criterion, self._full_prices)

    def _moved(self, setting: _Setting, name: str, weight: float) -> _Setting:
        """Return the setting that moving one slider would lead to."""
        present = _preference(setting.criterion, name)
        if max(weight, DEFAULT_WEIGHT) == present:
            return setting
        criterion, current = setting.criterion.with_preference(name, weight), self._best(setting)
        limits = {name: current.penalty(name)} if weight > present else {}
        return _Setting(criterion, self._prices(criterion), current, limits)

    def _best(self, setting: _Setting) -> Entry:
        """Return the best entry. The plan on screen comes first, so that it stays where another is only as good."""
        allowed = (
            each for each in self.entries if all(each.penalty(name) <= limit for name, limit in setting.limits.items())
        )
        return min((setting.current, *allowed), key=lambda each: each.rank(setting.prices))

    def entry_of(self, schedule: Schedule) -> Entry:
        """Return the plan with its figures, which the pool may know already."""
        known = (each for each in (self._setting.current, *self.entries) if each.schedule.tasks == schedule.tasks)
        return next(known, None) or Entry(schedule, plan_figures(self._project, schedule))

    def _keeps_locks(self, schedule: Schedule) -> bool:
        return all(
            abs(task.start - (other := schedule.work[task.work]).start) <= TIME_TOLERANCE
            and replace(other, start=task.start, end=task.end) == task
            for task in self._locked
        )

    def _keep(self, new: Entry) -> bool:
        with self._lock:
            if any(_is_as_good(each, new) for each in self.entries):
                return False
            entries = [*(each for each in self.entries if not _is_as_good(new, each)), new]
            if len(entries) > MAX_PLANS:
                entries.remove(self._least_useful(entries[:-1]))
            self.entries = tuple(entries)
            return True

    def _least_useful(self, entries: list[Entry]) -> Entry:
        """Return the plan that is furthest from the best, at the prices that suit it most."""
        setting = self._setting
        criteria = (setting.criterion.with_preference(name, weight) for name in TERM_NAMES for weight in FILLED_WEIGHTS)
        shortfalls = []
        for prices in ({}, setting.prices, *map(self._prices, criteria)):
            ranks = [each.rank(prices) for each in entries]
            days_late, cost = min(ranks)
            shortfalls.append([(rank[0] - days_late, rank[1] - cost) for rank in ranks])
        # Of plans that are each the best somewhere, the cheapest and the present best are the last to go.
        least = [(min(column), min(column[:2])) for column in zip(*shortfalls, strict=True)]
        return entries[least.index(max(least))]


class _Interruption(threading.Event):
    """An event that is set whenever a condition holds."""

    def __init__(self, condition: Callable[[], bool]) -> None:
        super().__init__()
        self._condition = condition

    def is_set(self) -> bool:
        return self._condition()


def _preference(criterion: Criterion, name: str) -> float:
    """Return the weight as far as it puts a price on its figure: 1 where it puts none."""
    return max(DEFAULT_WEIGHT, criterion.weight(name)) if name in criterion.preferred else DEFAULT_WEIGHT


def _with_settings(learned: Criterion, chosen: Criterion) -> Criterion:
    """Return what has been learned, with the weights that the user has set."""
    criterion = replace(learned, locked=chosen.locked, preferred=chosen.preferred)
    for name in chosen.locked:
        criterion = criterion.with_weight(name, chosen.weight(name))
    return criterion


def _is_as_good(one: Entry, other: Entry) -> bool:
    """Return whether it is at least as good in lateness, cost, end and every figure."""
    return all(own <= theirs + TIME_TOLERANCE for own, theirs in zip(_measures(one), _measures(other), strict=True))


def _measures(entry: Entry) -> Iterator[float]:
    yield from (*entry.schedule.rank, entry.schedule.makespan)
    yield from map(entry.penalty, TERM_NAMES)
