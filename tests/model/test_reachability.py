import random

from msgspec.structs import replace

from mineplanner.model.reachability import Reachability
from tests.mines import random_draft, with_heading


def drivable_by_plain_search(project):
    finished = {heading.id for heading in project.headings if heading.driven}

    def can_get_to(machine):
        moves = project.type_of(machine.id).transport
        places = {machine.start} if moves else set(project.open_at_start)
        for _ in project.headings:
            for heading in (project.heading_by_id[name] for name in finished):
                if not moves or places & {heading.source, heading.target}:
                    places |= {heading.source, heading.target}
        return places

    for _ in project.headings:
        for machine in project.machines:
            places = can_get_to(machine)
            for heading in project.to_drive:
                if machine.may_drive(heading) and finished >= set(heading.after) and places & {*heading.starting_ends}:
                    finished.add(heading.id)
    return finished


def test_reach_agrees_with_a_plain_search():
    rng, stuck = random.Random(7), 0
    for _ in range(300):
        project = random_draft(rng, 10, 3)
        project = replace(project, headings=tuple(rng.sample(project.headings, len(project.headings))))
        if rng.random() < 0.5:
            turned = rng.choice(project.headings)
            project = with_heading(project, turned.id, source=turned.target, target=turned.source, one_way=True)
        finished = drivable_by_plain_search(project)
        assert Reachability(project).finished == finished
        stuck += len(finished) < len(project.headings)
    assert stuck > 30
