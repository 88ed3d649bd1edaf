"""Files of a released version open for ever, and mean the same. A new key raises the version, and adds a sample."""

import json
from pathlib import Path

import msgspec

from mineplanner.files.project_file import load_project, project_from_bytes, project_to_bytes
from mineplanner.files.versions import NEWEST
from mineplanner.model.project import Project
from mineplanner.model.readiness import find_problems
from tests.mines import assert_valid

SAMPLES = Path(__file__).with_name("samples")


def declared_keys(kind):
    """Every key that a type allows, at any depth."""
    for field in getattr(kind, "fields", ()):
        yield field.encode_name
        yield from declared_keys(field.type)
    inner = (getattr(kind, name, None) for name in ("type", "item_type", "value_type"))
    for part in filter(None, (*getattr(kind, "types", ()), *inner)):
        yield from declared_keys(part)


KEYS = set(declared_keys(msgspec.inspect.type_info(Project)))


def test_version_1_opens_and_its_hand_worked_plan_still_holds():
    project = load_project(SAMPLES / "version-1.mineplan")
    assert find_problems(project) == []
    assert (project.lengths, project.due_times) == ({"Old": 40, "East": 100, "North": 48}, {"East": 24, "North": 40})
    assert_valid(project, project.plans[0].schedule)
    assert project_from_bytes(project_to_bytes(project), "saved again") == project


def test_the_sample_of_the_newest_version_holds_every_key():
    used = set()
    json.loads((SAMPLES / f"version-{NEWEST}.mineplan").read_bytes(), object_hook=used.update)
    assert {"setup_cost", "down_until", "route"} < KEYS
    assert KEYS - used == set()
