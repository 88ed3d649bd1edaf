"""A plan's metres, cost, machine time and resources, spread over periods so that they add up to its totals."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from mineplanner.model.figures import (
    MachineFigures,
    days_worked,
    fleet_figures,
    late_costs,
    machine_share,
    task_cost,
    task_metres,
    task_share,
)
from mineplanner.model.profiles import Span, advance, idle_spans, load_profile, shares_while_up
from mineplanner.model.project import Project, natural_order
from mineplanner.model.schedule import Drive, Schedule, Transport, WorkTask
from mineplanner.model.values import TIME_TOLERANCE

Floats = NDArray[np.float64]

DAYS_IN_YEAR = 365.25
MAX_DISCOUNT_STEPS = 4000
NO_MACHINE, IDLE_TIME = "(no machine)", "(idle time)"


class PeriodFigures(NamedTuple):
    """A plan's figures, with a value for each period. A resource that is not used up, such as air, has its peak."""

    metres: Floats
    driving: Floats
    transport: Floats
    idle: Floats
    late: Floats
    days_driving: Floats
    days_counted: Floats
    resources: dict[str, Floats]

    @property
    def cost(self) -> Floats:
        return self.driving + self.transport + self.idle + self.late


class Entry(NamedTuple):
    """An `amount` of one figure or resource. It accrues over the `spans`, each of which has its share of it."""

    figure: str
    machine: str | None
    work: str | None
    amount: float
    spans: list[Span]
    resource: str | None = None


