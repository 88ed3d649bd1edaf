"""The manual, read from the pages that come with the program."""

from pathlib import Path
from typing import Any

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QColor, QDesktopServices, QImage, QTextCursor, QTextDocument, QTextFrameFormat, QTextTable
from PySide6.QtWidgets import QDialog, QGridLayout, QLineEdit, QListWidget, QTextBrowser, QWidget

from mineplanner.bundled import docs_path
from mineplanner.gui.theme import colours

FIRST_PAGES = (
    "tutorial",
    "window",
    "drawing",
    "steering",
    "import",
    "export",
    "replanning",
    "fleet-study",
    "risk",
    "model",
)
PICTURE_WIDTH = 700


class HelpWindow(QDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setObjectName("help")
        self.setWindowTitle("mineplanner manual")
        self._texts = {path: path.read_text(encoding="utf-8") for path in sorted(docs_path().glob("*.md"), key=_rank)}
        self._paths = list(self._texts)
        self.search = QLineEdit(placeholderText="Search", clearButtonEnabled=True)
        self.search.setAccessibleName("Search the manual")
        self.pages = QListWidget()
        self.pages.setAccessibleName("Pages")
        self.pages.setWordWrap(True)
        self.pages.setSpacing(2)
        self.pages.addItems([text.partition("\n")[0].lstrip("# ") for text in self._texts.values()])
        self.browser = _Page(openLinks=False)
        self.pages.currentRowChanged.connect(self._show_row)
        self.browser.anchorClicked.connect(self._follow)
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
        self.show()
        self.raise_()
        self.activateWindow()

    def _show_row(self, row: int) -> None:
        if row >= 0:
            self.browser.show_markdown(self._texts[self._paths[row]])
            self._find_next()

    def _follow(self, link: QUrl) -> None:
        if link.scheme() in ("http", "https"):
            QDesktopServices.openUrl(link)
            return
        if (target := docs_path() / link.path()) in self._texts:
            self.show_page(target.stem)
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


class _Page(QTextBrowser):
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
        self.moveCursor(QTextCursor.MoveOperation.Start)

    def scroll_to_heading(self, anchor: str) -> None:
        block = self.document().begin()
        while block.isValid():
            if block.blockFormat().headingLevel() and _letters(block.text()) == _letters(anchor):
                top = self.document().documentLayout().blockBoundingRect(block).top()
                self.verticalScrollBar().setValue(int(top))
                return
            block = block.next()

    def loadResource(self, kind: int, name: QUrl | str) -> Any:
        """Pictures are scaled to the page, and as sharp as the screen allows."""
        picture, density = QImage(str(docs_path() / QUrl(name).path())), self.devicePixelRatioF()
        if picture.width() > PICTURE_WIDTH:
            picture = picture.scaledToWidth(int(PICTURE_WIDTH * density), Qt.TransformationMode.SmoothTransformation)
            picture.setDevicePixelRatio(density)
        return picture


def _rank(path: Path) -> tuple[int, str]:
    return (FIRST_PAGES.index(path.stem) if path.stem in FIRST_PAGES else len(FIRST_PAGES), path.stem)


def _letters(text: str) -> str:
    return "".join(filter(str.isalnum, text.casefold()))
