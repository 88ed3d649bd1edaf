"""The model's rules and costs, as every kernel uses them."""

from mineplanner.search.jit import inlined
from mineplanner.search.kernels.tables import NEVER, NONE, TOLERANCE, Mine, Row, Table


@inlined
def other_end(heading: Row, crossing: int) -> int:
    far_end: int = heading.source + heading.target - crossing
    return far_end


@inlined
def may_enter(heading: Row, crossing: int) -> bool:
    return bool(crossing == heading.source or (crossing == heading.target and not heading.one_way))


@inlined
def may_drive(mine: Mine, machine: int, heading: int) -> bool:
    pin = mine.headings[heading].pin
    return bool((pin == NONE or pin == machine) and mine.work[mine.machines[machine].type, heading].days < NEVER)  # noqa: SIM109


@inlined
def released_at(mine: Mine, workings: Row, heading: Row) -> float:
    """When `not_before` and `after` let it start."""
    time: float = heading.release
    for row in range(heading.first_predecessor, heading.end_predecessor):
        time = max(time, workings.finished[mine.related[row]])
    return time


@inlined
def days_late(end: float, due: float) -> float:
    return end - due if end > due + TOLERANCE else 0.0


@inlined
def transport_days(machine: Row, metres: float) -> float:
    return float(machine.setup_time + metres / machine.speed)


@inlined
def transport_cost(machine: Row, metres: float) -> float:
    return float(machine.setup_cost + metres * machine.transport_cost)


@inlined
def standing_cost(mine: Mine, machine: Row, own_end: float, makespan: float) -> float:
    """The machine's idle cost if it never worked. Each task is then charged net of the idling that it saves."""
    until = makespan if mine.idle_until_project_end else own_end
    return float(machine.idle_cost * max(0.0, until - machine.available))


@inlined
def reset_workings(mine: Mine, workings: Row) -> None:
    for heading in range(mine.heading_count):
        workings.finished[heading] = 0.0 if mine.headings[heading].driven else NEVER
    for crossing in range(mine.crossing_count):
        workings.opened[crossing] = 0.0 if mine.crossings[crossing].open_at_start else NEVER


@inlined
def copy_rows(source: Table, target: Table, first: int, end: int) -> None:
    for row in range(first, end):
        target[row] = source[row]
