from collections import Counter

import ezdxf
import pytest
from msgspec.structs import replace

from mineplanner.files.exporting import ReportOptions, export
from mineplanner.model.network import line_length
from tests.files.exporting.plans import awkward_tee, star, stoping
from tests.mines import tee, tee_schedule, with_heading


def exported(folder, project, schedule):
    export(project, schedule, folder / "plan.dxf")
    document = ezdxf.readfile(folder / "plan.dxf")
    assert not document.audit().has_errors
    return document


def lines_in(document):
    lines = document.modelspace().query("POLYLINE")
    return {line.get_xdata("MINEPLANNER")[0].value.removeprefix("id="): line for line in lines}


def test_each_machine_has_a_layer_with_its_headings(tmp_path):
    document = exported(tmp_path, tee(), tee_schedule())
    layers = {name: line.dxf.layer for name, line in lines_in(document).items()}
    assert layers == {"Main": "RH-1", "East": "RH-1", "North": "DB-1", "South": "RH-1"}
    assert document.layers.get("RH-1").rgb == (0x00, 0x72, 0xB2)
    assert "5 Jan 2026 – 9 Jan 2026" in [text.dxf.text for text in document.modelspace().query("TEXT")]


def test_lines_keep_their_coordinates_and_run_the_way_they_are_driven(tmp_path):
    far = tuple(replace(each, x=each.x + 37_400_000.01, z=-512.25) for each in tee().crossings)
    project = with_heading(
        replace(tee(), crossings=far), "Main", source="A", target="Shaft", via=((1.5, 2.5, 3.5),), length=50.0
    )
    document = exported(tmp_path, project, tee_schedule())
    assert [tuple(point) for point in lines_in(document)["Main"].points()] == [
        far[0].point,
        (1.5, 2.5, 3.5),
        far[1].point,
    ]
    assert document.units == ezdxf.units.M


def test_machines_whose_names_cad_refuses_get_distinct_layers(tmp_path):
    document = exported(tmp_path, *star(5, ("A/1", "A:1", "a_1", "0", "掘进机")))
    assert [line.dxf.layer for line in lines_in(document).values()] == ["A_1", "A_1 (2)", "a_1 (3)", "0 (2)", "掘进机"]


def test_names_read_as_they_were_typed(tmp_path):
    labels = exported(tmp_path, *awkward_tee()).modelspace().query("TEXT[layer=='Labels']")
    assert [label.dxf.text for label in labels] == [
        "Chodnik żółć $5 & $6 <b>",
        "=东翼运输大巷",
        "two lines ",
        "<r>100%%%%%% ^ J</r>",
    ]


def test_jobs_are_points_and_work_carries_its_attributes(tmp_path):
    document = exported(tmp_path, *stoping())
    (stope,) = document.modelspace().query("POINT[layer=='Jobs']")
    assert tuple(stope.dxf.location) == (50, 80, -30)
    assert {"id=Stope", "start=2 Mar 2026", "attribute:level=L1"} <= {
        tag.value for tag in stope.get_xdata("MINEPLANNER")
    }
    assert "shared=yes" in [tag.value for tag in lines_in(document)["East"].get_xdata("MINEPLANNER")]


def test_each_period_has_a_layer_of_its_stretches_and_one_of_its_faces(tmp_path):
    export(tee(), tee_schedule(), tmp_path / "months.dxf", report=ReportOptions("month"))
    space = ezdxf.readfile(tmp_path / "months.dxf").modelspace()
    metres = Counter()
    for line in space.query("POLYLINE"):
        metres[line.dxf.layer] += line_length(map(tuple, line.points()))
    assert metres == {"2026-01": pytest.approx(260), "2026-02": pytest.approx(170)}
    faces = [tuple(point.dxf.location) for point in space.query("POINT[layer=='2026-01 faces']")]
    assert faces == [(200, 0, 0), (50, 60, 0)]


def test_the_mine_alone_parts_what_is_driven_from_what_is_not(tmp_path):
    lines = lines_in(exported(tmp_path, with_heading(tee(), "Main", driven=True), None))
    assert [line.dxf.layer for line in lines.values()] == ["Driven", "Headings", "Headings", "Headings"]
