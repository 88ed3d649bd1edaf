"""Each slider does what its label says, and is felt across its range.

One changed decision changes all that follow, so a slider is a tendency, and is judged over many mines.
"""

from functools import cache
from itertools import pairwise

import pytest

from mineplanner.files.project_file import load_project
from mineplanner.model.criterion import TERM_NAMES, Criterion
from mineplanner.search.preview import Previewer
from tests.mines import ROOT, random_project
from tests.search.slider_measures import MEASURES

WEIGHTS = (0.0, 1.0, 3.0, 10.0)


@cache
def real_mines():
    paths = sorted((*ROOT.glob("benchmarks/instances/*.mineplan"), *ROOT.glob("resources/examples/*.mineplan")))
    return [project for project in map(load_project, paths) if 20 < len(project.headings) < 300]


@cache
def previewers():
    randoms = [random_project(seed, most_headings=40, most_machines=5) for seed in range(40)]
    return [(project, Previewer(project)) for project in (*real_mines(), *randoms)]


@cache
def plans(name, weight):
    return [previewer.plan(Criterion().with_weight(name, weight)) for _, previewer in previewers()]


def falls_and_rises(name, low, high):
    """On how many mines the slider's measure falls between the two weights, and on how many it rises."""
    changes = [
        round(MEASURES[name](project, after) - MEASURES[name](project, before), 3)
        for (project, _), before, after in zip(previewers(), plans(name, low), plans(name, high), strict=True)
    ]
    return sum(change < 0 for change in changes), sum(change > 0 for change in changes)


def every_slider(**shortfalls):
    """Those named are known to fall short, for the reason given."""
    marks = {name: pytest.mark.xfail(reason=reason) for name, reason in shortfalls.items()}
    return pytest.mark.parametrize("name", [pytest.param(name, marks=marks.get(name, ())) for name in TERM_NAMES])


@every_slider(workload_reserve="it helps on most mines, but the small random ones are later in sum")
def test_from_off_to_full_it_lowers_the_sum_of_its_measure(name):
    projects = [project for project, _ in previewers()]
    off, full = (sum(map(MEASURES[name], projects, plans(name, weight))) for weight in (WEIGHTS[0], WEIGHTS[-1]))
    assert full < off


@every_slider()
def test_from_off_to_full_it_lowers_its_measure_at_least_twice_as_often_as_it_raises_it(name):
    falls, rises = falls_and_rises(name, WEIGHTS[0], WEIGHTS[-1])
    assert falls >= max(3, 2 * rises)


@every_slider(due_safety="gains little above 1", keep_busy="gains on few mines above 3")
def test_no_stretch_of_its_range_works_the_wrong_way(name):
    counts = [falls_and_rises(name, *stretch) for stretch in pairwise(WEIGHTS)]
    assert all(falls >= rises for falls, rises in counts), counts


@every_slider(workload_reserve="felt only where the metres that dates need come near what the fleet can drive")
def test_every_stretch_of_its_range_changes_the_plan_of_at_least_half_the_real_mines(name):
    for low, high in pairwise(WEIGHTS):
        changed = [
            one != other for one, other, _ in zip(plans(name, low), plans(name, high), real_mines(), strict=False)
        ]
        assert 2 * sum(changed) >= len(changed), (low, high)
