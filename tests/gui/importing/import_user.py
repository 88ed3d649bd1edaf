"""Works the import preview as a user does."""

from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QTabBar

from mineplanner.gui.importing.dialog import ImportDialog
from mineplanner.gui.importing.import_actions import ImportActions

LEFT = Qt.MouseButton.LeftButton


class ImportUser:
    """Works the preview with the mouse and the keys."""

    def __init__(self, qtbot, window, dialogs):
        self.qtbot, self.window, self.dialogs = qtbot, window, dialogs

    def open(self, *paths, wait=True):
        self.dialogs.files = list(paths)
        self.window.findChild(ImportActions).action.trigger()
        self.dialog = self.window.findChildren(ImportDialog)[-1]
        return self.settled() if wait else self.dialog

    def settled(self):
        self.qtbot.waitUntil(lambda: self.dialog.preview is not None, timeout=20_000)
        return self.dialog

    def pick(self, editor, text):
        editor.setFocus()
        self.qtbot.keyClicks(editor, text)
        self.settled()

    def type(self, option, text):
        line = self.dialog.choices.editors[option].edit
        line.selectAll()
        self.qtbot.keyClicks(line, text)
        self.qtbot.keyClick(line, Qt.Key.Key_Return)
        self.settled()

    def tick(self, option):
        self.qtbot.mouseClick(self.dialog.choices.editors[option], LEFT, pos=QPoint(8, 8))
        self.settled()

    def click_row(self, tree, item):
        self.qtbot.mouseClick(tree.viewport(), LEFT, pos=tree.visualItemRect(item).center())

    def show_repair_tab(self):
        bar = self.dialog.flaws.parent().parent().findChild(QTabBar)
        self.qtbot.mouseClick(bar, LEFT, pos=bar.tabRect(1).center())

    def finish(self):
        self.qtbot.mouseClick(self.dialog.import_button, LEFT)
        return self.window.workspace.project

    @property
    def notes(self):
        return "\n".join(self.dialog.notes.item(row).text() for row in range(self.dialog.notes.count()))
