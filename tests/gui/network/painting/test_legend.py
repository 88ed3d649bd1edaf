from mineplanner.model.problems import Item
from tests.gui.network.samples import (
    CREW,
    NORTH,
    ROADHEADER,
    show_tee,
)
from tests.mines import tee


def test_a_click_in_the_legend_shows_a_machines_tour(user):
    show_tee(user, tee())
    user.click(user.view.legend.entries[0].rect.center().toPoint())
    assert user.workspace.selection.items == (Item("machine", "RH-1"),)
    assert not user.sees(CREW, NORTH)
    assert user.sees(ROADHEADER, (220, 9), reach=3)
