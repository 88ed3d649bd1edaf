import pytest

from tests.files.importing.samples import drawing, imported, lengths, notes_text, preview


def layered(model):
    model.doc.layers.add("Contours").off()
    model.add_line((0, 0), (100, 0), {"layer": "Gotowe"})
    model.add_line((100, 0), (300, 0), {"layer": "Przekopy łączące"})
    model.add_line((0, 50), (70, 50), {"layer": "Contours"})
    model.add_text("Shaft 1")
    model.add_circle((0, 0), 4)
    model.doc.paperspace().add_line((0, 0), (297, 0))


@pytest.mark.parametrize("version", ["R12", "R2010"])
def test_hidden_layers_and_what_is_no_line_are_skipped_and_named(dxf, version):
    result = preview(dxf(layered, version=version))
    assert lengths(result.project) == [100, 200]
    assert [layer.name for layer in result.report.layers if layer.chosen] == ["Gotowe", "Przekopy łączące"]
    assert "1 line on layers hidden in CAD: 'Contours'" in notes_text(result, "skipped")
    assert "1 × TEXT, 1 × CIRCLE" in notes_text(result, "skipped")


def test_layers_are_chosen_and_marked_as_driven(dxf):
    path = dxf(layered)
    assert lengths(imported(path, layers=("contours",))) == [70]
    project = imported(path, driven_layers=("Gotowe",))
    assert [project.lengths[heading.id] for heading in project.to_drive] == [200]
    assert "did you mean 'Gotowe'" in notes_text(preview(path, layers=("Gotowa",)), "error")


def test_a_plan_too_busy_to_join_lists_its_layers(dxf):
    def draw(model):
        model.doc.blocks.new("Rule").add_line((0, 0), (1000, 0))
        for turn, corner in ((0, (0, 1)), (90, (999, 0))):
            model.add_blockref("Rule", corner, {"layer": "Grid", "rotation": turn}).grid((400, 1), (2.4, 0))
        model.add_line((0, -50), (500, -50), {"layer": "Centre"})

    assert "(--layer) from 'Grid' (800 lines, 800,000 m), 'Centre' (1 line, 500 m)" in notes_text(
        preview(dxf(draw)), "error"
    )


@pytest.mark.parametrize(
    ("layer", "is_doubted"),
    [("Frame", True), ("SURVEY_GRID_100", True), ("TitleBlock", True), ("Boundary drives", False), ("Ramps", False)],
)
def test_a_layer_that_is_named_as_no_roadway_stays_a_warning_unless_it_is_chosen(tmp_path, layer, is_doubted):
    def draw(model):
        model.add_line((0, 0), (500, 0), dxfattribs={"layer": "Drives"})
        model.add_line((100, -50), (100, 250), dxfattribs={"layer": layer})

    path = drawing(tmp_path / "m.dxf", draw)
    warnings = imported(path).provenance.warnings
    assert [each.text.startswith(f"300 m of lines on '{layer}'") for each in warnings] == [True] * is_doubted
    assert imported(path, layers=("Drives", layer)).provenance.warnings == ()
