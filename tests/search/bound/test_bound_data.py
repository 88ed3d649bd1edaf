from mineplanner.search.bound.bound_data import BoundData
from tests.search.small_mines import FAST, MOVED, mine, way


def test_a_second_machine_saves_its_branch_less_the_way_to_it():
    data = BoundData(mine([way("SA", 100), way("AB", 300), way("AC", 250), way("AD", 50)], MOVED))
    metres = data.lengths.tolist()
    assert data.dead_ends.savings_by_staying(metres, from_outside=True)[:3] == [400, 150, 0]
    assert data.dead_ends.savings_by_staying(metres, from_outside=False)[:3] == [400, 250, 50]


def test_only_the_single_way_into_a_part_is_an_entrance():
    data = BoundData(mine([way("SA"), way("AB"), way("BC"), way("CA"), way("DC")], FAST))
    assert [data.headings[each].id for each in data.dead_ends.entrances] == ["SA", "DC"]
    assert data.dead_ends.behind == {1: 0, 2: 0, 3: 0, 4: 0}
