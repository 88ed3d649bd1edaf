"""Banners across the top of the window, for offers and warnings that need no answer at once."""

from collections.abc import Callable, Mapping

from PySide6.QtGui import QColor, QPaintEvent
from PySide6.QtWidgets import QHBoxLayout, QPushButton, QToolButton, QVBoxLayout, QWidget

from mineplanner.gui.theme import colours, icon
from mineplanner.gui.widgets.labels import Note
from mineplanner.gui.widgets.painting import painter_on

Choices = Mapping[str, Callable[[], object]]


class Notices(QWidget):
    """Shows at most one notice on each topic. Any of a notice's buttons dismisses it."""

    def __init__(self) -> None:
        super().__init__()
        self.setObjectName("notices")
        self._by_topic: dict[str, _Notice] = {}
        self._layout = QVBoxLayout(self)
        self._layout.setContentsMargins(0, 0, 0, 0)
        self._layout.setSpacing(1)

    def post(self, topic: str, text: str, choices: Choices | None = None) -> None:
        self.withdraw(topic)
        notice = self._by_topic[topic] = _Notice(text, choices or {}, lambda: self.withdraw(topic))
        notice.setObjectName(f"notice:{topic}")
        self._layout.addWidget(notice)
        notice.show()

    def withdraw(self, topic: str) -> None:
        if notice := self._by_topic.pop(topic, None):
            notice.hide()
            notice.setObjectName("")
            notice.deleteLater()


class _Notice(QWidget):
    def __init__(self, text: str, choices: Choices, dismiss: Callable[[], None]) -> None:
        super().__init__()
        row = QHBoxLayout(self)
        row.setContentsMargins(10, 4, 4, 4)
        row.addWidget(Note(text, "text"), stretch=1)
        for label, chosen in choices.items():
            button = QPushButton(label)
            button.clicked.connect(lambda: dismiss())
            button.clicked.connect(lambda _=False, chosen=chosen: chosen())
            row.addWidget(button)
        close = QToolButton(autoRaise=True)
        close.setIcon(icon("close"))
        close.setToolTip("Not now")
        close.setAccessibleName("Not now")
        close.clicked.connect(lambda: dismiss())
        row.addWidget(close)

    def paintEvent(self, event: QPaintEvent) -> None:
        tint = QColor(colours().warning)
        with painter_on(self) as painter:
            painter.fillRect(0, 0, 3, self.height(), tint)
            tint.setAlpha(40)
            painter.fillRect(self.rect(), tint)
