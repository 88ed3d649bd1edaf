"""What the date terms see, on mines small enough to follow by hand."""

from mineplanner.model.criterion import Criterion
from mineplanner.search.preview import Previewer
from tests.search.small_mines import FAST, SLOW, mine, way


def test_a_date_takes_a_quicker_way_to_a_crossing_that_an_earlier_date_reaches_too_late_for_it():
    """XY can wait for the way round by A, which opens X on day 16. XZ needs it by day 9."""
    headings = [way("SA", due=11), way("AX", 60), way("XY", 10, due=30), way("SX", 80), way("XZ", 250, due=34)]
    previewer = Previewer(mine(headings, FAST, FAST))
    due_safety, *_ = previewer.decision(Criterion(), "SX").alternatives[0].terms
    assert due_safety < 0


def test_a_slow_machine_leaves_alone_the_slack_that_two_ways_need_to_share_the_fast_one():
    """Either branch alone would leave time to drive SA slowly. Both, one after the other, do not."""
    project = mine([way("SA"), way("AB", 200, due=52), way("AC", 200, due=53)], SLOW, FAST)
    previewer = Previewer(project)
    assert previewer.plan(Criterion()).admissible
    assert not previewer.plan(Criterion().with_weight("workload_reserve", 0)).admissible
