"""Finding the transported machines that a plan has in a shaft or a raise, and keeping them out."""

from collections.abc import Collection
from functools import partial

from mineplanner.model.edits.updating import update, update_each
from mineplanner.model.fleet import Machine
from mineplanner.model.network import Heading, rise_and_run
from mineplanner.model.project import Project
from mineplanner.model.reachability import linked_to
from mineplanner.model.schedule import Drive, Schedule

# In per cent. Roadheaders and continuous miners are built for slopes of up to 16 to 18 degrees.
USUAL_MAX_GRADIENT = 30.0
# A shaft or a raise is steeper than this, and rises by more metres than a step in a drawing would.
SHAFT_GRADIENT, SHAFT_RISE = 60.0, 5.0


def types_in_shafts(project: Project, schedule: Schedule) -> dict[str, list[str]]:
    """Return the shafts and raises that each transported type with no `max_gradient` drives or passes in the plan.

    A type that the user has assigned to one of them, such as a raise borer, is meant to be there and is left out.
    """
    unlimited = [kind.id for kind in project.machine_types if kind.transport and kind.max_gradient is None]
    heights = {crossing.id: crossing.z for crossing in project.crossings} if unlimited else {}
    # The ends' heights rule out most headings quickly, which matters because this runs after every edit.
    rising = (each for each in project.headings if abs(heights[each.source] - heights[each.target]) > SHAFT_RISE)
    shafts = {each.id: each for each in rising if _is_steep(project, each)} if unlimited else {}
    found = {}
    for type_id in unlimited if shafts else ():
        machines = [machine.id for machine in project.machines if machine.type == type_id]
        tasks = (task for machine in machines for task in schedule.tasks_of(machine))
        ways = (name for task in tasks for name in ((task.heading,) if isinstance(task, Drive) else task.route))
        is_meant = any(type_id in each.machine_types or each.machine in machines for each in shafts.values())
        if not is_meant and (visited := [name for name in dict.fromkeys(ways) if name in shafts]):
            found[type_id] = visited
    return found


def limit_gradient(project: Project, schedule: Schedule, type_ids: Collection[str]) -> Project:
    """Return the project with the usual `max_gradient` for these types.

    A machine that then cannot reach its first heading in the plan starts there, as if it were lowered down the shaft.
    """
    limited = update(project, "machine type", type_ids, max_gradient=USUAL_MAX_GRADIENT)
    starts = {}
    for machine in (each for each in limited.machines if each.type in type_ids):
        drives = (task for task in schedule.tasks_of(machine.id) if isinstance(task, Drive))
        first = next((each for each in drives if each.heading not in limited.too_steep[machine.type]), None)
        if first and first.source not in _within_reach(limited, machine):
            starts[machine.id] = {"start": first.source}
    return update_each(limited, "machine", starts)


def _is_steep(project: Project, heading: Heading) -> bool:
    rise, run = rise_and_run(project.line(heading))
    return rise > run * SHAFT_GRADIENT / 100


def _within_reach(project: Project, machine: Machine) -> Collection[str]:
    """Return the crossings that the machine could be transported to from its start, once everything is driven."""
    return linked_to(project, [machine.start] if machine.start else [], partial(project.can_pass, machine.type))
