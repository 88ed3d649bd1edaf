"""Chooses a run of one transported machine's drives, and has it laid out anew: see `kernels/tours.py`."""

from collections.abc import Generator

import numpy as np

from mineplanner.search.kernels.mine import Mine
from mineplanner.search.kernels.records import NEVER, NONE, Array, boxed, new
from mineplanner.search.kernels.rng import new_rng
from mineplanner.search.kernels.tours import (
    ANYWHERE,
    MAX_NODES,
    MAX_PORTS,
    Tour,
    anneal_links,
    extract_drives,
    measure_from,
)
from mineplanner.search.problem_data import row_ranges

SHORTEST_RUN = 12
# The chance that a run is as long as it can be.
WHOLE_RUN_CHANCE = 0.6
MOVES_PER_BATCH = 100_000
EFFORT_PER_MOVE = 8
NODES_PER_BATCH = 100
# In the mean metres between a node and its third nearest neighbour.
TEMPERATURES = (0.5, 0.04)


def rebuild_tour(
    mine: Mine, steps: Array, effort_per_step: float, random: np.random.Generator
) -> Generator[float, None, Array | None]:
    """Yield the effort of each batch of work. Return the steps with one run in a shorter order, or None."""
    places = _chosen_run(mine, steps, random)
    if not steps["metres"][places].any():
        return None
    tour = _tour_of(mine, steps, places)
    tour.rng, count = new_rng(int(random.integers(2**62))), tour.node_count
    for first in range(0, count, NODES_PER_BATCH):
        yield measure_from(boxed(mine), boxed(tour), first, min(count, first + NODES_PER_BATCH))
    ports, distances = tour.ports[: tour.port_count], tour.distances[:count, :count]
    tour.metres = tour.least_metres = old_metres = distances[ports["node"], ports["node"][ports["mate"]]].sum() / 2
    tour.best_mates[: len(ports)] = ports["mate"]
    third_nearest = distances[np.arange(1, count), tour.neighbours[1:count, 3]]
    moves = int(len(places) * effort_per_step / EFFORT_PER_MOVE)
    batches = max(8, moves // MOVES_PER_BATCH)
    for temperature in np.median(third_nearest) * np.geomspace(*TEMPERATURES, batches):
        anneal_links(boxed(tour), moves // batches, temperature)
        yield EFFORT_PER_MOVE * moves / batches
    drives = np.zeros((len(places), 2), np.int64)
    if tour.least_metres >= old_metres or extract_drives(boxed(mine), boxed(tour), drives) < len(places):
        return None
    changed = steps.copy()
    for column, values in (("work", drives[:, 0]), ("entry", drives[:, 1]), ("patient", False)):
        changed[column][places] = values
    return changed


def _chosen_run(mine: Mine, steps: Array, random: np.random.Generator) -> Array:
    """Return the places of one machine's consecutive drives, around one of its transports, that may go in any order."""
    moved = np.flatnonzero(steps["metres"] > 0)
    if not len(moved):
        return moved
    seed = random.choice(moved)
    own = np.flatnonzero(steps["machine"] == steps["machine"][seed])
    work = mine.work[steps["work"][own]]
    is_bound = (work["only_entry"] != NONE) | (work["first_predecessor"] < work["end_predecessor"])
    runs = np.cumsum(is_bound)
    run: Array = own[(runs == runs[own == seed]) & ~is_bound]
    if len(run) < SHORTEST_RUN:
        return run[:0]
    length = (
        len(run)
        if random.random() < WHOLE_RUN_CHANCE
        else int(np.exp(random.uniform(*np.log([SHORTEST_RUN, len(run)]))))
    )
    first = random.integers(len(run) - min(length, MAX_NODES) + 1)
    run = run[first : first + min(length, MAX_PORTS // 2 - 1)]
    # Its crossings, with the run's start, its end and anywhere, must fit among the nodes.
    first_seen = np.unique(np.column_stack([steps["entry"][run], steps["exit"][run]]), return_index=True)[1]
    return run if len(first_seen) <= MAX_NODES - 3 else run[: np.sort(first_seen)[MAX_NODES - 3] // 2]


def _tour_of(mine: Mine, steps: Array, places: Array) -> Tour:
    from networkx.utils import UnionFind  # slow to load, and small mines never get here

    tour, run = new(Tour), steps[places]
    tour.machine = int(run["machine"][0])
    machine, later = mine.machines[tour.machine], steps[places[-1] + 1 :]
    tour.setup_metres = (
        max(0.0, machine.setup_cost + (machine.day_cost - machine.idle_cost) * machine.setup_time)
        * machine.metres_per_cost
    )
    tour.workings.finished[later["work"]] = NEVER
    tour.headings[1 : len(run) + 1], tour.is_to_drive[run["work"]] = run["work"], 1

    goal = next(iter(later["entry"][later["machine"] == tour.machine]), NONE)
    crossings = np.concatenate([[run["came_from"][0], goal], np.column_stack([run["entry"], run["exit"]]).ravel()])
    distinct, nodes = np.unique(np.append(crossings, NONE), return_inverse=True)
    nodes, tour.node_count, tour.port_count = nodes[:-1], len(distinct), len(crossings)
    tour.nodes["crossing"][1 : len(distinct)], tour.node_at[distinct[1:]] = distinct[1:], np.arange(1, len(distinct))
    ports, in_order = tour.ports[: len(nodes)], np.array([0, *range(2, len(nodes)), 1]).reshape(-1, 2)
    ports["node"], ports["mate"][in_order] = nodes, in_order[:, ::-1]

    joined = UnionFind()
    for ends in nodes.reshape(-1, 2).tolist():
        joined.union(*ends)
    ports["part"] = np.unique([joined[node] for node in nodes.tolist()], return_inverse=True)[1]
    tour.part_count = int(ports["part"].max()) + 1
    for table, members, owners in ((tour.nodes, tour.ports_at, nodes), (tour.parts, tour.ports_in, ports["part"])):
        sizes = np.bincount(owners, minlength=ANYWHERE + 1)
        table["first_port"][: len(sizes)], table["end_port"][: len(sizes)] = row_ranges(sizes)
        members[: len(owners)] = np.argsort(owners, kind="stable")
    return tour
