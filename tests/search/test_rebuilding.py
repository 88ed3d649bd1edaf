"""The large moves, on generated mines whose right answer is known."""

import random

import networkx as nx
import pytest
from msgspec.structs import replace

from benchmarks.mines import generated_mine
from benchmarks.peers.levelling import level
from mineplanner.model.edits.generators import room_grid
from mineplanner.model.fleet import Machine, MachineType, TransportRates
from mineplanner.search.options import SearchOptions
from mineplanner.search.solver import solve
from tests.mines import assert_valid

ROADHEADER = MachineType("roadheader", 10.0, 0.0, 0.0, TransportRates(100.0, 1.0))


def optimised(project, iterations):
    schedule = solve(project, SearchOptions(iterations=iterations, workers=1, with_bound=False)).schedule
    assert_valid(project, schedule)
    return schedule


def least_transport(project, start):
    """The open Chinese postman's: match the crossings of odd degree, of which one is left to end at."""
    graph = nx.Graph((each.source, each.target, {"weight": each.length}) for each in project.headings)
    odd = {name for name, degree in graph.degree if degree % 2} ^ {start}
    pairs = nx.Graph((name, "anywhere", {"weight": 0}) for name in odd)
    for name in odd:
        metres = nx.single_source_dijkstra_path_length(graph, name)
        pairs.add_weighted_edges_from((name, other, metres[other]) for other in odd if other != name)
    return sum(pairs.edges[pair]["weight"] for pair in nx.min_weight_matching(pairs))


@pytest.mark.parametrize("seed", range(2))
def test_one_machine_is_transported_hardly_more_than_it_must_be(seed):
    rng, grid = random.Random(seed), room_grid(entries=11, crosscuts=14, entry_spacing=60, crosscut_spacing=80)
    graph = nx.Graph((each.source, each.target, {"id": each.id, "weight": rng.random()}) for each in grid.headings)
    tree = {name for _, _, name in nx.minimum_spanning_tree(graph).edges(data="id")}
    headings = [
        replace(each, length=rng.randint(40, 160)) for each in grid.headings if each.id in tree or rng.random() < 0.5
    ]
    shaft = replace(grid.crossings[0], access=True)
    project = replace(
        grid,
        crossings=(shaft, *grid.crossings[1:]),
        headings=tuple(headings),
        machine_types=(ROADHEADER,),
        machines=(Machine("RH", "roadheader", shaft.id),),
    )
    assert optimised(project, 100).cost.total <= 1.02 * least_transport(project, shaft.id)


@pytest.mark.parametrize("seed", range(3))
def test_dates_on_every_heading_from_another_scheduler_are_met(seed):
    project = generated_mine(seed)
    project = project.with_dues({name: drive.end + 2 for name, drive in level(project).drives.items()})
    assert optimised(project, 300).admissible
