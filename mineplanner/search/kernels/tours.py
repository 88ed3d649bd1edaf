"""Lays out anew a long run of one transported machine's drives, so that it is transported less.

This is arc routing. Each drive has a port at both its ends, and so has the run itself. Whichever way the ports are
linked in pairs, by a transport or by standing at one crossing, the run can be driven in one go as long as it all hangs
together: that is Euler's theorem. So annealing works on the links alone, where a move costs the same in any mine, and
the order is read off afterwards. Dates and other machines are ignored here; the timed plan is what gets judged.
"""

import math
from typing import Annotated

from mineplanner.search.jit import inlined, kernel, routine
from mineplanner.search.kernels.mine import CROSSING_ROWS, WORK_ROWS, Mine
from mineplanner.search.kernels.records import NEVER, NONE, Array, Row, Short, Table
from mineplanner.search.kernels.rng import Rng, below, uniform
from mineplanner.search.kernels.routes import begin_search, reach, settle_nearest, shortest_route, spread
from mineplanner.search.kernels.rules import other_end
from mineplanner.search.kernels.workings import Workings

MAX_NODES = 1200
MAX_PORTS = 4 * MAX_NODES
NEIGHBOURS, MAX_CANDIDATES = 64, 12
# A chain of exchanges is either short and random, or long and led by what each exchange gains.
RANDOM_CHAIN, LONGEST_CHAIN, LED_SHARE = 3, 30, 0.5
# Node 0 is the end of a run that may end anywhere.
ANYWHERE = 0
# Ports 0 and 1 are the run's start and end; drive n has ports 2n and 2n + 1, counted from 1.
START, END = 0, 1
FAR = 1e12


class Port(Row):
    node: int
    mate: int
    part: int  # of the run's drives, as they hang together without transports
    chain: int  # the last one that gave it a new link
    is_used: bool


class Node(Row):
    crossing: int
    first_port: int  # rows of `Tour.ports_at`
    end_port: int
    neighbour_count: int


class Part(Row):
    first_port: int  # rows of `Tour.ports_in`
    end_port: int
    visit: int


class Tour(Row):
    machine: int
    node_count: int
    port_count: int
    part_count: int
    visit: int
    chain_count: int
    setup_metres: float  # that cost as much as a transport's set-up
    metres: float
    least_metres: float
    rng: Rng
    chain: Annotated[Table[int], LONGEST_CHAIN, 2]
    nodes: Annotated[Table[Node], MAX_NODES]
    ports: Annotated[Table[Port], MAX_PORTS]
    best_mates: Annotated[Table[int], MAX_PORTS]
    ports_at: Annotated[Table[int], MAX_PORTS]
    parts: Annotated[Table[Part], MAX_NODES]
    ports_in: Annotated[Table[int], MAX_PORTS]
    queues: Annotated[Table[int], 2, MAX_PORTS + 2]
    headings: Annotated[Table[int], MAX_PORTS]  # by drive
    node_at: Annotated[Table[int], CROSSING_ROWS]  # 0 for a crossing that is no node
    is_to_drive: Annotated[Table[Short], WORK_ROWS]
    neighbours: Annotated[Table[Short], MAX_NODES, NEIGHBOURS]
    distances: Annotated[Table[float], MAX_NODES, MAX_NODES]
    workings: Workings  # in which all that the machine may pass is finished at time 0


@kernel
def measure_from(mine_box: Table[Mine], tour_box: Table[Tour], first: int, end: int) -> int:
    """Fill these nodes' rows of distances and neighbours, and return the effort."""
    mine, tour = mine_box[0], tour_box[0]
    dijkstra = tour.workings.dijkstra
    dijkstra.effort = 0
    for origin in range(first, end):
        for node in range(tour.node_count):
            tour.distances[origin, node] = 0.0 if ANYWHERE in (origin, node) else FAR
        begin_search(dijkstra)
        reach(dijkstra, tour.nodes[origin].crossing, NONE, 0.0, 0.0, 0.0)
        found = 0
        while origin != ANYWHERE and found < tour.node_count - 1:
            crossing = settle_nearest(dijkstra)
            if crossing == NONE:
                break
            spread(mine, tour.workings, tour.machine, crossing, 0.0, NONE)
            node = tour.node_at[crossing]
            if node != ANYWHERE:
                tour.distances[origin, node] = dijkstra.labels[crossing].distance + tour.setup_metres * (node != origin)
                tour.neighbours[origin, min(found, NEIGHBOURS - 1)] = node
                found += 1
        tour.nodes[origin].neighbour_count = min(found, NEIGHBOURS - 1)
    return dijkstra.effort


