"""The manual is true: its commands and code run, and its links lead somewhere."""

import inspect
import re
import shlex
import shutil

import pytest

import mineplanner as mp
from mineplanner import bundled
from mineplanner.cli.main import COMMANDS
from mineplanner.files.project_file import project_from_bytes
from tests.files.test_released_format import KEYS
from tests.mines import ROOT

PAGES = [ROOT / "README.md", *sorted(bundled.docs_path().glob("*.md"))]


def text_of(page):
    return page.read_text(encoding="utf-8")


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", text_of(page), re.MULTILINE | re.DOTALL)


def commands(page):
    lines = "".join(blocks(page, "sh")).replace("\\\n", " ").splitlines()
    words = (shlex.split(line, comments=True) for line in lines if line.startswith("mineplanner "))
    return [each[1:] for each in words if len(each) > 1 and each[1] in COMMANDS]


def pages_with(find):
    return pytest.mark.parametrize("page", [page for page in PAGES if find(page)], ids=lambda page: page.name)


@pytest.fixture
def scratch(tmp_path, monkeypatch):
    """The folder that the pages assume: it holds `mine.mineplan`, and `plan.json`, a plan of it."""
    monkeypatch.chdir(tmp_path)
    project = mp.load(shutil.copy(bundled.examples()[0].path, "mine.mineplan"))
    mp.export(project, mp.solve(project, iterations=40, workers=1), "plan.json")


@pages_with(commands)
def test_commands_run(page, scratch, command):
    for words in commands(page):
        # A page may ask for a long search; here a short one shows as well that its flags are right.
        searches = "--iterations" in command(words[0], "--help")[1]
        status, _, errors = command(*words, *(["--iterations=20"] if searches else []))
        assert status in (0, 3), (words, errors)


@pages_with(lambda page: blocks(page, "python"))
def test_code_runs(page, scratch):
    exec(compile("".join(blocks(page, "python")), page.name, "exec"), {})


def test_the_sample_project_can_be_met_on_time():
    (sample,) = blocks(bundled.docs_path() / "model.md", "json")
    assert mp.solve(project_from_bytes(sample.encode(), "model.md"), method="greedy").admissible


def test_every_key_of_the_files_is_described():
    described = set(re.findall(r"`(\w+)`", text_of(bundled.docs_path() / "model.md")))
    assert KEYS - described == set()


def test_every_function_of_the_api_is_described():
    functions = {name for name in mp.__all__ if inspect.isfunction(getattr(mp, name))}
    assert "solve" in functions
    assert functions - set(re.findall(r"(?:`|mp\.)(\w+)", text_of(bundled.docs_path() / "python.md"))) == set()


@pytest.mark.parametrize("name", COMMANDS)
def test_every_command_has_an_example(name):
    assert name in [words[0] for words in commands(bundled.docs_path() / "command-line.md")]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", text_of(page)):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            titles = re.findall(r"^#+ (.*)", text_of(path), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", title).lower().replace(" ", "-") for title in titles]


def test_the_index_lists_every_page():
    index = bundled.docs_path() / "README.md"
    assert [page.name for page in PAGES[1:] if page != index and f"({page.name}" not in text_of(index)] == []


def test_every_picture_is_shown():
    shown = set(re.findall(r"images/([\w-]+\.png)", "".join(map(text_of, PAGES))))
    assert shown == {picture.name for picture in (bundled.docs_path() / "images").iterdir()}
