import pytest
from msgspec.structs import replace

from mineplanner.model.jobs import Resource
from mineplanner.model.plan import steps_of
from mineplanner.model.problems import Item
from mineplanner.search.retiming import retime
from tests.files.exporting.plans import stoping
from tests.gui.planner_ui import slow_schedule


def test_why_tells_the_wait_and_lights_the_chain_while_in_view(tee_ui):
    tee_ui.workspace.select([Item("heading", "South")])
    assert tee_ui.workspace.highlight == ()
    why = tee_ui.tab("why")
    assert why.start_note.text() == (
        "South starts on 11 Feb 2026. It waited for RH-1 to arrive at A. It is due on 27 Feb 2026: 3 days to spare. "
        "It is critical: any delay moves a due date or the plan's end."
    )
    assert [row[2] for row in tee_ui.cells(why.links)] == [
        *("RH-1 to arrive at A", "RH-1 to finish East", "RH-1 to finish Main", "nothing")
    ]
    assert tee_ui.workspace.highlight == ("South", "East", "Main")
    tee_ui.click_row(why.links, 2)
    assert tee_ui.workspace.highlight == ("East", "Main")
    tee_ui.tab("gantt")
    assert tee_ui.workspace.highlight == ()
    unlit = tee_ui.gantt.grab().toImage()
    tee_ui.planner.chain.action.trigger()
    assert tee_ui.workspace.highlight == ("East", "Main")
    assert tee_ui.gantt.grab().toImage() != unlit


def test_why_prices_the_other_ways_and_takes_one(tee_ui, qtbot):
    tee_ui.select("South")
    why = tee_ui.tab("why")
    tee_ui.wait(lambda: why.alternatives.records)
    outcomes = dict(tee_ui.cells(why.alternatives))
    assert outcomes["By DB-1"] == "−€111,600, now 10 days late, ends 13 days later"
    assert outcomes["One place later"] == "South comes last already"
    why.alternatives.activated.emit(why.alternatives.model().index(list(outcomes).index("By DB-1"), 0))
    assert set(tee_ui.plan.schedule.tasks) == set(slow_schedule().tasks)


@pytest.mark.parametrize(
    ("changes", "awaited"),
    [
        ({}, "North, which it must follow by 3 days"),
        ({"resources": (Resource("faces"), Resource("hoist", "t", 200.0, per_day=True))}, "the hoist, in use by East"),
        ({"holds": {"Stope": 45.0}}, "9 Mar 2026, until which you hold it"),
    ],
)
def test_why_names_lags_resources_and_holds(ui, changes, awaited):
    project, schedule = stoping()
    ui.open(project, schedule)
    ui.planner.adopt(edited := replace(project, **changes), retime(edited, steps_of(schedule)))
    ui.select("Stope")
    assert f"It waited for {awaited}" in ui.tab("why").start_note.text()
