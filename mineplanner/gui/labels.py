"""Text on screen. Users' text stays text, whatever markup it may look like."""

import html

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import QLabel, QWidget

from mineplanner.gui.theme import colours


def plain(text: str) -> str:
    """For tooltips and message boxes, which guess whether their text is HTML."""
    if "<" not in text and "&lt;" not in text:
        return text
    return f"<p style='white-space: pre-wrap'>{html.escape(text)}</p>"


def menu_text(text: str) -> str:
    """For menus, buttons and tabs, where an ampersand marks a key."""
    return text.replace("&", "&&")


class Note(QLabel):
    """Wrapped plain text in one of the theme's colours, named as in `Colours`."""

    def __init__(self, text: str = "", role: str = "muted", parent: QWidget | None = None) -> None:
        super().__init__(text, parent)
        self._role = role
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setWordWrap(True)
        self.setForegroundRole(QPalette.ColorRole.WindowText)
        self._recolour()

    def say(self, text: str) -> None:
        """Shows the text, or takes no room where there is none."""
        self.setText(text)
        self.setVisible(bool(text))

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange:
            self._recolour()
        super().changeEvent(event)

    def _recolour(self) -> None:
        colour = QColor(getattr(colours(), self._role))
        if self.palette().color(QPalette.ColorGroup.Active, QPalette.ColorRole.WindowText) != colour:
            palette = QPalette()
            palette.setColor(QPalette.ColorRole.WindowText, colour)
            self.setPalette(palette)


def empty_note(text: str) -> Note:
    """What an empty view shows: what to do next."""
    note = Note(text)
    note.setAlignment(Qt.AlignmentFlag.AlignCenter)
    note.setMargin(12)
    return note


def title_label(text: str = "", scale: float = 1.0) -> QLabel:
    label = QLabel(text)
    label.setTextFormat(Qt.TextFormat.PlainText)
    font = label.font()
    font.setBold(True)
    font.setPointSizeF(font.pointSizeF() * scale)
    label.setFont(font)
    return label
