"""As a coefficient of the single pass, each weight does what its label says, and is felt across its range.

One changed decision changes all that follow, so a coefficient is a tendency, and is judged over many mines.
"""

from functools import cache
from itertools import pairwise

import pytest

from benchmarks.mines import generated_mine
from mineplanner.files.project_file import load_project
from mineplanner.model.criterion import TERM_NAMES, Criterion
from mineplanner.model.preferences import plan_figures
from mineplanner.search.preview import Previewer
from tests.mines import ROOT, random_project

WEIGHTS = (0.0, 1.0, 3.0, 10.0)
every_slider = pytest.mark.parametrize("name", TERM_NAMES)


def measure(name, project, schedule):
    """A single pass is often late, and then the two terms of the dates are judged by that."""
    return schedule.days_late if name in ("due_safety", "workload_reserve") else plan_figures(project, schedule)[name]


def falls_and_rises(before, after):
    changes = [round(new - old, 3) for old, new in zip(before, after, strict=True)]
    return sum(change < 0 for change in changes), sum(change > 0 for change in changes)


@cache
def real_mines():
    paths = sorted((*ROOT.glob("benchmarks/instances/*.mineplan"), *ROOT.glob("resources/examples/*.mineplan")))
    return [(project, Previewer(project)) for project in map(load_project, paths) if 20 < len(project.headings) < 300]


@cache
def all_mines():
    with_every_rule = [random_project(seed, most_headings=40, most_machines=5) for seed in range(40)]
    return real_mines() + [
        (project, Previewer(project)) for project in (*with_every_rule, *map(generated_mine, range(120)))
    ]


@cache
def figures(name, weight):
    criterion = Criterion().with_weight(name, weight)
    return [measure(name, project, mine.plan(criterion)) for project, mine in all_mines()]


@every_slider
def test_from_off_to_full_it_lowers_the_sum_of_its_measure(name):
    assert sum(figures(name, WEIGHTS[-1])) < sum(figures(name, WEIGHTS[0]))


@every_slider
def test_from_off_to_full_it_lowers_its_measure_at_least_twice_as_often_as_it_raises_it(name):
    falls, rises = falls_and_rises(figures(name, WEIGHTS[0]), figures(name, WEIGHTS[-1]))
    assert falls >= max(3, 2 * rises)


@every_slider
def test_no_stretch_of_its_range_works_the_wrong_way(name):
    counts = [falls_and_rises(figures(name, low), figures(name, high)) for low, high in pairwise(WEIGHTS)]
    assert all(falls >= rises for falls, rises in counts), counts


@every_slider
def test_every_stretch_of_its_range_changes_the_plan_of_at_least_half_the_real_mines(name):
    plans = [[mine.plan(Criterion().with_weight(name, weight)) for _, mine in real_mines()] for weight in WEIGHTS]
    for lower, higher in pairwise(plans):
        assert 2 * sum(one != other for one, other in zip(lower, higher, strict=True)) >= len(lower)
