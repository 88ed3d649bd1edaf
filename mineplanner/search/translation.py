"""Between the kernels' rows and vectors and the model's schedules and criteria."""

from typing import NamedTuple

import numpy as np
from msgspec.structs import astuple

from mineplanner.model.criterion import TERM_NAMES, Criterion, Shape
from mineplanner.model.problems import InputError
from mineplanner.model.schedule import Origin, Schedule
from mineplanner.search.kernels.coefficients import FIRST_DATE, LOOKAHEAD, SWITCHES, TIE_BREAK
from mineplanner.search.kernels.records import NEVER, NONE, Array
from mineplanner.search.kernels.state import dated_work
from mineplanner.search.problem_data import ProblemData
from mineplanner.search.timer import Timer


def completed(data: ProblemData, steps: Array) -> Array:
    """Return a trajectory's steps, with the work added that it could not get done, at the price of a breach."""
    if np.count_nonzero(steps["work"] != NONE) == data.mine.work_to_do:
        return steps
    timer = Timer(data)
    if timer.time(timer.request_again(steps)).cost == NEVER:
        raise InputError("no order was found in which all the work can be done")
    return timer.steps.copy()


def to_schedule(data: ProblemData, steps: Array, origin: Origin) -> Schedule:
    """Return a search's steps as a checked schedule. Raises `InputError` if they could not keep a rule."""
    timer = Timer(data)
    timer.adopt(completed(data, steps))
    return timer.schedule(origin)


def to_steps(data: ProblemData, schedule: Schedule) -> Array:
    timer = Timer(data)
    timer.follow(schedule)
    return timer.steps.copy()


def date_ids(data: ProblemData) -> tuple[str, ...]:
    return tuple(data.work_ids[row] for row in dated_work(data.mine))


def to_coefficients(criterion: Criterion, dates: tuple[str, ...]) -> Array:
    weights = [criterion.weight(name) for name in TERM_NAMES]
    switches = [name not in criterion.switched_off for name in TERM_NAMES]
    by_date = [each.get(date, 0) for date in dates for each in (criterion.date_coefficients, criterion.date_ways)]
    return np.array([*weights, *switches, *astuple(criterion.shape), *by_date], float)


class CompactCriterion(NamedTuple):
    coefficients: Array
    dates: tuple[str, ...]
    given: Criterion  # for its locks and preferences

    def to_criterion(self) -> Criterion:
        values = self.coefficients.tolist()
        margins, ways = values[FIRST_DATE::2], values[FIRST_DATE + 1 :: 2]
        return Criterion(
            weights=dict(zip(TERM_NAMES, values, strict=False)),
            locked=self.given.locked,
            preferred=self.given.preferred,
            switched_off=tuple(name for name, on in zip(TERM_NAMES, values[SWITCHES:], strict=False) if not on),
            shape=Shape(*values[LOOKAHEAD:TIE_BREAK], tie_break=int(values[TIE_BREAK])),  # type: ignore[misc]
            date_coefficients={date: margin for date, margin in zip(self.dates, margins, strict=True) if margin},
            date_ways={date: int(way) for date, way in zip(self.dates, ways, strict=True) if way},
        )
