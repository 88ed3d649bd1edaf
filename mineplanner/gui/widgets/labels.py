"""Labels, and escaping that keeps users' text from being read as markup."""

import html

from PySide6.QtCore import QEvent, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QPaintEvent, QPalette
from PySide6.QtWidgets import QLabel, QWidget

from mineplanner.gui.theme import colours
from mineplanner.gui.widgets.painting import painter_on

MIN_SQUEEZE = 0.82


def escape_markup(text: str) -> str:
    """Return the text made safe for tooltips and message boxes, which guess whether their text is HTML."""
    if "<" not in text and "&lt;" not in text:
        return text
    return f"<p style='white-space: pre-wrap'>{html.escape(text)}</p>"


def escape_mnemonics(text: str) -> str:
    """Return the text made safe for menus, buttons and tabs, where an ampersand marks a key."""
    return text.replace("&", "&&")


class Note(QLabel):
    """A label of wrapped plain text. `role` names its colour, as a field of `Colours`."""

    def __init__(self, text: str = "", role: str = "muted", parent: QWidget | None = None) -> None:
        super().__init__(text, parent)
        self._role = role
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setWordWrap(True)
        self.setForegroundRole(QPalette.ColorRole.WindowText)
        self._apply_colour()

    def show_text(self, text: str) -> None:
        """Show the text, or hide the label if it is empty."""
        self.setText(text)
        self.setVisible(bool(text))

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange:
            self._apply_colour()
        super().changeEvent(event)

    def _apply_colour(self) -> None:
        colour = QColor(getattr(colours(), self._role))
        if self.palette().color(QPalette.ColorGroup.Active, QPalette.ColorRole.WindowText) != colour:
            palette = QPalette()
            palette.setColor(QPalette.ColorRole.WindowText, colour)
            self.setPalette(palette)


def placeholder_note(text: str) -> Note:
    """Return a centred note for an empty view, to say what to do next."""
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
    """A one-line label that squeezes and then elides its text, and so never widens the window.

    Its tooltip has the full text. If it `is_optional`, a text that does not fit is not shown at all. An empty label is
    hidden, unless it `keeps_room`.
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
        self._shown: tuple[str, str, str] | None = None
        self._role = "text"
        self._may_shrink, self._is_optional, self._keeps_room = may_shrink, is_optional, keeps_room
        if bold or scale != 1:
            font = self.font()
            font.setBold(bold)
            font.setPointSizeF(font.pointSizeF() * scale)
            self.setFont(font)

    def show_text(self, text: str, role: str = "text", tip: str = "") -> None:
        """Show the text in one of the theme's colours."""
        if self._shown != (text, role, tip):
            self._shown, self._role = (text, role, tip), role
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
        squeeze = min(1.0, max(MIN_SQUEEZE, self.width() / (metrics.horizontalAdvance(self.text()) + 2)))
        box = QRectF(0, 0, self.width() / squeeze, self.height())
        text = metrics.elidedText(self.text(), Qt.TextElideMode.ElideRight, round(box.width()))
        if text == self.text() or not self._is_optional:
            with painter_on(self) as painter:
                painter.setPen(QColor(getattr(colours(), self._role)))
                painter.scale(squeeze, 1)
                painter.drawText(box, Qt.AlignmentFlag.AlignVCenter, text)
