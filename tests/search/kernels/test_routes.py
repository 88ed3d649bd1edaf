"""The routes kernel against networkx."""

import random

import networkx as nx
import pytest

from mineplanner.model.plan import transports_by_heading
from mineplanner.search.preview import Previewer
from tests.mines import instance, random_project
from tests.search.kernels.plain_method import finished_network
from tests.search.kernels.test_trajectory import random_criterion


@pytest.mark.parametrize("seed", range(4))
def test_a_route_is_the_shortest_through_what_is_finished_when_it_leaves(seed):
    rng, checked = random.Random(seed), 0
    for project in (instance("mesh-120-dear"), *(random_project(rng.random(), most_headings=80) for _ in range(4))):
        schedule = Previewer(project).plan(random_criterion(project, seed))
        ends = {heading: drive.end for heading, drive in schedule.drives.items()}
        for move in transports_by_heading(schedule).values():
            network = finished_network(
                project, lambda heading, ends=ends, time=move.start: ends.get(heading, 0) <= time
            )
            shortest = nx.dijkstra_path_length(network, move.source, move.target)
            assert project.metres_of(move.route) == pytest.approx(shortest)
            checked += 1
    assert checked > 10
