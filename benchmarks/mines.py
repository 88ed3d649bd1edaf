"""The benchmarks' mines: the stored instances, and generated ones with dates that resource levelling can meet."""

import json
import random
from itertools import pairwise
from pathlib import Path

import networkx as nx
from msgspec.structs import replace

from benchmarks.peers.levelling import level
from mineplanner.model.edits.generators import longwall_panels, room_grid
from mineplanner.model.fleet import Machine, MachineType, TransportRates
from mineplanner.model.network import Crossing, Heading
from mineplanner.model.project import Project

INSTANCES = Path(__file__).parent / "instances"
BEST_KNOWN: dict[str, float] = {
    name: figures["best_known"] for name, figures in json.loads((INSTANCES / "reference.json").read_bytes()).items()
}


def generated_mine(seed: int) -> Project:
    """Return a new mine of 30 to 130 headings, with a date on 10 to 25% of them."""
    rng = random.Random(seed)
    project = _equipped(rng, (_levels, _longwall, _rooms)[seed % 3](rng, 1))
    return _with_dates(rng, project, rng.uniform(0.1, 0.25), (1.1, 1.5))


def mixed_mine(seed: int) -> Project:
    """Return a mine of up to 1,000 headings that mixes old workings, chains of `after`, and many tight dates."""
    rng = random.Random(seed)
    project = _equipped(rng, (_levels, _longwall, _rooms)[seed % 3](rng, 2 + seed // 3 % 2))
    old, linked = _old_workings(rng, project, rng.uniform(0.0, 0.5)), rng.uniform(0.0, 0.3)
    order = [name for name in level(project).drives if name not in old]
    after = {
        name: (rng.choice(order[max(0, turn - 30) : turn]),)
        for turn, name in enumerate(order)
        if turn and rng.random() < linked
    }
    headings = (replace(each, driven=each.id in old, after=after.get(each.id, ())) for each in project.headings)
    return _with_dates(rng, replace(project, headings=tuple(headings)), rng.uniform(0.1, 0.7), (1.0, 1.2))


def _old_workings(rng: random.Random, project: Project, share: float) -> set[str]:
    """Return that share of the headings, grown at random from the shaft. Most growth is at the newest faces."""
    old, faces = set[str](), list(project.headings_at[project.crossings[0].id])
    while len(old) < share * len(project.headings):
        heading = faces.pop(-1 if rng.random() < 0.7 else rng.randrange(len(faces)))
        old.add(heading.id)
        beyond = (*project.headings_at[heading.source], *project.headings_at[heading.target])
        faces += [each for each in rng.sample(beyond, len(beyond)) if each.id not in old and each not in faces]
    return old


def _equipped(rng: random.Random, layout: Project) -> Project:
    shaft, *others = layout.crossings
    kinds = _machine_types(rng)
    counts = (rng.randint(1, 3), rng.randint(2, 4))
    machines = [
        Machine(f"{kind.id} {number}", kind.id, shaft.id)
        for kind, count in zip(kinds, counts, strict=True)
        for number in range(count)
    ]
    crossings = (replace(shaft, access=True), *others)
    return replace(layout, crossings=crossings, machine_types=kinds, machines=tuple(machines))


def _levels(rng: random.Random, scale: int) -> Project:
    """Return a decline, and off each of its landings a drift with crosscuts."""
    landings = [f"L{level}" for level in range(scale * rng.randint(3, 7))]
    links = [(upper, lower, rng.uniform(100, 220)) for upper, lower in pairwise(landings)]
    for landing in landings[1:]:
        drift = [landing, *(f"{landing}.{stop}" for stop in range(scale * rng.randint(4, 10)))]
        links += [(near, far, rng.uniform(40, 110)) for near, far in pairwise(drift)]
        links += [(stop, f"{stop}x", rng.uniform(25, 90)) for stop in drift[1:] if rng.random() < 0.8]
    names = dict.fromkeys(name for link in links for name in link[:2])
    return Project(
        crossings=tuple(Crossing(name, 50 * number, 0) for number, name in enumerate(names)),
        headings=tuple(Heading(f"H{row}", near, far, length=metres) for row, (near, far, metres) in enumerate(links)),
    )


def _longwall(rng: random.Random, scale: int) -> Project:
    panels, crosscuts = scale * rng.randint(3, 7), scale * rng.randint(2, 6)
    return longwall_panels(
        length=rng.uniform(500, 1000), width=rng.uniform(120, 250), panels=panels, crosscuts=crosscuts
    )


def _rooms(rng: random.Random, scale: int) -> Project:
    """Return a grid with gaps, and headings of uneven length."""
    entries, crosscuts = scale * rng.randint(4, 8), scale * rng.randint(6, 11)
    grid = room_grid(entries=entries, crosscuts=crosscuts, entry_spacing=60, crosscut_spacing=80)
    graph: nx.Graph[str] = nx.Graph()
    graph.add_edges_from((each.source, each.target, {"id": each.id, "weight": rng.random()}) for each in grid.headings)
    needed = {name for _, _, name in nx.minimum_spanning_tree(graph).edges(data="id")}
    kept = [heading for heading in grid.headings if heading.id in needed or rng.random() < 0.6]
    return replace(grid, headings=tuple(replace(heading, length=rng.uniform(50, 130)) for heading in kept))


def _machine_types(rng: random.Random) -> tuple[MachineType, ...]:
    """Return a roadheader and a crew. The roadheader may pay only where a date forces it, or be dearer standing."""
    moving = TransportRates(rng.uniform(50, 200), rng.uniform(40, 200), rng.choice([0, 0, 1.5]))
    roadheader = MachineType("roadheader", rng.uniform(8, 14), rng.uniform(2000, 2800), rng.uniform(1500, 7000), moving)
    return roadheader, MachineType("crew", rng.uniform(3, 5), rng.uniform(1100, 1500), rng.uniform(700, 1700))


def _with_dates(rng: random.Random, project: Project, share: float, rooms: tuple[float, float]) -> Project:
    """Level the mine for dates in a random order, and then set each date at that plan's end of the heading or later."""
    dated = rng.sample([heading.id for heading in project.to_drive], round(share * len(project.to_drive)))
    drives = level(_with_due(project, {name: 1.0 + turn for turn, name in enumerate(dated)})).drives
    room = rng.uniform(*rooms)
    return _with_due(project, {name: drives[name].end * rng.uniform(1.0, room) for name in dated})


def _with_due(project: Project, times: dict[str, float]) -> Project:
    return replace(project, headings=tuple(replace(heading, due=times.get(heading.id)) for heading in project.headings))
