"""Files of a released version open for ever, and mean the same. A new key raises the version, and adds a sample.

Each sample was written by the release that brought its version.
"""

import json
from pathlib import Path

import msgspec
import pytest

from mineplanner.files.exporting.checked_plan import CheckedPlan
from mineplanner.files.project_file import load_project, project_to_bytes
from mineplanner.files.schedule_file import load_schedule, save_schedule
from mineplanner.files.versions import NEWEST
from mineplanner.model.problems import errors_among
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


def test_version_2_opens_and_its_plans_still_hold():
    project = load_project(SAMPLES / "version-2.mineplan")
    assert errors_among(find_problems(project)) == []
    assert_valid(project, project.plans[0].schedule)
    assert CheckedPlan(project, project.plans[1].schedule).schedule == project.plans[1].schedule


@pytest.mark.parametrize("version", range(1, NEWEST + 1))
def test_a_sample_is_saved_again_as_it_was(version, tmp_path):
    path = SAMPLES / f"version-{version}.mineplan"
    project = load_project(path)
    assert json.loads(project_to_bytes(project)) == json.loads(path.read_bytes())
    schedule = load_schedule(project, path.with_suffix(".json"))
    assert schedule == project.plans[0].schedule
    save_schedule(project, schedule, tmp_path / "plan.json")
    saved = json.loads((tmp_path / "plan.json").read_bytes())
    assert (saved, saved["version"]) == (json.loads(path.with_suffix(".json").read_bytes()), version)


def test_the_sample_of_the_newest_version_holds_every_key():
    used = set()
    json.loads((SAMPLES / f"version-{NEWEST}.mineplan").read_bytes(), object_hook=used.update)
    assert {"setup_cost", "down_until", "route"} < KEYS
    assert KEYS - used == set()
