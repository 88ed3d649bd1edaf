"""The routes kernel against networkx."""

import random
from functools import reduce

import networkx as nx
import numpy as np
import pytest

from mineplanner.search.kernels.routes import WORKINGS, find_route
from mineplanner.search.kernels.tables import NEVER, NONE, blank, boxed
from mineplanner.search.tabulation import tabulate
from tests.mines import instance, random_project
from tests.search.plain_method import finished_network


def walk(place, heading):
    assert place in (heading.source, heading.target)
    return heading.other_end(place)


@pytest.mark.parametrize("seed", range(12))
def test_a_route_is_the_shortest_through_what_is_finished_when_it_leaves(seed):
    project, rng = random_project(seed, most_headings=80) if seed else instance("mesh-120-dear"), random.Random(seed)
    finished = {heading.id: rng.choice([*range(12), NEVER]) for heading in project.headings}
    mine, workings, steps = tabulate(project).mine, blank(WORKINGS), np.zeros(len(finished), np.int64)
    workings["finished"][: len(finished)] = list(finished.values())
    for departure in (4.0, 9.0, 11.0):
        network = finished_network(project, lambda heading, time=departure: finished[heading] <= time)
        for _ in range(40):
            trip = rng.choices(range(len(project.crossings)), k=2)
            origin, goal = (project.crossings[row].id for row in trip)
            count = find_route(boxed(mine), boxed(workings), (*trip, departure), steps)
            assert (count != NONE) == nx.has_path(network, origin, goal)
            if count != NONE:
                route = [project.headings[row] for row in steps[:count]]
                assert reduce(walk, route, goal) == origin
                assert all(finished[heading.id] <= departure for heading in route)
                metres = project.metres_of(heading.id for heading in route)
                assert metres == pytest.approx(nx.dijkstra_path_length(network, origin, goal))
