"""The list of all that an import has to say, the most pressing first."""

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QListWidget, QListWidgetItem

from mineplanner.files.importing.report import NoteKind, Report
from mineplanner.gui.theme import icon

# The word before a note, its icon, and the icon's colour.
LOOKS: dict[NoteKind, tuple[str, str, str]] = {
    "error": ("Cannot import", "close-octagon", "error"),
    "question": ("To answer", "help-circle", "error"),
    "revised": ("Revised", "compare-horizontal", "accent"),
    "warning": ("Check", "alert", "warning"),
    "guessed": ("Guessed", "lightbulb-on-outline", "accent"),
    "corrected": ("Corrected", "auto-fix", "good"),
    "skipped": ("Skipped", "minus-circle-outline", "muted"),
}


class NotesList(QListWidget):
    """The import's notes, with the most urgent first."""

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("What was guessed, corrected and skipped")
        self.setWordWrap(True)
        self.setSpacing(2)
        self.setIconSize(QSize(16, 16))
        self.setTextElideMode(Qt.TextElideMode.ElideNone)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setVerticalScrollMode(QListWidget.ScrollMode.ScrollPerPixel)
        self.setResizeMode(QListWidget.ResizeMode.Adjust)
        self.setLayoutMode(QListWidget.LayoutMode.Batched)

    def show_report(self, report: Report) -> None:
        self.clear()
        for kind, (word, name, role) in LOOKS.items():
            for note in report.of_kind(kind):
                self.addItem(QListWidgetItem(icon(name, role), f"{word}: {' '.join(note.text.split())}"))
