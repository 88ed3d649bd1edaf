"""Whatever a file holds, the outcome is something that the rest of the program can use, or a message."""

import json
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mineplanner.cli.summary import describe_plan
from mineplanner.files.project_file import project_from_bytes, project_to_bytes
from mineplanner.files.schedule_file import load_schedule, save_schedule
from mineplanner.model.checker import find_faults
from mineplanner.model.problems import InputError
from mineplanner.model.readiness import find_problems
from tests.mines import random_project, tee, tee_schedule

PROJECT = project_to_bytes(random_project(5, most_headings=6))
WORDS = [
    "",
    "H0",
    "X0",
    "T0",
    "M0",
    "A",
    "East",
    "RH-1",
    "drive",
    "transport",
    "mon",
    "2026-01-01",
    "9999-12-31",
    "\ud800",
]
KEYS = [
    "id",
    "due",
    "after",
    "via",
    "machine",
    "rate_factor",
    "transport",
    "start",
    "progress",
    "plans",
    "criterion",
    "at",
]

scalars = st.none() | st.booleans() | st.integers() | st.floats() | st.sampled_from(WORDS)
values = scalars | st.lists(scalars, max_size=3) | st.dictionaries(st.sampled_from(KEYS + WORDS), scalars, max_size=2)
edits = st.lists(st.tuples(st.integers(0, 10_000), st.none() | st.sampled_from(KEYS), values), min_size=1, max_size=3)


def places(data):
    for key in data if isinstance(data, dict) else range(len(data)):
        yield data, key
        if isinstance(data[key], dict | list):
            yield from places(data[key])


def damaged(content, changes):
    """Each change replaces one value, or adds a key beside it."""
    data = json.loads(content)
    every = list(places(data))
    for index, new_key, value in changes:
        owner, key = every[index % len(every)]
        owner[new_key if new_key and isinstance(owner, dict) else key] = value
    return json.dumps(data).encode()


def open_and_use(content):
    with suppress(InputError):
        project = project_from_bytes(content, "fuzzed")
        find_problems(project)
        return project
    return None


@settings(max_examples=400)
@given(edits)
def test_a_project_with_changed_values(changes):
    if project := open_and_use(damaged(PROJECT, changes)):
        assert project_from_bytes(project_to_bytes(project), "saved again") == project


@settings(max_examples=200)
@given(st.integers(0, len(PROJECT)), st.integers(0, 9), st.binary(max_size=6))
def test_a_project_with_changed_bytes(at, length, junk):
    if project := open_and_use(PROJECT[:at] + junk + PROJECT[at + length :]):
        assert project_from_bytes(project_to_bytes(project), "saved again") == project


@pytest.fixture(scope="module")
def plan_file(tmp_path_factory):
    path = tmp_path_factory.mktemp("fuzzing") / "plan.json"
    save_schedule(tee(), tee_schedule(), path)
    return path, path.read_bytes()


@settings(max_examples=300)
@given(edits)
def test_a_schedule_with_changed_values(plan_file, changes):
    path, content = plan_file
    path.write_bytes(damaged(content, changes))
    with suppress(InputError):
        schedule = load_schedule(tee(), path)
        assert find_faults(tee(), schedule) or "Ends" in describe_plan(tee(), schedule)
