"""Text on screen. Users' text stays text, whatever markup it may look like."""

import html

from PySide6.QtCore import QEvent, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QPaintEvent, QPalette
from PySide6.QtWidgets import QLabel, QWidget

from mineplanner.gui.theme import colours
from mineplanner.gui.widgets.painting import painter_on

MOST_SQUEEZE = 0.82


def escape_markup(text: str) -> str:
    """For tooltips and message boxes, which guess whether their text is HTML."""
    if "<" not in text and "&lt;" not in text:
        return text
    return f"<p style='white-space: pre-wrap'>{html.escape(text)}</p>"


def escape_mnemonics(text: str) -> str:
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

    def show_text(self, text: str) -> None:
        """Shows the text, or takes no room where there is none."""
        self.setText(text)
        self.setVisible(bool(text))

    say = show_text  # SHIM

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


def placeholder_note(text: str) -> Note:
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


class ElidedLabel(QLabel):
    """Plain text that is squeezed, and then cut short, rather than widen the window. Its tooltip has it in full.

    One that `is_optional` is left out whole where it does not fit. An empty one hides, unless it `keeps_room`.
    """

    def __init__(
        self,
        name: str,
        *,
        scale: float = 1.0,
        bold: bool = False,
        may_shrink: bool = True,
        is_optional: bool = False,
        keeps_room: bool = False,
    ) -> None:
        super().__init__()
        self.setObjectName(name)
        self.setTextFormat(Qt.TextFormat.PlainText)
        self._said: tuple[str, str, str] | None = None
        self._role = "text"
        self._may_shrink, self._is_optional, self._keeps_room = may_shrink, is_optional, keeps_room
        if bold or scale != 1:
            font = self.font()
            font.setBold(bold)
            font.setPointSizeF(font.pointSizeF() * scale)
            self.setFont(font)

    def show_text(self, text: str, role: str = "text", tip: str = "") -> None:
        """Show the text in one of the theme's colours."""
        if self._said != (text, role, tip):
            self._said, self._role = (text, role, tip), role
            self.setText(text)
            self.setToolTip(escape_markup(tip or text))
            if self.parentWidget():
                self.setVisible(bool(text) or self._keeps_room)
            self.update()

    def sizeHint(self) -> QSize:
        return super().sizeHint() + QSize(2, 0)  # glyphs are not whole pixels wide

    def minimumSizeHint(self) -> QSize:
        return QSize(0, self.sizeHint().height()) if self._may_shrink else self.sizeHint()

    def paintEvent(self, _event: QPaintEvent) -> None:
        metrics = self.fontMetrics()
        squeeze = min(1.0, max(MOST_SQUEEZE, self.width() / (metrics.horizontalAdvance(self.text()) + 2)))
        room = QRectF(0, 0, self.width() / squeeze, self.height())
        text = metrics.elidedText(self.text(), Qt.TextElideMode.ElideRight, round(room.width()))
        if text == self.text() or not self._is_optional:
            with painter_on(self) as painter:
                painter.setPen(QColor(getattr(colours(), self._role)))
                painter.scale(squeeze, 1)
                painter.drawText(room, Qt.AlignmentFlag.AlignVCenter, text)
