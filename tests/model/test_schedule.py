from msgspec.structs import replace

from mineplanner.model.schedule import Cost
from tests.mines import tee_schedule


def test_less_lateness_outranks_any_saving():
    late_but_free = replace(tee_schedule(), days_late=0.5, cost=Cost(0, 0, 0, 0))
    assert tee_schedule().rank < late_but_free.rank
