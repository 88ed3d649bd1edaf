"""The trajectory's kernels against the plain version."""

import random

import pytest

from mineplanner.model.criterion import TERM_NAMES, Criterion, Shape
from mineplanner.search.preview import Previewer
from tests.mines import assert_valid, instance, random_project
from tests.search.kernels.plain_method import plain_trajectory


def random_criterion(project, seed):
    rng = random.Random(seed)
    return Criterion(
        weights={name: rng.choice([0.0, rng.uniform(0, 2), rng.uniform(0, 10)]) for name in TERM_NAMES},
        switched_off=tuple(rng.sample(TERM_NAMES, rng.randint(0, 1))),
        shape=Shape(
            **{name: rng.uniform(0.1, 5) for name in ("lookahead", "foresight", "caution", "pairing", "depth")},
            **{name: rng.random() for name in ("directness", "sharing", "restlessness")},
            scatter=rng.uniform(0, 0.2),
            tie_break=rng.randrange(10**9),
        ),
        date_coefficients={date: rng.uniform(-2, 4) for date in project.due_times},
        date_ways={date: rng.choice([0, rng.randrange(10**9)]) for date in project.due_times},
    )


def parts_of_q(decision):
    return {
        (each.heading, each.source, name): value
        for each in decision.alternatives
        for name, value in zip(
            ("ΔQ", "Q̂", "nudge", *TERM_NAMES),
            (each.added_cost, each.remaining_cost, each.nudge, *each.terms),
            strict=True,
        )
    }


def assert_agrees(project, criterion):
    previewer = Previewer(project)
    schedule = previewer.plan(criterion)
    plain_schedule, plain_decisions = plain_trajectory(project, criterion, schedule)
    assert_valid(project, plain_schedule)
    for heading, plain in plain_decisions.items():
        decision, drive, plain_drive = (
            previewer.decision(criterion, heading),
            schedule.drives[heading],
            plain_schedule.drives[heading],
        )
        assert (decision.time, decision.machine) == (pytest.approx(plain.time), plain.machine)
        assert parts_of_q(decision) == pytest.approx(parts_of_q(plain), abs=1e-6)
        assert (decision.alternatives[0].heading, decision.alternatives[0].source) == (heading, drive.source)
        assert (drive.machine, drive.source) == (plain_drive.machine, plain_drive.source)
        assert drive.start == pytest.approx(plain_drive.start)
    assert schedule.rank == pytest.approx(plain_schedule.rank)


@pytest.mark.parametrize("seed", range(45))
def test_each_decision_and_the_plan_agree_with_the_plain_version(seed):
    project = random_project(seed, most_headings=16)
    assert_agrees(project, random_criterion(project, seed) if seed % 3 else Criterion())


@pytest.mark.parametrize("name", ["longwall-28-dear", "mesh-40-busy", "levels-51-dear"])
def test_they_agree_on_mines_large_enough_to_keep_their_ways_between_decisions(name):
    project = instance(name)
    assert_agrees(project, random_criterion(project, 1))


@pytest.mark.parametrize("name", TERM_NAMES)
def test_no_part_of_q_depends_on_a_weight_but_by_that_factor(name):
    """Decisions are compared for as long as both trajectories agree, and so are in the same state."""
    project, compared = instance("levels-51-dear"), 0
    previewer, criteria = Previewer(project), [Criterion().with_weight(name, weight) for weight in (1.5, 3.0)]
    for one, other in zip(*(previewer.plan(each).drives.values() for each in criteria), strict=True):
        if one != other:
            break
        single, double = (parts_of_q(previewer.decision(each, one.heading)) for each in criteria)
        assert double == pytest.approx({key: value * (2 if key[2] == name else 1) for key, value in single.items()})
        compared += 1
    assert compared >= 3
