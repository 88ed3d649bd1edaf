"""File > Import, and files that are dropped on the window."""

from collections.abc import Callable, Sequence
from pathlib import Path

from PySide6.QtCore import QObject, Qt
from PySide6.QtWidgets import QWidget

from mineplanner.files.importing.formats import DRAWING_SUFFIXES, TABLE_SUFFIXES
from mineplanner.files.importing.summary import counts_text
from mineplanner.gui import ask
from mineplanner.gui.actions import make_action
from mineplanner.gui.workspace import Workspace
from mineplanner.model.project import Project

_FILTERS = {
    "Drawings and tables": (*DRAWING_SUFFIXES, *TABLE_SUFFIXES),
    "Drawings": DRAWING_SUFFIXES,
    "Tables": TABLE_SUFFIXES,
    "All files": ("",),
}


class Importing(QObject):
    """`adopt` opens a new project, and tells whether the user let it."""

    def __init__(self, window: QWidget, workspace: Workspace, adopt: Callable[[Project], bool]) -> None:
        super().__init__(window)
        self._window, self._workspace, self._adopt = window, workspace, adopt
        tip = "Bring in a mine from CAD, GIS or Excel, or add to this one"
        self.action = make_action(
            self, "&Import…", self.choose_files, icon="file-import-outline", keys="Ctrl+I", tip=tip
        )

    def choose_files(self) -> None:
        filters = (f"{name} ({' '.join(f'*{each}' for each in suffixes)})" for name, suffixes in _FILTERS.items())
        self.import_files(ask.files_to_open(self._window, "Import one or more files", ";;".join(filters)))

    def import_files(self, paths: Sequence[Path]) -> None:
        if not paths:
            return
        from mineplanner.gui.importing.dialog import ImportDialog  # slow to import

        dialog = ImportDialog(self._window, paths, self._workspace.document, self._take)
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.open()

    def _take(self, project: Project, is_merged: bool) -> bool:
        if is_merged:
            self._workspace.document.edit("Import", project)
        elif not self._adopt(project):
            return False
        self._workspace.message.emit(f"Imported. The mine has {counts_text(project)}.")
        return True
