import pytest
from msgspec.structs import replace

from mineplanner.gui.theme import colours
from mineplanner.model.network import Crossing, Heading
from mineplanner.model.problems import Item
from mineplanner.model.readiness import find_problems
from tests.mines import tee


@pytest.mark.parametrize("part", ["overlays.paint_grid", "mine.paint_headings", "overlays.paint_footer"])
def test_a_fault_in_painting_is_reported_once_the_painting_is_over(user, qtbot, monkeypatch, part):
    user.open(tee())
    with qtbot.captureExceptions() as caught:
        with monkeypatch.context() as patch:
            patch.setattr(f"mineplanner.gui.network.painting.{part}", None)
            user.picture()
        assert caught == []
        qtbot.waitUntil(lambda: bool(caught))
    assert caught[0][0] is TypeError


def test_a_problem_is_marked_and_revealed(user):
    island = (Crossing("Y", 5000, 0), Crossing("Z", 5100, 0))
    project = replace(tee(), crossings=tee().crossings + island, headings=(*tee().headings, Heading("Lost", "Y", "Z")))
    user.open(project)
    user.workspace.reveal_requested.emit(Item("heading", "Lost"))
    assert not user.sees(colours().error, (5050, 0), reach=30)
    user.workspace.set_problems(find_problems(project))
    assert user.sees(colours().error, (5050, 0), reach=30)
    assert "unreachable" in user.view.tooltip_at(user.pixel((5050, 0)))
