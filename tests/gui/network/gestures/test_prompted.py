from mineplanner.gui.workspace import ShownPlan
from tests.files.exporting.plans import stoping
from tests.gui.network.map_user import Key
from tests.gui.network.samples import (
    SOUTH,
    job_pixel,
)
from tests.mines import tee


def test_predecessors_are_picked_by_clicking_and_shown_as_arrows(user, qtbot):
    user.open(tee())
    user.choose(user.right_click((150, 0)), "Pick predecessors")
    bare = user.picture()
    user.click((50, -50), (50, 40), (50, 40))
    assert (user.project.heading_by_id["East"].after, user.selected) == (("South",), ["East"])
    between = user.pixel((100, -15))
    around = (slice(between.y() - 8, between.y() + 8), slice(between.x() - 20, between.x() + 20))
    assert (user.picture()[around] != bare[around]).any()
    with qtbot.waitSignal(user.workspace.message) as said:
        user.click((150, 0))
    assert "itself" in said.args[0]
    user.key(Key.Key_Escape)
    user.click((50, 40))
    assert user.selected == ["North"]


def test_a_job_is_added_at_a_crossing_and_picked_as_a_predecessor(user):
    user.show_plan(ShownPlan(*stoping()))
    user.choose(user.right_click("B"), "Add a job here")
    job = user.project.jobs[-1]
    assert (job.at, user.selected, user.steps) == ("B", [job.id], ["Add job"])
    user.choose(user.right_click(job_pixel(user, job.id)), "Pick predecessors")
    user.click(job_pixel(user, "Stope"), SOUTH)
    assert user.project.jobs[-1].after == ("Stope", "South")
