"""The window that shows the manual's Markdown pages."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from PySide6.QtCore import Qt, QUrl, Signal
from PySide6.QtGui import (
    QColor,
    QDesktopServices,
    QImage,
    QKeyEvent,
    QTextBlock,
    QTextCharFormat,
    QTextCursor,
    QTextDocument,
    QTextFormat,
    QTextFrameFormat,
    QTextTable,
)
from PySide6.QtWidgets import QGridLayout, QLineEdit, QListWidget, QTextBrowser, QWidget

from mineplanner.bundled import docs_path
from mineplanner.gui.theme import colours

INDEX_PAGE = "README"
PICTURE_WIDTH = 700


class HelpWindow(QWidget):
    """A window with no parent, so that it can go behind the main one, and stays usable while a dialog is open."""

    drawing_clicked = Signal(Path)

    def __init__(self) -> None:
        super().__init__()
        self.setAttribute(Qt.WidgetAttribute.WA_QuitOnClose, False)
        self.setObjectName("help")
        self.setWindowTitle("mineplanner manual")
        self._texts = {path: path.read_text(encoding="utf-8") for path in _page_paths()}
        self._paths = list(self._texts)
        self.search = QLineEdit(placeholderText="Search", clearButtonEnabled=True)
        self.search.setAccessibleName("Search the manual")
        self.pages = QListWidget()
        self.pages.setAccessibleName("Pages")
        self.pages.setWordWrap(True)
        self.pages.setSpacing(2)
        self.pages.addItems([text.partition("\n")[0].lstrip("# ") for text in self._texts.values()])
        self.browser = _MarkdownBrowser(openLinks=False)
        self.pages.currentRowChanged.connect(self._show_row)
        self.browser.anchorClicked.connect(self._open_link)
        self.search.textChanged.connect(self._filter)
        self.search.returnPressed.connect(self._find_next)
        layout = QGridLayout(self)
        layout.addWidget(self.search, 0, 0)
        layout.addWidget(self.pages, 1, 0)
        layout.addWidget(self.browser, 0, 1, 2, 1)
        layout.setColumnStretch(1, 1)
        for widget in (self.search, self.pages):
            widget.setFixedWidth(220)
        self.resize(1020, 640)

    def show_page(self, name: str) -> None:
        stems = [path.stem for path in self._paths]
        self.pages.setCurrentRow(stems.index(name) if name in stems else 0)
        self.setWindowState(self.windowState() & ~Qt.WindowState.WindowMinimized)
        self.show()
        self.raise_()
        self.activateWindow()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self.close()
        else:
            super().keyPressEvent(event)

    def _show_row(self, row: int) -> None:
        if row >= 0:
            self.browser.show_markdown(self._texts[self._paths[row]])
            self._find_next()

    def _open_link(self, link: QUrl) -> None:
        if link.scheme() in ("http", "https"):
            QDesktopServices.openUrl(link)
            return
        if (target := docs_path() / link.path()) in self._texts:
            self.show_page(target.stem)
        elif target.suffix == ".dxf":
            self.drawing_clicked.emit(target)
        if link.fragment():
            self.browser.scroll_to_heading(link.fragment())

    def _filter(self, words: str) -> None:
        matches = [words.casefold() in text.casefold() for text in self._texts.values()]
        for row, is_match in enumerate(matches):
            self.pages.setRowHidden(row, not is_match)
        if any(matches) and not matches[self.pages.currentRow()]:
            self.pages.setCurrentRow(matches.index(True))
        self.browser.moveCursor(QTextCursor.MoveOperation.Start)
        self._find_next()

    def _find_next(self) -> None:
        if (words := self.search.text()) and not self.browser.find(words):
            self.browser.moveCursor(QTextCursor.MoveOperation.Start)
            self.browser.find(words)


class _MarkdownBrowser(QTextBrowser):
    def show_markdown(self, text: str) -> None:
        document = self.document()
        document.setMarkdown(text, QTextDocument.MarkdownFeature.MarkdownDialectGitHub)
        document.setDocumentMargin(16)
        for table in document.rootFrame().childFrames():
            if isinstance(table, QTextTable):
                style = table.format()
                style.setBorderCollapse(True)
                style.setBorderStyle(QTextFrameFormat.BorderStyle.BorderStyle_Solid)
                style.setBorderBrush(QColor(colours().line))
                style.setCellPadding(4)
                table.setFormat(style)
        self._tint_code()
        self.moveCursor(QTextCursor.MoveOperation.Start)

    def _tint_code(self) -> None:
        """Give code within a sentence a background, since its font alone hardly sets it apart."""
        tint, cursor = QTextCharFormat(), QTextCursor(self.document())
        tint.setBackground(QColor(128, 128, 128, 50))  # translucent, to suit both themes
        for block in self._blocks():
            if not block.blockFormat().hasProperty(QTextFormat.Property.BlockCodeFence):
                for span in block.textFormats():
                    if span.format.fontFixedPitch():
                        cursor.setPosition(block.position() + span.start)
                        cursor.setPosition(cursor.position() + span.length, QTextCursor.MoveMode.KeepAnchor)
                        cursor.mergeCharFormat(tint)

    def _blocks(self) -> Iterator[QTextBlock]:
        document = self.document()
        return map(document.findBlockByNumber, range(document.blockCount()))

    def scroll_to_heading(self, anchor: str) -> None:
        for block in self._blocks():
            if block.blockFormat().headingLevel() and _anchor_key(block.text()) == _anchor_key(anchor):
                top = self.document().documentLayout().blockBoundingRect(block).top()
                self.verticalScrollBar().setValue(int(top))
                return

    def loadResource(self, kind: int, name: QUrl | str) -> Any:
        """Return a picture scaled to the page's width, at the screen's pixel density."""
        picture, density = QImage(str(docs_path() / QUrl(name).path())), self.devicePixelRatioF()
        if picture.width() > PICTURE_WIDTH:
            picture = picture.scaledToWidth(int(PICTURE_WIDTH * density), Qt.TransformationMode.SmoothTransformation)
            picture.setDevicePixelRatio(density)
        return picture


def _page_paths() -> list[Path]:
    """Return the index, then the pages in the order in which it links to them, then any others."""
    paths = {path.stem: path for path in sorted(docs_path().glob("*.md"))}
    index = paths[INDEX_PAGE].read_text(encoding="utf-8") if INDEX_PAGE in paths else ""
    names = dict.fromkeys([INDEX_PAGE, *re.findall(r"\]\(([\w-]+)\.md", index), *paths])
    return [paths[name] for name in names if name in paths]


def _anchor_key(text: str) -> str:
    return "".join(filter(str.isalnum, text.casefold()))
