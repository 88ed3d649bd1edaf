import pytest

from mineplanner.gui.importing.repair import RepairWindow
from tests.files.importing.samples import geojson, imported, lengths
from tests.gui.importing.import_user import LEFT


@pytest.fixture
def gapped(tmp_path):
    return geojson(
        tmp_path / "m.geojson", [(0, 0), (900, 0)], *([(x, 2 + x / 1000), (x, 200)] for x in (200, 400, 600))
    )


def test_in_the_preview_a_click_zooms_to_a_gap_and_one_more_joins_it(user, gapped):
    dialog = user.open(gapped)
    user.show_repair_tab()
    tree, join = dialog.flaws.tree, dialog.flaws.buttons["join"]
    user.click_row(tree, tree.topLevelItem(0).child(0))
    middle = dialog.picture.place_of(dialog.preview.project.crossing_by_id["X3"]).toPoint()
    assert (middle - dialog.picture.rect().center()).manhattanLength() < 4
    user.qtbot.mouseClick(join, LEFT)
    assert user.settled().flaws.tree.topLevelItem(0).childCount() == 2
    user.qtbot.mouseClick(dialog.undo_button, LEFT)
    assert user.settled().flaws.tree.topLevelItem(0).childCount() == 3
    user.click_row(tree, tree.topLevelItem(0))
    assert join.text() == "Join all"
    user.qtbot.mouseClick(join, LEFT)
    user.settled()
    assert lengths(user.finish()) == [200] * 6 + [300]


def test_in_the_editor_each_repair_is_one_undo_step(user, gapped):
    document = user.window.workspace.document
    document.open(imported(gapped))
    user.window.importing.repair_action.trigger()
    repair = user.window.findChild(RepairWindow)
    tree = repair.flaws.tree
    user.qtbot.waitUntil(lambda: repair.is_up_to_date)
    with user.qtbot.waitSignal(user.window.importing.place_shown) as shown:
        user.click_row(tree, tree.topLevelItem(0).child(0))
    assert shown.args[0] == (200, 2.2, 0)
    user.qtbot.mouseClick(repair.flaws.buttons["join"], LEFT)
    user.qtbot.waitUntil(lambda: tree.topLevelItem(0).childCount() == 2)
    assert (document.undo_stack.undoText(), len(document.project.headings)) == ("Join 1 gap", 5)
    document.undo_stack.undo()
    user.qtbot.waitUntil(lambda: tree.topLevelItem(0).childCount() == 3)


def test_the_first_gap_is_ready_to_join_and_the_preview_keeps_its_form_and_fits_again(user, gapped):
    dialog = user.open(gapped)
    crossing = dialog.preview.project.crossing_by_id["X2"]
    fitted = dialog.picture.place_of(crossing)
    assert dialog.flaws.hint.text().endswith("The gap is 2.2 m wide.")
    user.show_repair_tab()
    for _ in range(3):
        user.qtbot.mouseClick(dialog.flaws.buttons["join"], LEFT)
        user.settled()
    assert [flaw for flaw in dialog.preview.flaws if flaw.kind == "gap"] == []
    assert dialog.choices.editors["close_gaps"].isVisible()
    assert (dialog.picture.place_of(crossing) - fitted).manhattanLength() < 40
