"""A label for a figure or a short sentence that changes often."""

from PySide6.QtCore import QRectF, QSize, Qt
from PySide6.QtGui import QColor, QPaintEvent
from PySide6.QtWidgets import QLabel

from mineplanner.gui.labels import plain
from mineplanner.gui.painting import painter_on
from mineplanner.gui.theme import colours

MOST_SQUEEZE = 0.82


class FigureLabel(QLabel):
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

    def say(self, text: str, role: str = "text", tip: str = "") -> None:
        """Show the text in one of the theme's colours."""
        if self._said != (text, role, tip):
            self._said, self._role = (text, role, tip), role
            self.setText(text)
            self.setToolTip(plain(tip or text))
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
