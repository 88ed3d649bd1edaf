from tests.gui.network.samples import (
    NORTH,
    show_tee,
)
from tests.mines import tee


def test_the_tooltip_has_the_schedules_figures(user):
    show_tee(user, tee())
    lines = user.view.tooltip_at(user.pixel(NORTH)).splitlines()
    assert lines[-3:] == ["DB-1 drives it from A for €96,000", "12 Jan 2026 to 6 Feb 2026", "Float: 5 days"]
