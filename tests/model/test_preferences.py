from mineplanner.model.criterion import TERM_NAMES
from mineplanner.model.preferences import FIGURES, plan_figures
from tests.mines import tee, tee_schedule


def test_every_term_has_a_figure_for_its_slider():
    assert tuple(FIGURES) == tuple(plan_figures(tee(), tee_schedule())) == TERM_NAMES


def test_the_figures_of_the_hand_worked_plan():
    assert plan_figures(tee(), tee_schedule()) == {
        "due_safety": 0,
        "workload_reserve": (0 + 5 + 3) / 3,
        "keep_busy": 13_600,
        "avoid_transport": 200,
        "prefer_cheap": 1_006_000,
        "open_faces": 5,  # while Main is driven, nothing else is open
    }
