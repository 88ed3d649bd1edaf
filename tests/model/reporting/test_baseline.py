from msgspec.structs import replace

from mineplanner.model.reporting.baseline import compare_metres
from tests.mines import tee, tee_schedule


def test_a_baseline_counts_only_what_is_still_in_the_mine():
    without_south = replace(tee_schedule(), tasks=tee_schedule().tasks[:3], makespan=25.0)
    metres = compare_metres(replace(tee(), headings=tee().headings[:3]), without_south, tee_schedule(), "month")
    assert list(metres.planned) == list(metres.forecast) == [260, 70]