@kernel
def anneal_links(tour_box: Table[Tour], moves: int, temperature: float) -> None:
    """Anneal the links. A move is a chain of exchanges, as in Lin and Kernighan's method, with random choices."""
    tour = tour_box[0]
    ports, rng = tour.ports, tour.rng
    for _ in range(moves):
        anchor = below(rng, tour.port_count)
        for _ in range(3):  # most ports are not at a transport's end, and offer little
            if _link_metres(tour, anchor) == 0:
                anchor = below(rng, tour.port_count)
        allowance, rise, depth, is_taken = -temperature * math.log(1.0 - uniform(rng)), 0.0, 0, False
        is_led, homing = uniform(rng) < LED_SHARE, uniform(rng)
        tour.chain_count += 1
        while depth < (LONGEST_CHAIN if is_led else RANDOM_CHAIN) and not is_taken:
            loose = ports[anchor].mate
            reach_metres = _link_metres(tour, anchor) + allowance - rise
            if is_led and depth > 0 and ports[loose].node != ANYWHERE:
                other = _best_port(tour, anchor, reach_metres, homing)
            else:
                other = _near_port(tour, loose, reach_metres)
            if other == NONE or other == anchor:  # noqa: SIM109 (quicker than `in`)
                break
            freed = ports[other].mate
            rise -= _link_metres(tour, anchor) + _link_metres(tour, other)
            _link(tour, loose, other)
            _link(tour, anchor, freed)
            ports[loose].chain = ports[other].chain = tour.chain_count
            rise += _link_metres(tour, anchor) + _link_metres(tour, other)
            tour.chain[depth, 0], tour.chain[depth, 1], depth = loose, other, depth + 1
            is_taken = rise < allowance and _is_connected(tour, anchor, depth)
        if is_taken:
            tour.metres += rise
            if tour.metres < tour.least_metres - 1e-6:
                tour.least_metres = tour.metres
                for port in range(tour.port_count):
                    tour.best_mates[port] = ports[port].mate
        for step in range(-1 if is_taken else depth - 1, -1, -1):
            _link(tour, tour.chain[step, 1], ports[anchor].mate)
            _link(tour, anchor, tour.chain[step, 0])


@inlined
def _link(tour: Tour, one: int, other: int) -> None:
    tour.ports[one].mate, tour.ports[other].mate = other, one


@inlined
def _link_metres(tour: Tour, port: int) -> float:
    return tour.distances[tour.ports[port].node, tour.ports[tour.ports[port].mate].node]


@inlined
def _near_port(tour: Tour, port: int, max_metres: float) -> int:
    """Return another port that is no farther away, more likely one at a transport's end; or NONE."""
    origin, rng = tour.ports[port].node, tour.rng
    if origin == ANYWHERE:
        other = below(rng, tour.port_count)
        return other if other != port else NONE
    count, chosen = tour.nodes[origin].neighbour_count, NONE
    while count > 1 and tour.distances[origin, tour.neighbours[origin, count >> 1]] > max_metres:
        count >>= 1
    for _ in range(3):
        node = tour.nodes[tour.neighbours[origin, int(count * uniform(rng) * (0.3 + 0.7 * uniform(rng)))]]
        for row in range(node.first_port, node.end_port):
            other = tour.ports_at[row]
            if other != port:
                if _link_metres(tour, other) > 0 and uniform(rng) < 0.7:
                    return other
                # Only to join parts is it worth cutting a transport in two.
                chosen = other if tour.part_count > 1 or tour.ports[other].mate == END else chosen
    return chosen


@inlined
def _best_port(tour: Tour, anchor: int, max_metres: float, homing: float) -> int:
    """Return the port to link the anchor's mate to that gains most, and by `homing` ends near the anchor; or NONE."""
    ports, distances, loose = tour.ports, tour.distances, tour.ports[anchor].mate
    origin, best, least = ports[loose].node, NONE, NEVER
    for rank in range(tour.nodes[origin].neighbour_count):
        number = tour.neighbours[origin, rank]
        if distances[origin, number] > max_metres or (rank >= MAX_CANDIDATES and best != NONE):
            break
        for row in range(tour.nodes[number].first_port, tour.nodes[number].end_port):
            other = tour.ports_at[row]
            freed = ports[ports[other].mate].node
            is_worth_it = freed != number or ports[other].part != ports[loose].part
            if is_worth_it and other not in (loose, anchor) and ports[other].chain != tour.chain_count:
                rise = (
                    distances[origin, number] - distances[number, freed] + homing * distances[ports[anchor].node, freed]
                )
                if rise < least:
                    best, least = other, rise
    return best