class Accrual:
    """Sums a plan's figures over any periods, which are given by their edges in working time."""

    def __init__(self, project: Project, schedule: Schedule) -> None:
        self._project, self._schedule = project, schedule

    def total(self, edges: ArrayLike) -> PeriodFigures:
        return self._sum(self._entries, edges)

    def by_machine(self, edges: ArrayLike) -> dict[str, PeriodFigures]:
        names = [*self._project.machine_by_id, NO_MACHINE]
        return self._grouped(edges, lambda entry: entry.machine or NO_MACHINE, names.index)

    def by_attribute(self, edges: ArrayLike, attribute: str) -> dict[str, PeriodFigures]:
        """Return the figures for each value of the attribute.

        A transport goes with the heading that it leads to. Each group's utilisation is its part of the fleet's.
        """
        works, unset = self._project.work_by_id, f"(no {attribute})"

        def group(entry: Entry) -> str:
            return works[entry.work].attributes.get(attribute) or unset if entry.work else IDLE_TIME

        groups = self._grouped(edges, group, lambda name: (name == IDLE_TIME, name == unset, natural_order(name)))
        counted = self._sum([entry for entry in self._entries if entry.figure == "days_counted"], edges).days_counted
        return {
            name: figures._replace(days_counted=counted)
            for name, figures in groups.items()
            if name != IDLE_TIME or figures.idle.any()
        }

    def present_cost(self, edges: ArrayLike, per_cent: float) -> Floats:
        """Return each period's cost, discounted day by day to the project's start. The periods cover the plan."""
        calendar, days = self._project.calendar, int(self._schedule.makespan) + 1
        step = -(-days // MAX_DISCOUNT_STEPS)
        steps = np.arange(0, days + step, step, dtype=float)
        middles = steps[:-1] + step / 2
        if calendar:
            middles = np.array([(calendar.workday(int(time)) - calendar.start).days + time % 1 for time in middles])
        costs = self._sum([entry for entry in self._entries if not entry.resource], steps).cost
        so_far = np.concatenate(([0.0], np.cumsum(costs * (1 + per_cent / 100) ** (-middles / DAYS_IN_YEAR))))
        return np.diff([0.0, *np.interp(np.asarray(edges, dtype=float)[1:-1], steps, so_far), so_far[-1]])

    @cached_property
    def _entries(self) -> list[Entry]:
        project, schedule = self._project, self._schedule
        entries = [entry for task in schedule.tasks if not isinstance(task, Transport) for entry in self._of_work(task)]
        for figures in fleet_figures(project, schedule):
            entries += self._of_machine(figures)
        for name, cost in late_costs(project, schedule).items():
            task = schedule.work[name]
            entries.append(Entry("late", _machine_of(task), name, cost, [Span(project.due_times[name], task.end, 1)]))
        return entries

    def _of_work(self, task: WorkTask) -> Iterator[Entry]:
        project, name, machine = self._project, task.work, _machine_of(task)
        spans, days = advance(project, task), days_worked(project, task)
        if isinstance(task, Drive):
            yield Entry("metres", machine, name, task_metres(project, task), spans)
            yield Entry("driving", machine, name, task_cost(project, task), spans)
            yield Entry("days_driving", machine, name, days * machine_share(project, task), spans)
        # A milestone holds nothing.
        for resource, amount in project.work_by_id[name].uses.items() if machine or days > 0 else ():
            if project.resource_by_id[resource].per_day:
                yield Entry("resources", machine, name, amount * task_share(project, task), spans, resource)
            else:
                yield Entry("resources", machine, name, amount, [Span(task.start, task.end, 1.0)], resource)

    def _of_machine(self, figures: MachineFigures) -> Iterator[Entry]:
        project, machine, destination = self._project, figures.machine, None
        for task in reversed(self._schedule.tasks_of(machine)):
            if isinstance(task, Transport):
                yield Entry("transport", machine, destination, task_cost(project, task), advance(project, task))
            else:
                destination = task.heading
        counted = [Span(figures.counted_from, figures.counted_until, 1.0)]
        yield Entry("days_counted", machine, None, figures.days_available, shares_while_up(project, machine, counted))
        # Gaps within the tolerance cost a little too, and have no span of their own.
        idle = shares_while_up(project, machine, idle_spans(project, self._schedule, figures))
        yield Entry("idle", machine, None, figures.cost.idle, idle or counted)

    def _grouped(
        self, edges: ArrayLike, group: Callable[[Entry], str], order: Callable[[str], Any]
    ) -> dict[str, PeriodFigures]:
        groups: dict[str, list[Entry]] = defaultdict(list)
        for entry in self._entries:
            groups[group(entry)].append(entry)
        return {name: self._sum(groups[name], edges) for name in sorted(groups, key=order)}

    def _sum(self, entries: Iterable[Entry], edges: ArrayLike) -> PeriodFigures:
        spans: dict[tuple[str, str | None], list[tuple[float, float, float]]] = defaultdict(list)
        for figure, _, _, amount, shares, resource in entries:
            spans[figure, resource] += [(start, end, share * amount) for start, end, share in shares]
        times = np.asarray(edges, dtype=float)
        resources = {
            each.id: (spread if each.per_day else peaks)(spans["resources", each.id], times)
            for each in self._project.resources
            if ("resources", each.id) in spans
        }
        return PeriodFigures._make(
            [*(spread(spans[figure, None], times) for figure in PeriodFigures._fields[:-1]), resources]
        )


def spread(spans: Sequence[tuple[float, float, float]], edges: Floats) -> Floats:
    """Return each period's part of the spans' amounts. What lies beyond the edges goes to the first or the last."""
    starts, ends, amounts = np.array(spans, dtype=float).reshape(-1, 3).T
    span, period, is_first, is_last = _overlaps(starts, ends, edges)
    starts, lengths = starts[span], np.maximum(ends - starts, 1e-300)[span]
    before = np.where(is_first, 0.0, np.clip(edges[period] - starts, 0, lengths) / lengths)
    after = np.where(is_last, 1.0, np.clip(edges[period + 1] - starts, 0, lengths) / lengths)
    return np.bincount(period, amounts[span] * (after - before), len(edges) - 1).astype(float)


def peaks(spans: Sequence[tuple[float, float, float]], edges: Floats) -> Floats:
    """Return the most that the spans hold at once, in each period that has working time."""
    starts, ends, loads = np.array(load_profile(map(Span._make, spans))).reshape(-1, 3).T
    span, period, _, _ = _overlaps(starts, ends, edges)
    highest = np.zeros(len(edges) - 1)
    np.maximum.at(highest, period, loads[span])
    return np.where(np.diff(edges) > 0, highest, 0.0)


def _overlaps(
    starts: Floats, ends: Floats, edges: Floats
) -> tuple[NDArray[np.intp], NDArray[np.intp], NDArray[np.bool_], NDArray[np.bool_]]:
    """Return each pair of a span and a period that it reaches, and whether that is the span's first and its last."""
    # As for dates: work that ends on an edge ends before it, and work that starts on one starts after it.
    last = np.searchsorted(edges[1:-1], ends - TIME_TOLERANCE)
    first = np.minimum(last, np.searchsorted(edges[1:-1], starts + TIME_TOLERANCE, side="right"))
    counts = last - first + 1
    span = np.repeat(np.arange(len(starts)), counts)
    period = last[span] + 1 + np.arange(len(span)) - counts.cumsum()[span]
    return span, period, period == first[span], period == last[span]


def _machine_of(task: WorkTask) -> str | None:
    return task.machine if isinstance(task, Drive) else None
