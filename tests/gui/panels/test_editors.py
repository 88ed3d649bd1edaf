from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from mineplanner.model.problems import Item
from tests.gui.events import choose, editor, press, settle, type_into
from tests.gui.panels.samples import open_dialog_of, with_stope
from tests.mines import with_heading


def activate(widget):
    widget.activateWindow()
    QApplication.processEvents()


def visible_keys(form):
    settle(form.window())
    return {key for key, each in form.editors.items() if each.isVisible()}


def test_a_field_is_out_of_sight_until_it_is_used_or_asked_for(inspector, workspace):
    form = inspector.forms["heading"]
    assert visible_keys(form).isdisjoint({"late_cost", "closed_to", "roadway", "uses.Air"})
    choose(form.more, "Cost if late")
    QTest.keyClicks(QApplication.focusWidget(), "5000\r")
    assert workspace.project.targets == {"East": 5000}
    workspace.document.open(with_heading(with_stope(), "North", closed_to=("roadheader",)))
    workspace.select([Item("heading", "North")])
    assert visible_keys(form) & {"late_cost", "closed_to"} == {"closed_to"}


def test_a_new_attribute_gets_its_own_field(inspector, workspace):
    choose(inspector.forms["heading"].more, "New attribute…")
    type_into(open_dialog_of(inspector).name, "level")
    activate(inspector)
    type_into(editor(inspector, "heading:attributes.level"), "100")
    assert workspace.project.heading_by_id["East"].attributes == {"level": "100"}


def test_a_factor_for_each_type_is_typed_in_its_own_field(inspector, workspace):
    editor(inspector, "heading:cost_factor").setFocus()
    press("Alt+Down")
    sheet = QApplication.activePopupWidget()
    type_into(sheet.findChildren(type(inspector.forms["heading"].editors["name"]))[0], "2")
    sheet.close()
    assert workspace.project.heading_by_id["East"].cost_factor == {"roadheader": 2, "drill-and-blast": 1}
