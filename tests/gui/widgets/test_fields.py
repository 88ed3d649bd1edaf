from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QFormLayout, QLineEdit, QWidget

from mineplanner.gui.widgets.fields import NumberField
from mineplanner.model.values import Positive
from tests.gui.events import press, shown


def test_a_field_is_reached_by_its_labels_key_and_is_one_stop_of_tab(qtbot):
    form = QFormLayout(page := QWidget())
    first, field, last = QLineEdit(), NumberField(Positive, "m", 5.0), QLineEdit()
    for label, editor in (("First", first), ("&Length", field), ("Last", last)):
        form.addRow(label, editor)
    shown(qtbot, page)
    first.setFocus()
    QTest.keyClick(first, Qt.Key.Key_L, Qt.KeyboardModifier.AltModifier)
    assert field.edit.hasFocus()
    stops = []
    for key in ("Tab", "Shift+Tab", "Shift+Tab", "Tab"):
        press(key)
        stops.append(QApplication.focusWidget())
    assert stops == [last, field.edit, first, field.edit]
