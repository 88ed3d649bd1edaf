from PySide6.QtCore import QUrl
from PySide6.QtTest import QTest

from mineplanner.gui.importing.dialog import ImportDialog
from tests.gui.events import press


def test_f1_opens_the_index_and_the_search_finds_words_on_any_page(window):
    press("F1")
    manual = window.help_window
    assert (manual.pages.currentRow(), "Terms" in manual.browser.toPlainText()) == (0, True)
    QTest.keyClicks(manual.search, "ten minutes")
    assert manual.browser.textCursor().selectedText().lower() == "ten minutes"


def test_the_manual_is_a_window_of_its_own_that_closes_with_the_main_one(window):
    press("F1")
    assert (window.help_window.isVisible(), window.help_window.windowHandle().transientParent()) == (True, None)
    window.close()
    assert not window.help_window.isVisible()


def test_a_link_to_a_drawing_opens_the_import_preview(window, qtbot):
    window.show_help("tutorial")
    window.help_window.browser.anchorClicked.emit(QUrl("tutorial.dxf"))
    qtbot.waitUntil(lambda: window.findChild(ImportDialog) is not None)
    window.findChild(ImportDialog).reject()
