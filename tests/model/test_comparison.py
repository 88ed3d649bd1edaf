from mineplanner.model.comparison import compare, move_text
from mineplanner.model.figures import assess
from mineplanner.model.schedule import Drive
from tests.mines import tee, tee_schedule


def test_a_plan_does_not_differ_from_itself():
    assert compare(tee_schedule(), tee_schedule()) == (0, (), (), ())


def test_moves_and_figures():
    later = assess(tee(), [*tee_schedule().tasks[:3], Drive("DB-1", "South", "A", "D", 25, 50)])
    comparison = compare(tee_schedule(), later)
    assert comparison.makespan_change == 13
    assert [(move.heading, move_text(move)) for move in comparison.moves] == [
        ("South", "RH-1 → DB-1, ends 13 days later")
    ]


def test_headings_in_only_one_plan():
    shorter = assess(tee(), tee_schedule().tasks[:3])
    assert compare(tee_schedule(), shorter).removed == compare(shorter, tee_schedule()).added == ("South",)
