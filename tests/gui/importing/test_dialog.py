import datetime as dt

from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QDialogButtonBox

from tests.files.importing.samples import CROSSINGS, HEADINGS, TEE, drawing, geojson, lengths, walls, written
from tests.gui.importing.import_user import LEFT
from tests.mines import tee


def test_tables_are_previewed_an_access_is_clicked_and_a_new_project_opens(user, tmp_path):
    dialog = user.open(written(tmp_path / "mine.csv", HEADINGS), written(tmp_path / "nodes.csv", CROSSINGS))
    assert dialog.headline.text() == "4 crossings, 3 headings, 330 m"
    assert "Guessed: the access is 'Shaft'" in user.notes
    place = dialog.picture.place_of(dialog.preview.project.crossing_by_id["C"])
    user.qtbot.mouseClick(dialog.picture, LEFT, pos=place.toPoint())
    user.settled()
    project = user.finish()
    assert (project.name, project.open_at_start, project.machines[0].start) == ("mine", {"C"}, "C")


def test_layers_and_the_unit_are_corrected(user, tmp_path):
    def draw(model):
        model.add_line((0, 0), (500, 0), {"layer": "Drifts"})
        model.add_line((0, 90), (70, 90), {"layer": "Roads"})

    dialog = user.open(drawing(tmp_path / "mine.dxf", draw, units=4))
    assert "the mine is only 0.5 m across" in user.notes
    user.pick(dialog.choices.editors["units"], "Me")
    tree = dialog.layers.tree
    row = tree.visualItemRect(tree.topLevelItem(1))
    user.qtbot.mouseClick(tree.viewport(), LEFT, pos=QPoint(row.left() + 10, row.center().y()))
    user.settled()
    assert lengths(user.finish()) == [500]


def test_nothing_is_imported_until_every_question_is_answered(user, tmp_path):
    dialog = user.open(written(tmp_path / "mine.csv", "Alpha,to,length,due\nA,B,50,03/04/2026\nB,C,9,31/02/2026\n"))
    for answer in (
        lambda: user.pick(dialog.sheets.fields["from"], "A"),
        lambda: user.pick(dialog.choices.editors["date_order"], "D"),
        lambda: user.type("start", "2026-01-05"),
        lambda: user.pick(dialog.choices.editors["bad_rows"], "L"),
    ):
        assert not dialog.import_button.isEnabled()
        answer()
    assert "Skipped: mine.csv, row 3: 'due' is '31/02/2026'" in user.notes
    project = user.finish()
    assert (project.calendar.start, project.headings[0].due) == (dt.date(2026, 1, 5), dt.date(2026, 4, 3))


def test_a_table_of_due_dates_merges_as_one_undo_step(user, tmp_path):
    document = user.window.workspace.document
    document.open(tee())
    assert user.open(written(tmp_path / "dates.csv", "id,due\nMain,7\nEast,40\n")).import_button.text() == "&Merge"
    assert [heading.due for heading in user.finish().headings] == [7, 40, 30, 40]
    assert document.undo_stack.undoText() == "Import"
    document.undo_stack.undo()
    assert document.project.headings == tee().headings


def test_a_bad_file_is_explained_and_read_again_once_mended(user, tmp_path):
    path = written(tmp_path / "mine.csv", "")
    dialog = user.open(path)
    assert "mine.csv: is empty" in user.notes
    assert not dialog.import_button.isEnabled()
    written(path, "from,to,length\nA,B,50\n")
    user.qtbot.mouseClick(dialog.reread_button, LEFT)
    assert user.settled().import_button.isEnabled()


def test_cancelling_while_it_reads_changes_nothing(user, tmp_path):
    before = user.window.workspace.project
    lines = "".join(f"0\nLINE\n10\n{x}\n20\n0\n11\n{x + 1}\n21\n0\n" for x in range(50_000))
    dialog = user.open(written(tmp_path / "a.dxf", f"0\nSECTION\n2\nENTITIES\n{lines}0\nENDSEC\n0\nEOF\n"), wait=False)
    assert dialog.progress.isVisible()
    user.qtbot.mouseClick(dialog.findChild(QDialogButtonBox).button(QDialogButtonBox.StandardButton.Cancel), LEFT)
    assert (dialog.preview, user.window.workspace.project) == (None, before)


def test_a_second_file_is_added_and_a_new_project_gets_a_calendar(user, tmp_path):
    dialog = user.open(written(tmp_path / "mine.csv", HEADINGS))
    assert not dialog.import_button.isEnabled()
    user.dialogs.files = [written(tmp_path / "nodes.csv", CROSSINGS)]
    user.qtbot.mouseClick(dialog.add_button, LEFT)
    assert user.settled().windowTitle() == "Import mine.csv and 1 more"
    project = user.finish()
    assert (lengths(project), project.calendar.start) == ([50, 80, 200], dt.date.today())


def test_walls_are_offered_and_a_layer_is_given_a_height(user, tmp_path):
    dialog = user.open(drawing(tmp_path / "mine.dxf", walls(*TEE)))
    assert dialog.choices.editors["walls"].font().bold()
    user.tick("walls")
    user.click_row(dialog.layers.tree, dialog.layers.tree.topLevelItem(0))
    user.qtbot.keyClicks(dialog.layers.height_field.edit, "-350")
    user.qtbot.keyClick(dialog.layers.height_field.edit, Qt.Key.Key_Return)
    user.settled()
    project = user.finish()
    assert (lengths(project, 0), {each.z for each in project.crossings}) == ([200, 200, 200], {-350})


def test_a_revised_design_is_one_undo_step_and_keeps_the_dates(user, tmp_path):
    document = user.window.workspace.document
    document.open(tee())
    lines = [tee().line(each) for each in tee().headings]
    dialog = user.open(geojson(tmp_path / "m.geojson", *lines, [(150, 0), (150, 70)]))
    user.pick(dialog.choices.editors["target"], "A r")
    assert "Revised: 1 heading new, 70 m" in user.notes
    assert [each.due for each in user.finish().headings] == [*(each.due for each in tee().headings), 25, None]
    assert document.undo_stack.undoText() == "Revise the design"


def test_units_and_working_time_are_answered_in_the_preview(user, tmp_path):
    headings = written(tmp_path / "mine.csv", "id,from,to,length\nH1,Shaft,A,500\n")
    fleet = written(tmp_path / "fleet.csv", "type,advance rate,drive cost,idle cost ($/h)\nCM,300,2500,200\n")
    dialog = user.open(headings, fleet)
    assert not dialog.import_button.isEnabled()
    user.type("hours_per_day", "20")
    assert "no machine drives 300 m a day" in user.notes
    user.pick(dialog.choices.keyed_editors["column_units", "advance rate"], "m/y")
    user.pick(dialog.choices.editors["workdays"], "Monday")
    project = user.finish()
    (kind,) = project.machine_types
    assert (round(kind.drive_rate, 2), kind.idle_cost, project.currency) == (0.96, 4000, "$")
    assert (project.calendar.start, len(project.calendar.workdays)) == (dt.date.today(), 6)
