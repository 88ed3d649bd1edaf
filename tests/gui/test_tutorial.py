"""What docs/tutorial.md tells the reader to expect of its mine, and so of the default fleet."""

import pytest
from msgspec.structs import replace

from mineplanner.model.edits import new_project
from mineplanner.model.fleet import Machine, default_machines
from mineplanner.model.network import Crossing, Heading
from mineplanner.search.options import SearchOptions
from mineplanner.search.solver import solve

PLACES = ((0, 0), (1, 0), (2, 0), (3, 0), (1, 1), (2, 1), (3, 1))
ENDS = ((1, 2), (2, 3), (3, 4), (2, 5), (5, 6), (6, 3), (6, 7), (7, 4))
DATES = {5: 60.0, 7: 110.0}


def best_plan(dates, *more_machines):
    project = replace(
        new_project(),
        crossings=tuple(Crossing(f"X{n}", 150 * x, 150 * y, access=n == 1) for n, (x, y) in enumerate(PLACES, 1)),
        headings=tuple(Heading(f"H{n}", f"X{a}", f"X{b}", due=dates.get(n)) for n, (a, b) in enumerate(ENDS, 1)),
        machines=(*default_machines("X1"), *more_machines),
    )
    return solve(project, SearchOptions(iterations=100, workers=1, with_bound=False)).schedule


@pytest.mark.parametrize("dates", [{}, DATES])
def test_both_kinds_of_machine_work_at_the_default_rates(dates):
    plan = best_plan(dates)
    assert plan.admissible
    assert {drive.machine for drive in plan.drives.values()} == {"RH-1", "DB-1"}


def test_a_second_crew_pays_by_taking_over_dear_metres():
    one, two = best_plan(DATES), best_plan(DATES, Machine("DB-2", "drill-and-blast"))
    assert two.cost.total < one.cost.total
    assert two.cost.driving < one.cost.driving
