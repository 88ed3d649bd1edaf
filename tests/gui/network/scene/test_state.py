from mineplanner.gui.workspace import ShownPlan
from mineplanner.model import edits
from mineplanner.model.problems import Item
from tests.gui.network.samples import show_tee
from tests.mines import tee, tee_schedule


def test_undo_reuses_the_arrays_of_the_state_before_and_another_edit_does_not(user):
    def arrays():
        user.workspace.show_plan(ShownPlan(user.project, tee_schedule()))
        return user.view.state.geometry.topology, user.view.state.plan

    def delete(heading):
        user.workspace.document.edit("Delete", edits.delete(user.project, [Item("heading", heading)]))

    show_tee(user, tee())
    first = arrays()
    delete("North")
    assert list(arrays()[0].heading_row) == ["Main", "East", "South"]
    user.history.undo()
    assert arrays() == first
    delete("East")
    topology, plan = arrays()
    assert (list(topology.heading_row), plan.machine.tolist()) == (["Main", "North", "South"], [0, 1, 0])
