from PySide6.QtCore import Qt

from tests.mines import tee, with_heading

LEFT = Qt.MouseButton.LeftButton


def test_replaying_and_adopting_margins(ui):
    project = with_heading(with_heading(tee(), "East", due=60.0), "South", due=37.0)
    dialog = ui.open("risk", project)
    ui.type(dialog.spreads["roadheader"].edit, "200")
    ui.click(dialog.run_button)
    assert (dialog.results.report, "0 to 90" in dialog.spreads["roadheader"].refusal.text()) == (None, True)
    ui.type(dialog.spreads["roadheader"].edit, "10")
    ui.click(dialog.run_button)
    table = dialog.results.tables[0]
    assert table.model().index(0, 0).data() == "South"
    ui.qtbot.mouseClick(table.viewport(), LEFT, pos=table.visualRect(table.model().index(0, 0)).center())
    assert ui.workspace.selection.ids("heading") == ["South"]
    assert not dialog.adopt_button.isEnabled()
    ui.click(dialog.margins_button)
    assert "raises the chance" in dialog.results.notes.text()
    adopted, plan = ui.adopt_and_undo()
    assert (adopted.headings, plan.drives["South"].end < 35) == (project.headings, True)
