from tests.files.importing.samples import imported


def test_text_along_a_line_names_it_through_junctions_and_other_text_does_not(dxf):
    def draw(model):
        model.add_line((0, 0), (300, 0))
        model.add_line((300, 0), (600, 0))
        model.add_line((300, 0), (300, 200))
        model.add_line((450, 0), (450, -100))
        model.add_text("Main %%uhaulage", height=3).set_placement((50, 2))
        model.add_text("-312.5 m", height=5).set_placement((200, 2))
        model.add_mtext("{\\fArial;Vent}\\Praise", {"insert": (298, 80), "rotation": 90, "char_height": 3})
        model.add_text("Across", height=3).set_placement((445, -50))

    project = imported(dxf(draw))
    assert [each.name for each in project.headings] == ["Main haulage"] * 3 + ["Vent raise", ""]
    assert [each.roadway for each in project.headings] == ["R1"] * 3 + ["", ""]
