from PySide6.QtTest import QTest
from PySide6.QtWidgets import QWidget

from tests.gui.hands import press


def test_help_reads_and_searches_the_manual(window):
    press("F1")
    manual = window.findChild(QWidget, "help")
    assert "Shortcuts" in manual.browser.toPlainText()
    QTest.keyClicks(manual.search, "ten minutes")
    assert manual.browser.textCursor().selectedText().lower() == "ten minutes"
