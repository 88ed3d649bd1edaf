import pytest

from mineplanner.gui.gantt.timescale import TimeScale, tiers
from tests.mines import tee


def test_work_ends_before_the_weekend_and_starts_after_it():
    scale = TimeScale(tee(), 40)
    assert (scale.ends(5), scale.starts(5), scale.time_at(6.5), scale.days_off(0, 8).tolist()) == (5, 7, 5, [5, 6])


@pytest.mark.parametrize(
    ("days_per_character", "labels"),
    [
        (0.1, ("Jan 2026", "Mon 5")),
        (1, ("Jan 2026", "5")),
        (5, ("2026", "Jan")),
        (20, ("2026", "Q1")),
        (50, ("2020s", "2026")),
    ],
)
def test_the_axis_adapts_to_the_zoom(days_per_character, labels):
    upper, lower = tiers(tee().calendar, 0, 100, days_per_character)
    assert (upper[0].label, lower[0].label) == labels
