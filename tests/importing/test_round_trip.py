"""The mine exports as tables that import again unchanged."""

import pytest
from msgspec.structs import replace

from mineplanner.files.exporting import export
from mineplanner.model.network import Crossing, Heading
from mineplanner.model.project import Project
from tests.importing.samples import imported, lengths, preview
from tests.mines import random_project, tee, with_heading


def awkward():
    names = ["=1+1", "'=quoted", "007", "7", "a;b", "A;B", " padded ", "-", "巷道 ł", "1,250", "# 3", "[x]", "id"]
    bends = tuple((37_400_000.01 + step / 3, -step / 7, 0.0) for step in range(900))
    headings = [
        Heading(name, "7", name, name=name, length=1.25, after=tuple(names[:at])) for at, name in enumerate(names)
    ]
    project = replace(
        tee(),
        name='Say "so", twice',
        idle_until="last_task",
        crossings=(*tee().crossings, *(Crossing(name, 1.125, -2.375, name=name) for name in names)),
        headings=(*tee().headings, *headings),
    )
    return with_heading(project, "East", via=bends, notes='two\r\nlines, "quoted"\tand _x000D_', due=46031.0)


def half_drawn():
    return Project(crossings=(Crossing("A", 0, 0), Crossing("B", 0, 0)), headings=(Heading("H", "A", "B"),))


def again(project, path):
    export(project, None, path)
    result = preview(path)
    assert result.report.obstacles == []
    return result.project


@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
@pytest.mark.parametrize("make", [awkward, half_drawn, Project, lambda: random_project(3, most_headings=60)])
def test_a_mine_comes_back_unchanged(tmp_path, make, suffix):
    assert again(make(), tmp_path / f"mine.{suffix}") == make()


def test_mines_with_every_rule_come_back_unchanged(tmp_path):
    for seed in range(12):
        assert again(random_project(seed), tmp_path / "mine.csv") == random_project(seed)


def test_a_drawing_comes_back_with_its_ids_names_and_what_is_driven(tmp_path):
    project = with_heading(tee(), "Main", driven=True, name="Przekop główny")
    export(project, None, tmp_path / "mine.dxf")
    back = imported(tmp_path / "mine.dxf")
    assert {(each.id, each.name, each.driven) for each in back.headings} == {
        (each.id, each.name, each.driven) for each in project.headings
    }
    assert lengths(back) == lengths(project)
