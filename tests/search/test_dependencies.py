from msgspec.structs import replace

from mineplanner.model.figures import assess
from mineplanner.model.fleet import Machine
from mineplanner.model.schedule import Drive, Transport
from mineplanner.search.dependencies import chain_to, find_dependencies, float_by_work, waited_for
from tests.mines import assert_valid, tee, tee_schedule, with_heading


def link_of(project, schedule, heading):
    return waited_for(find_dependencies(project, schedule), schedule.drives[heading])


def test_a_crew_waits_for_the_heading_that_opens_its_face():
    link = link_of(tee(), tee_schedule(), "North")
    assert (link.awaited.reason, link.awaited.task.heading, link.delay) == ("face", "Main", 0)


def test_the_chain_leads_through_the_transport_back_to_the_start():
    schedule = tee_schedule()
    chain = chain_to(find_dependencies(tee(), schedule), schedule.drives["South"])
    assert [getattr(link.task, "heading", "transport") for link in chain] == ["South", "transport", "East", "Main"]
    assert [link.awaited.reason for link in chain] == ["machine", "machine", "machine", "available_from"]


def test_a_start_waits_for_its_date_its_predecessor_or_by_choice():
    tasks = [replace(task, start=25, end=45) if task.machine == "DB-1" else task for task in tee_schedule().tasks]
    schedule = assess(tee(), tasks)
    assert link_of(tee(), schedule, "North").delay == 20
    assert link_of(with_heading(tee(), "North", not_before=25.0), schedule, "North").awaited.reason == "not_before"
    link = link_of(with_heading(tee(), "North", after=("East",)), schedule, "North")
    assert (link.awaited.reason, link.awaited.task.heading, link.delay) == ("after", "East", 0)


def test_a_transport_waits_for_its_route():
    project = replace(tee(), machines=(*tee().machines, Machine("RH-2", "roadheader", "Shaft")))
    move = Transport("RH-2", ("Main",), "Shaft", "A", 5, 5.5)
    tasks = [*tee_schedule().tasks[:3], move, Drive("RH-2", "South", "A", "D", 5.5, 15.5)]
    schedule = assess(project, tasks)
    assert_valid(project, schedule)
    awaited = waited_for(find_dependencies(project, schedule), move).awaited
    assert (awaited.reason, awaited.task.heading) == ("route", "Main")


def test_float_ends_at_a_due_date_or_at_the_end_of_the_plan():
    assert float_by_work(tee(), tee_schedule()) == {"Main": 0, "East": 0, "North": 5, "South": 0}


def test_float_is_negative_all_the_way_to_a_missed_date():
    project = with_heading(tee(), "North", due=21.0)
    assert float_by_work(project, tee_schedule()) == {"Main": -4, "East": 0, "North": -4, "South": 0}
