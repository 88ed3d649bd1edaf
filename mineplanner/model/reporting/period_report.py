"""A plan's figures by period: for the whole mine, by machine and by attribute."""

from collections.abc import Callable, Sequence
from functools import cached_property
from operator import attrgetter
from typing import Literal, NamedTuple

import numpy as np

from mineplanner.model.figures import cost_parts
from mineplanner.model.problems import InputError, did_you_mean, listed, quoted
from mineplanner.model.project import Project, attribute_values
from mineplanner.model.reporting.accrual import Accrual, Floats, PeriodFigures
from mineplanner.model.reporting.periods import MAX_PERIODS, Unit, periods_until
from mineplanner.model.schedule import Schedule

# An attribute with more values than this names things, and does not group them. It is reported only when asked for.
MAX_ATTRIBUTE_VALUES = 60
PRESENT_COST_NOTE = "The search does not use the discount rate: it compares plans by their undiscounted cost."


class Measure(NamedTuple):
    """A column of a period report. `key` names it for programs.

    Sums and money add up over periods and groups. A peak is the most that is held at once.
    """

    key: str
    name: str
    unit: str
    kind: Literal["sum", "money", "peak", "share"]
    values: Callable[[PeriodFigures], Floats]

    @property
    def title(self) -> str:
        return f"{self.name} ({self.unit})" if self.unit else self.name

    @property
    def adds_up(self) -> bool:
        return self.kind in ("sum", "money")

    def overall(self, figures: PeriodFigures) -> float:
        """Return the measure's value for the whole plan."""
        if self.kind == "share":
            return float(np.nan_to_num(_ratio(figures.days_driving.sum(), figures.days_counted.sum())))
        return float(self.values(figures).sum() if self.adds_up else self.values(figures).max(initial=0))


class Grouping(NamedTuple):
    """A way to group figures: by the values of an `attribute`, or with None, by machine."""

    name: str
    attribute: str | None = None


BY_MACHINE = Grouping("machine")
METRES = Measure("metres", "Metres", "", "sum", attrgetter("metres"))
UTILISATION = Measure("utilisation", "Utilisation", "", "share", lambda of: _ratio(of.days_driving, of.days_counted))


class PeriodReport:
    """A plan's figures by period, worked out when they are first asked for.

    With no `attributes`, it groups by every attribute that has few enough values.
    """

    def __init__(
        self,
        project: Project,
        schedule: Schedule,
        unit: Unit = "month",
        *,
        most_periods: int = MAX_PERIODS,
        attributes: Sequence[str] = (),
    ) -> None:
        self.project, self.schedule = project, schedule
        self.periods = periods_until(project, schedule.makespan, unit, most_periods)
        self.groupings = groupings_of(project, attributes)
        self.measures = measures_of(project)
        self.cost = next(each for each in self.measures if each.key == "cost")
        self.cost_parts = self.measures[1 : self.measures.index(self.cost)]
        self.resources = self.measures[self.measures.index(UTILISATION) + 1 :]
        self._accrual = Accrual(project, schedule)
        self._groups: dict[Grouping, dict[str, PeriodFigures]] = {}

    @cached_property
    def total(self) -> PeriodFigures:
        return self._accrual.total(self.periods.edges)

    @cached_property
    def present_cost(self) -> Floats | None:
        rate = self.project.discount_rate
        return None if rate is None else self._accrual.present_cost(self.periods.edges, rate)

    def groups(self, grouping: Grouping) -> dict[str, PeriodFigures]:
        if grouping not in self._groups:
            accrual, edges, attribute = self._accrual, self.periods.edges, grouping.attribute
            self._groups[grouping] = accrual.by_attribute(edges, attribute) if attribute else accrual.by_machine(edges)
        return self._groups[grouping]

    def series(self, measure: Measure, grouping: Grouping) -> dict[str, PeriodFigures]:
        """Return the groups for which the measure is not 0. Machines are all kept."""
        machines = self.project.machine_by_id if grouping == BY_MACHINE else {}
        groups = self.groups(grouping).items()
        return {name: figures for name, figures in groups if name in machines or measure.overall(figures)}


def measures_of(project: Project) -> list[Measure]:
    """Return metres, the parts of the cost, the total cost, utilisation, and then each resource."""
    parts, currency = cost_parts(project), project.currency
    return [
        METRES,
        *(Measure(f"{part}_cost", f"{part.title()} cost", currency, "money", attrgetter(part)) for part in parts),
        Measure("cost", "Total cost", currency, "money", attrgetter("cost")),
        UTILISATION,
        *(
            Measure(f"resource:{each.id}", each.id, each.unit, "sum", _resource(each.id))
            if each.per_day
            else Measure(f"peak:{each.id}", f"{each.id}, peak", each.unit, "peak", _resource(each.id))
            for each in project.resources
        ),
    ]


def groupings_of(project: Project, attributes: Sequence[str] = ()) -> list[Grouping]:
    """Return the grouping by machine, and those by attributes. Raises `InputError` for one that nothing has."""
    values = attribute_values(project)
    for name in attributes:
        if name not in values:
            others = f"; there are {listed(values)}" if values else ""
            raise InputError(f"no work has the attribute {quoted(name)}{did_you_mean(name, values) or others}")
    names = dict.fromkeys(attributes) or [
        name for name, some in values.items() if name and len(some) <= MAX_ATTRIBUTE_VALUES
    ]
    by_attribute = [Grouping(name, name) for name in names]
    return [BY_MACHINE, *by_attribute] if project.machines else by_attribute


def _resource(name: str) -> Callable[[PeriodFigures], Floats]:
    return lambda figures: figures.resources.get(name, 0 * figures.metres)


def _ratio(part: Floats | float, whole: Floats | float) -> Floats:
    """Return `part` divided by `whole`, or NaN where the whole is 0."""
    return np.asarray(np.where(whole > 1e-9, part / np.maximum(whole, 1e-9), np.nan))
