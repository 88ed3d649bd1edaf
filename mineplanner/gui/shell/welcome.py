"""The welcome page. It covers a new, empty project until the user gives any command."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction, QColor, QIcon, QKeyEvent, QPainter, QPaintEvent, QPalette, QShowEvent
from PySide6.QtWidgets import QGridLayout, QHBoxLayout, QLayout, QPushButton, QSizePolicy, QVBoxLayout, QWidget

from mineplanner.bundled import examples
from mineplanner.gui.settings import recent_files
from mineplanner.gui.theme import colours, icon
from mineplanner.gui.widgets.labels import Note, escape_markup, title_label
from mineplanner.gui.widgets.layouts import scroll_area, vbox
from mineplanner.gui.widgets.painting import painter_on

RECENT_COUNT = 4
MAX_WIDTH = 860


class Welcome(QWidget):
    def __init__(self, actions: Mapping[QAction, str], open_file: Callable[[Path], object]) -> None:
        super().__init__()
        self.setObjectName("welcome")
        self._open_file = open_file
        self._recent = [_Card(icon("history", "accent")) for _ in range(RECENT_COUNT)]
        self._recent_paths: list[Path] = []
        for index, card in enumerate(self._recent):
            card.clicked.connect(lambda _=False, index=index: open_file(self._recent_paths[index]))
        self._no_recent_note = Note("The projects that you open or save are listed here.")
        body = QWidget(autoFillBackground=True)
        body.setBackgroundRole(QPalette.ColorRole.Base)
        row = QHBoxLayout(body)
        row.addStretch(1)
        row.addWidget(self._page(actions), stretch=100)
        row.addStretch(1)
        self.setLayout(vbox(scroll_area(body)))

    def _page(self, actions: Mapping[QAction, str]) -> QWidget:
        page = QWidget(maximumWidth=MAX_WIDTH)
        column = QVBoxLayout(page)
        column.addStretch(2)
        column.addWidget(title_label("mineplanner", 2.2))
        column.addWidget(Note("Draw a mine, set its dates and machines, and get the cheapest plan that is on time."))
        starts = [
            _card(each.icon(), each.iconText(), description, each.trigger) for each, description in actions.items()
        ]
        self.setFocusProxy(starts[0])
        samples = [
            _card(icon("map-outline", "accent"), each.name, each.description, partial(self._open_file, each.path), 2)
            for each in examples()
        ]
        for title, cards in (("Start", starts), ("Examples", samples), ("Recent", self._recent)):
            column.addSpacing(14)
            column.addWidget(title_label(title, 1.15))
            column.addLayout(_two_columns(cards))
        column.addWidget(self._no_recent_note)
        column.addStretch(3)
        return page

    def showEvent(self, event: QShowEvent) -> None:
        self._recent_paths = recent_files()[:RECENT_COUNT]
        self._no_recent_note.setVisible(not self._recent_paths)
        for index, card in enumerate(self._recent):
            card.setVisible(index < len(self._recent_paths))
        for card, path in zip(self._recent, self._recent_paths, strict=False):
            card.describe(path.stem, str(path.parent))


class _Card(QPushButton):
    """A flat button with an icon, a title and a description of the given number of lines."""

    MARGIN, ICON = 8, 24

    def __init__(self, card_icon: QIcon, lines: int = 1) -> None:
        super().__init__()
        self.setIcon(card_icon)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self._lines = lines
        self.setAttribute(Qt.WidgetAttribute.WA_Hover)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)

    def describe(self, title: str, description: str) -> None:
        self.setText(title)
        self.setAccessibleDescription(description)
        self.setToolTip(escape_markup(description))

    def sizeHint(self) -> QSize:
        return QSize(300, (1 + self._lines) * self.fontMetrics().lineSpacing() + 2 * self.MARGIN + 1)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.click()
        else:
            super().keyPressEvent(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        theme, inside = colours(), self.rect().adjusted(self.MARGIN, self.MARGIN, -self.MARGIN, -self.MARGIN)
        with painter_on(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(QColor(theme.accent if self.hasFocus() else theme.grid))
            painter.setBrush(QColor(theme.grid if self.underMouse() else theme.stripe))
            painter.drawRoundedRect(self.rect().toRectF().adjusted(0.5, 0.5, -0.5, -0.5), 4, 4)
            self.icon().paint(painter, inside.left(), inside.center().y() - self.ICON // 2, self.ICON, self.ICON)
            inside.setLeft(inside.left() + self.ICON + self.MARGIN)
            for text, colour, lines in (
                (self.text(), theme.text, 1),
                (self.accessibleDescription(), theme.muted, self._lines),
            ):
                painter.setPen(QColor(colour))
                fitting = self.fontMetrics().elidedText(text, Qt.TextElideMode.ElideMiddle, inside.width() * lines)
                painter.drawText(inside, Qt.TextFlag.TextWordWrap, fitting)
                inside.setTop(inside.top() + self.fontMetrics().lineSpacing())


def _card(card_icon: QIcon, title: str, description: str, pressed: Callable[[], object], lines: int = 1) -> _Card:
    card = _Card(card_icon, lines)
    card.describe(title, description)
    card.clicked.connect(lambda: pressed())
    return card


def _two_columns(cards: Sequence[QWidget]) -> QLayout:
    grid = QGridLayout()
    for index, card in enumerate(cards):
        grid.addWidget(card, *divmod(index, 2))
        grid.setColumnStretch(index % 2, 1)
    return grid
