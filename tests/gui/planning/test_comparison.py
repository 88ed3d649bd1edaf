from msgspec.structs import replace

from mineplanner.gui.planning.comparison import is_worse
from tests.gui.planner_ui import slow_schedule
from tests.mines import tee_schedule


def test_a_plan_is_worse_if_it_is_late_however_cheap_or_ends_later_at_the_same_cost():
    plan = tee_schedule()
    longer = replace(plan, makespan=plan.makespan + 10)
    assert [is_worse(plan, other) for other in (slow_schedule(), longer, plan)] == [True, True, False]
    assert not is_worse(longer, plan)
