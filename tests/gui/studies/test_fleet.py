from PySide6.QtCore import Qt

from mineplanner.search.options import SearchOptions
from tests.mines import with_heading

LEFT = Qt.MouseButton.LeftButton


TIMEOUT_MS = 120_000


def test_comparing_and_adopting_a_fleet(ui, dialogs, tmp_path):
    dialog = ui.open("fleet")
    ui.type(dialog.spins["drill-and-blast"][0], "1")
    ui.type(dialog.prices["roadheader"].edit, "5000")
    ui.click(dialog.run_button)
    table = dialog.results.tables[0]
    assert table.model().rowCount() == 6
    assert dialog.study.mixes[5].bringing_in == 10_000
    assert dialog.study.mixes[dialog.results.chosen_row()] is dialog.study.cheapest
    dialogs.files.append(tmp_path / "mixes.csv")
    ui.click(dialog.export_button)
    assert len((tmp_path / "mixes.csv").read_text().splitlines()) == 7
    for row, can_adopt in ((0, False), (5, True)):
        ui.qtbot.mouseClick(table.viewport(), LEFT, pos=table.visualRect(table.model().index(row, 0)).center())
        assert dialog.adopt_button.isEnabled() == can_adopt
    project, _ = ui.adopt_and_undo()
    assert [machine.id for machine in project.machines] == ["RH-1", "DB-1", "RH-2", "DB-2"]


def test_an_empty_range_is_refused_and_an_outdated_study_is_not_adopted(ui):
    dialog = ui.open("fleet")
    ui.click(dialog.run_button)
    ui.workspace.document.edit("Lengthen", with_heading(ui.workspace.project, "East", length=300))
    assert (dialog.adopt_button.isEnabled(), "has changed" in dialog.hint.text()) == (False, True)
    ui.type(dialog.spins["roadheader"][0], "5")
    ui.click(dialog.run_button)
    assert "is empty" in dialog.error_note.text()


def test_escape_stops_a_study_and_leaves_the_dialog_open(ui):
    dialog = ui.open("fleet")
    dialog.options = SearchOptions(iterations=10**9)
    ui.qtbot.mouseClick(dialog.run_button, LEFT)
    assert dialog.stop_button.isVisible()
    ui.qtbot.keyClick(dialog, Qt.Key.Key_Escape)
    ui.qtbot.waitUntil(lambda: not dialog.is_running, timeout=TIMEOUT_MS)
    assert (dialog.isVisible(), dialog.run_button.isEnabled()) == (True, True)
