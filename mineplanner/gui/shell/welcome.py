"""The first thing a user sees. It lies over a new, empty project, and gives way to any command."""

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
from mineplanner.gui.widgets.layouts import scroll_area

MOST_RECENT_SHOWN = 4
WIDEST = 860


class Welcome(QWidget):
    def __init__(self, commands: Mapping[QAction, str], open_file: Callable[[Path], object]) -> None:
        super().__init__()
        self.setObjectName("welcome")
        self._open_file = open_file
        self._recent = [_Entry(icon("history", "accent")) for _ in range(MOST_RECENT_SHOWN)]
        self._recent_paths: list[Path] = []
        for place, entry in enumerate(self._recent):
            entry.clicked.connect(lambda _=False, place=place: open_file(self._recent_paths[place]))
        self._none_yet = Note("The projects that you open or save are listed here.")
        body = QWidget(autoFillBackground=True)
        body.setBackgroundRole(QPalette.ColorRole.Base)
        row = QHBoxLayout(body)
        row.addStretch(1)
        row.addWidget(self._page(commands), stretch=100)
        row.addStretch(1)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(scroll_area(body))

    def _page(self, commands: Mapping[QAction, str]) -> QWidget:
        page = QWidget(maximumWidth=WIDEST)
        column = QVBoxLayout(page)
        column.addStretch(2)
        column.addWidget(title_label("mineplanner", 2.2))
        column.addWidget(Note("Draw a mine, set its dates and machines, and get the cheapest plan that is on time."))
        starts = [_entry(each.icon(), each.iconText(), words, each.trigger) for each, words in commands.items()]
        self.setFocusProxy(starts[0])
        samples = [
            _entry(icon("map-outline", "accent"), each.name, each.description, partial(self._open_file, each.path), 2)
            for each in examples()
        ]
        for title, entries in (("Start", starts), ("Examples", samples), ("Recent", self._recent)):
            column.addSpacing(14)
            column.addWidget(title_label(title, 1.15))
            column.addLayout(_two_columns(entries))
        column.addWidget(self._none_yet)
        column.addStretch(3)
        return page

    def showEvent(self, event: QShowEvent) -> None:
        self._recent_paths = recent_files()[:MOST_RECENT_SHOWN]
        self._none_yet.setVisible(not self._recent_paths)
        for place, entry in enumerate(self._recent):
            entry.setVisible(place < len(self._recent_paths))
        for entry, path in zip(self._recent, self._recent_paths, strict=False):
            entry.describe(path.stem, str(path.parent))


class _Entry(QPushButton):
    """A flat button with a title, and so many lines beneath it."""

    MARGIN, ICON = 8, 24

    def __init__(self, picture: QIcon, lines: int = 1) -> None:
        super().__init__()
        self.setIcon(picture)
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
        with QPainter(self) as painter:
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


def _entry(picture: QIcon, title: str, description: str, pressed: Callable[[], object], lines: int = 1) -> _Entry:
    entry = _Entry(picture, lines)
    entry.describe(title, description)
    entry.clicked.connect(lambda: pressed())
    return entry


def _two_columns(entries: Sequence[QWidget]) -> QLayout:
    grid = QGridLayout()
    for place, entry in enumerate(entries):
        grid.addWidget(entry, *divmod(place, 2))
        grid.setColumnStretch(place % 2, 1)
    return grid
