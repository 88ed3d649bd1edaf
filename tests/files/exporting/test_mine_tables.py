"""The mine exports as tables that import again unchanged."""

import datetime as dt
import json

import pytest
from msgspec.structs import replace

from mineplanner.files.exporting import export, mine_tables
from mineplanner.files.importing.tables.schema import TABLE_FIELDS
from mineplanner.model.fleet import Downtime, Machine, MachineType, Sharing
from mineplanner.model.jobs import CapacityChange, Job, Resource
from mineplanner.model.network import Crossing, Heading
from mineplanner.model.project import ImportDoubt, Project, Provenance
from tests.files.exporting.reading import workbook_of
from tests.files.importing.samples import imported, lengths, preview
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


def every_key():
    names = ["length", "due", "Level", "level", " two  spaces", "", "=1", "m", "line\nbreak", "(x)"]
    crew, day = MachineType("jumbo", 5, 900, 50, sharing=Sharing(3, 2.5), max_gradient=14.3), dt.date(2026, 3, 4)
    project = replace(
        tee(),
        jobs=(Job("Stope+2", 12.2027, at="B", after=("East",), lags={"East": 28}, due=2028, late_cost=0), Job("0", 0)),
        resources=(Resource("air", "m³/s", 120, changes=(CapacityChange(day), CapacityChange(9, 0))), Resource("-")),
        machine_types=(*tee().machine_types, crew),
        machines=(Machine("J", "jumbo", available_until=day, downtime=(Downtime(3, 5), Downtime(day, day)) * 2),),
        discount_rate=8,
        provenance=Provenance(crs="EPSG:2177", warnings=(ImportDoubt("walls", "in pairs"),)),
    )
    project = with_heading(project, "Main", roadway="Main", uses={"air": 30, "-": 0}, closed_to=("jumbo",))
    project = with_heading(project, "North", after=("Stope+2", "Main"), lags={"Main": 0}, attributes={"Level": " "})
    return with_heading(project, "East", roadway="Main", attributes={name: f"007 {name}" for name in names})


def half_drawn():
    return Project(crossings=(Crossing("A", 0, 0), Crossing("B", 0, 0)), headings=(Heading("H", "A", "B"),))


def again(project, path):
    export(project, None, path)
    result = preview(path)
    assert result.report.obstacles == []
    return result.project


@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
@pytest.mark.parametrize("make", [awkward, every_key, half_drawn, Project, lambda: random_project(3, most_headings=60)])
def test_a_mine_comes_back_unchanged(tmp_path, make, suffix):
    assert again(make(), tmp_path / f"mine.{suffix}") == make()


def test_a_list_too_long_for_one_cell_comes_back(tmp_path, monkeypatch):
    monkeypatch.setattr(mine_tables, "MAX_CELL_LENGTH", 23)
    for project in (every_key(), with_heading(tee(), "East", after=("Main", "North", "South"), via=((1, 2, 3),) * 4)):
        assert again(project, tmp_path / "mine.csv") == project


def test_mines_with_every_rule_come_back_unchanged(tmp_path):
    for seed in range(40):
        project = random_project(seed, format_2=seed > 9)
        assert again(project, tmp_path / "mine.csv") == project


@pytest.mark.parametrize("record", [Heading, Crossing, Job, Resource, Machine, MachineType])
def test_every_key_of_an_item_has_a_column(record):
    kind = {MachineType: "machine_types"}.get(record, f"{record.__name__.lower()}s")
    columns = {*TABLE_FIELDS[kind], *(key.partition("_")[0] for key in TABLE_FIELDS[kind]), "downtime"}
    assert set(record.__struct_encode_fields__) <= columns


def test_a_drawing_comes_back_with_its_ids_names_and_what_is_driven(tmp_path):
    project = with_heading(tee(), "Main", driven=True, name="Przekop główny")
    export(project, None, tmp_path / "mine.dxf")
    back = imported(tmp_path / "mine.dxf")
    assert {(each.id, each.name, each.driven) for each in back.headings} == {
        (each.id, each.name, each.driven) for each in project.headings
    }
    assert lengths(back) == lengths(project)


def test_a_line_too_long_for_a_cell_goes_on_in_further_columns(tmp_path):
    bends = tuple((37_400_000 + n / 7, n / 3, -n / 9) for n in range(900))
    row = workbook_of(tmp_path, with_heading(tee(), "Main", via=bends), None)["Headings"][0]
    assert tuple(map(tuple, json.loads(row["via"] + row["via_2"]))) == bends
