import codecs
import json
import math
import sys

import numpy as np
import pytest
from msgspec.structs import replace

from mineplanner.files.project_file import load_project, project_from_bytes, project_to_bytes, save_project, validated
from mineplanner.model.network import Crossing
from mineplanner.model.problems import InputError
from mineplanner.model.project import Project
from tests.mines import random_project, tee, with_heading


def edited(*changes):
    """The tee's file, with each value put at its path of keys; `...` deletes."""
    data = json.loads(project_to_bytes(tee()))
    for *path, key, value in changes:
        place = data
        for step in path:
            place = place[step]
        place[key] = value
        if value is ...:
            del place[key]
    return json.dumps(data).encode()


def refusal(content):
    with pytest.raises(InputError) as caught:
        project_from_bytes(content, "mine.mineplan")
    assert all(line.startswith("mine.mineplan: ") for line in str(caught.value).splitlines())
    return str(caught.value)


EAST = ("headings", 1)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ((*EAST, "lenght", 5), "heading 'East': unknown key 'lenght'; did you mean 'length'?"),
        (("Headings", []), "unknown key 'Headings'; did you mean 'headings'?"),
        (("calendar", "holiday", []), "'calendar': unknown key 'holiday'; did you mean 'holidays'?"),
        (("machine_types", 0, "transport", "sped", 1), "type 'roadheader', 'transport': unknown key 'sped'"),
        (("criterion", {"weights": {"keep_bussy": 2}}), "unknown weight 'keep_bussy'; did you mean 'keep_busy'?"),
        ((*EAST, "to", ...), "heading 'East': 'to' is missing"),
        ((*EAST, "id", 7), "heading number 2: 'id' must be text"),
        ((*EAST, "id", "Main"), "heading 'Main': duplicate id"),
        (("crossings", 2, "id", "A"), "crossing 'A': duplicate id"),
        (("machines", 1, "id", "RH-1"), "machine 'RH-1': duplicate id"),
        (("machine_types", 1, "id", "roadheader"), "machine type 'roadheader': duplicate id"),
        ((*EAST, "from", "shaft"), "heading 'East': 'from' names an unknown crossing, 'shaft'; did you mean 'Shaft'?"),
        ((*EAST, "after", ["West"]), "heading 'East': 'after' names an unknown heading, 'West'"),
        ((*EAST, "machine", "RH-2"), "heading 'East': 'machine' names an unknown machine, 'RH-2'"),
        ((*EAST, "machine_types", ["tbm"]), "'machine_types' names an unknown machine type, 'tbm'"),
        ((*EAST, "rate_factor", {"tbm": 2}), "'rate_factor' names an unknown machine type, 'tbm'"),
        (("machines", 0, "type", "tbm"), "machine 'RH-1': 'type' names an unknown machine type"),
        (("machines", 0, "start", "Adit"), "machine 'RH-1': 'start' names an unknown crossing"),
        ((*EAST, "length", 0), "heading 'East': 'length' must be a number above 0"),
        ((*EAST, "length", "12,5"), 'not "12,5"'),
        ((*EAST, "length", True), "'length' must be a number above 0"),
        ((*EAST, "length", 10**400), "'length' must be a number above 0"),
        ((*EAST, "due", -1), "heading 'East': 'due' must be a number of working days"),
        ((*EAST, "due", math.inf), "not Infinity"),
        ((*EAST, "cost_factor", {"roadheader": 0}), "'cost_factor' for 'roadheader' must be a number above 0"),
        ((*EAST, "via", [[1, 2]]), "entry 1 of 'via' must be a list of 3 numbers"),
        ((*EAST, "one_way", "yes"), "'one_way' must be true or false"),
        (("crossings", 1, "x", math.nan), "crossing 'A': 'x' must be a number"),
        (("machine_types", 0, "idle_cost", -1), "machine type 'roadheader': 'idle_cost' must be a number, 0 or more"),
        ((*EAST, "due", "2026-02-30"), 'a date that exists, written YYYY-MM-DD, not "2026-02-30"'),
        ((*EAST, "due", "2926-02-03"), "heading 'East': 'due' is 2926-02-03, more than 150 years"),
        (("calendar", "workdays", []), "calendar: 'workdays' is empty"),
        (("calendar", "workdays", ["monday"]), "must be one of 'mon', 'tue'"),
        (("idle_until", "end"), "'idle_until' must be one of"),
        (("headings", {}), "'headings' must be a list"),
        (("format", "mineplanner-schedule"), "is not a mineplanner file (its 'format' is \"mineplanner-schedule\")"),
        (("version", 99), "is of version 99, from a later release"),
        (("version", "1"), "'version' must be a whole number"),
        (("version", math.inf), "'version' must be a whole number"),
        (("headings", [{}] * 10_001), "10,001 headings are more than the limit of 10,000"),
        (("machines", [{}] * 201), "201 machines are more than the limit of 200"),
    ],
    ids=lambda part: part if isinstance(part, str) else "",
)
def test_bad_input_is_named_with_its_item_and_cause(change, message):
    assert message in refusal(edited(change))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b'{\n"format": "mineplanner",\n"version": 1\n"name": ""}', "is not valid JSON: line 4"),
        (b" \n", "is empty"),
        (b"[1]", "is not a mineplanner file"),
        ('{\n"name": "Kivijärvi"}'.encode("cp1252"), "line 2 is not text in UTF-8"),
        (b'{"id": "H1", "due": 1, "due": 2}', "the key 'due' is given more than once in 'H1'"),
        (b'{"name": "\\uD800"}', "half of a character"),
        (b"[" * 200_000, "is nested too deeply"),
        (b"1" * 5000, "thousands of digits"),
        (b"[" + b"0," * 6_000_001, "more than the limit"),
    ],
    ids=lambda part: part if isinstance(part, str) else "",
)
def test_broken_text(content, message):
    assert message in refusal(content)