@inlined
def _is_connected(tour: Tour, anchor: int, depth: int) -> bool:
    """Return whether the tour is still connected: it is if each newly linked pair is joined to the anchor."""
    for step in range(depth if tour.part_count > 1 else 0):
        if not _are_joined(tour, tour.ports[anchor].part, tour.ports[tour.chain[step, 0]].part):
            return False
    return True


@routine
def _are_joined(tour: Tour, one: int, other: int) -> bool:
    """Search from both parts in turn, so that a small piece which has come loose is noticed quickly."""
    if one == other:
        return True
    tour.visit += 2
    queues, parts = tour.queues, tour.parts
    for side, part in ((0, one), (1, other)):
        queues[side, 0], queues[side, 1], queues[side, 2], parts[part].visit = 2, 3, part, tour.visit + side
    side = 0
    while queues[side, 0] < queues[side, 1]:
        visited = parts[queues[side, queues[side, 0]]]
        queues[side, 0] += 1
        for row in range(visited.first_port, visited.end_port):
            part = tour.ports[tour.ports[tour.ports_in[row]].mate].part
            if parts[part].visit == tour.visit + 1 - side:
                return True
            if parts[part].visit < tour.visit:
                parts[part].visit, queues[side, queues[side, 1]] = tour.visit + side, part
                queues[side, 1] += 1
        side = 1 - side if queues[side, 0] < queues[side, 1] else side
    return False


@kernel
def extract_drives(mine_box: Table[Mine], tour_box: Table[Tour], drives: Array) -> int:
    """Write the heading and the entry of each drive in the best links' order, and return how many there are.

    A transport cannot pass a heading that is still to be driven, so that is driven there and then, and passed later.
    """
    mine, tour = mine_box[0], tour_box[0]
    count, place, dijkstra = 0, tour.nodes[tour.ports[START].node].crossing, tour.workings.dijkstra
    for row in range(_euler_walk(tour) - 1, -1, -1):
        port = tour.queues[1, row]
        entry, heading = tour.nodes[tour.ports[port].node].crossing, tour.headings[port >> 1]
        if shortest_route(mine, tour.workings, tour.machine, (entry, place), 0.0) == NEVER:
            return 0
        while place != entry:
            passed = dijkstra.labels[place].via
            count = _note_drive(tour, drives, count, passed, place)
            place = other_end(mine.work[passed], place)
        count, place = _note_drive(tour, drives, count, heading, entry), other_end(mine.work[heading], entry)
    return count


@inlined
def _note_drive(tour: Tour, drives: Array, count: int, heading: int, entry: int) -> int:
    if not tour.is_to_drive[heading]:
        return count
    drives[count, 0], drives[count, 1], tour.is_to_drive[heading] = heading, entry, 0
    return count + 1


@inlined
def _euler_walk(tour: Tour) -> int:
    """Write the ports by which the drives are entered, last first, and return their number (Hierholzer).

    The stack holds the ports by which drives were entered, and -1 - port for a transport that left from that port.
    At each node the lowest port goes first, which keeps the old order wherever there is a choice.
    """
    ports, stack, walk = tour.ports, tour.queues[0, :], tour.queues[1, :]
    for port in range(tour.port_count):
        ports[port].mate, ports[port].is_used = tour.best_mates[port], port <= END
    stack[0], height, count = END, 1, 0
    while height > 0:
        top = stack[height - 1]
        here = ports[top ^ 1].node if top >= 0 else ports[tour.best_mates[-1 - top]].node
        onward = 0
        for row in range(tour.nodes[here].end_port - 1, tour.nodes[here].first_port - 1, -1):
            port = tour.ports_at[row]
            if ports[port].mate != NONE and ports[ports[port].mate].node != here:
                onward = -1 - port
            if not ports[port].is_used:
                onward = port
        if onward > 0:
            ports[onward].is_used = ports[onward ^ 1].is_used = True
        elif onward < 0:
            ports[tour.best_mates[-1 - onward]].mate = ports[-1 - onward].mate = NONE
        elif top > END:
            walk[count], count = top, count + 1
        stack[height], height = onward, height + (1 if onward != 0 else -1)
    return count
