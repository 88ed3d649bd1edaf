import datetime as dt

from mineplanner.model.fleet import Downtime, Sharing
from mineplanner.model.jobs import Job
from tests.files.importing.samples import START, imported
from tests.mines import tee


def test_a_fleet_in_one_table(csv):
    text = 'Equipment,Qty,Advance (m/wk),Cost/m,Standby $/day,Faces,Shared rate (m/wk)\nJumbo,2,42,"$3,200",1500,3,21\n'
    project = imported(csv("from,to,length\nA,B,500\n"), csv(text, name="fleet.csv"), start=START)
    assert [each.id for each in project.machines] == ["Jumbo 1", "Jumbo 2"]
    assert (project.machine_types[0].drive_cost, project.machine_types[0].sharing) == (3200, Sharing(3, 3))


def test_stopes_limits_and_maintenance_are_added_to_a_mine(csv):
    paths = (
        csv("Stope,Duration (wks),Node,Predecessors,Air (m3/s),Ore\nS1,6,B,East+28d,40,high\n", name="a.csv"),
        csv("Resource,Capacity,Unit\nAir,60,m3/s\n", name="b.csv"),
        csv("Machine,Start,End\nRH-1,2026-03-02,2026-03-06\n", name="c.csv"),
    )
    project = imported(*paths, into=tee())
    stope = Job("S1", 30, at="B", after=("East",), lags={"East": 28}, uses={"Air": 40}, attributes={"Ore": "high"})
    assert project.jobs == (stope,)
    assert project.machines[0].downtime == (Downtime(dt.date(2026, 3, 2), dt.date(2026, 3, 6)),)
    assert imported(*paths, into=project) == project
    assert imported(csv("id,due\nS1,90\n"), into=project).due_times["S1"] == 90