def test_nesting_just_short_of_what_the_parser_takes_is_refused_too():
    for depth in range(sys.getrecursionlimit() - 200, sys.getrecursionlimit(), 3):
        content = edited((*EAST, "via", "nest")).replace(b'"nest"', b"[" * depth + b"]" * depth)
        assert any(words in refusal(content) for words in ("nested too deeply", "'via' must be"))


def test_a_date_needs_a_calendar():
    message = refusal(edited(("calendar", None), (*EAST, "due", "2026-03-02")))
    assert "heading 'East': 'due' is the date 2026-03-02, but the project has no calendar" in message


def test_all_problems_come_at_once_and_none_is_invented():
    content = edited(
        ("calendar", "start", "2026-13-01"),
        ("crossings", 1, "x", "far"),
        ("headings", 0, "from", ...),
        (*EAST, "lenght", 5),
        (*EAST, "due", "2926-03-02"),
        ("headings", 2, "to", "Nowhere"),
        ("headings", 3, "id", "North"),
        ("machines", 1, 5),
    )
    lines = refusal(content).splitlines()
    expected = ["'start'", "'x'", "'from' is missing", "'lenght'", "entry 2 of 'machines'", "duplicate", "'Nowhere'"]
    assert len(lines) == len(expected)
    assert all(words in line for words, line in zip(expected, lines, strict=True))


def test_thousands_of_problems_are_cut_short():
    lines = refusal(edited((*EAST, "after", [f"H{number}" for number in range(5000)]))).splitlines()
    assert len(lines) == 51
    assert lines[-1].endswith("more problems")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_byte_order_marks_and_wide_encodings_are_not_bad_input(encoding):
    project = replace(tee(), name="Ściana 红沙岗 ⛏")
    text = project_to_bytes(project).decode().replace("\n", "\r\n")
    assert project_from_bytes(codecs.encode(text, encoding), "") == project


def test_null_is_the_same_as_absent():
    keys = ["length", "via", "after", "one_way", "rate_factor", "machine_types", "machine", "not_before"]
    assert project_from_bytes(edited(*((*EAST, key, None) for key in keys), ("idle_until", None)), "") == tee()


@pytest.mark.parametrize("project", [Project(), tee(), *map(random_project, range(12))], ids=lambda _: "")
def test_what_is_saved_opens_the_same(project, tmp_path):
    save_project(project, tmp_path / "mine.mineplan")
    assert load_project(tmp_path / "mine.mineplan") == project
    assert {"crossings", "headings", "machine_types", "machines"} <= json.loads(project_to_bytes(project)).keys()


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"length": math.nan}, "heading 'East': 'length'"),
        ({"target": "Nowhere"}, "'Nowhere'"),
        ({"length": object()}, "heading 'East': 'length'"),
        ({"name": "\udce4"}, "half of a character"),
    ],
)
def test_a_project_that_would_not_open_again_is_not_saved(changes, message, tmp_path):
    path = tmp_path / "mine.mineplan"
    save_project(tee(), path)
    with pytest.raises(InputError, match=message):
        save_project(with_heading(tee(), "East", **changes), path)
    assert load_project(path) == tee()


def test_a_project_built_from_lists_and_numpy_values_becomes_a_plain_one():
    project = validated(Project(crossings=[Crossing("A", np.float64(1.5), np.int32(2), access=np.True_)]))
    assert project.crossings == (Crossing("A", 1.5, 2.0, access=True),)


def test_escapes_of_whole_characters_are_text():
    assert project_from_bytes(edited(("name", "🪨 C:\\ud800")), "").name == "🪨 C:\\ud800"


def test_a_fault_far_down_a_list_keeps_its_number():
    assert "entry 2501 of 'after'" in refusal(edited((*EAST, "after", ["Main"] * 2500 + [0])))


def test_a_project_past_the_readers_limit_is_not_saved(tmp_path):
    with pytest.raises(InputError, match="too large to open again"):
        save_project(replace(tee(), name="," * 6_000_001), tmp_path / "mine.mineplan")
