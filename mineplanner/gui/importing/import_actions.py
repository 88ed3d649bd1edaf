"""The actions File > Import and Repair the network."""

from collections.abc import Callable, Sequence
from functools import cached_property
from pathlib import Path

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtWidgets import QWidget

from mineplanner.files.importing.formats import DRAWING_SUFFIXES, TABLE_SUFFIXES
from mineplanner.files.importing.import_report import counts_text
from mineplanner.gui.widgets.actions import make_action
from mineplanner.gui.widgets.standard_dialogs import ask_open_files
from mineplanner.gui.workspace import Workspace
from mineplanner.model.project import Project

_FILTERS = {
    "Drawings and tables": (*DRAWING_SUFFIXES, *TABLE_SUFFIXES),
    "Drawings": DRAWING_SUFFIXES,
    "Tables": TABLE_SUFFIXES,
    "All files": ("",),
}


def _ask_files(parent: QWidget) -> list[Path]:
    filters = (f"{name} ({' '.join(f'*{each}' for each in suffixes)})" for name, suffixes in _FILTERS.items())
    return ask_open_files(parent, "Import one or more files", ";;".join(filters))


class ImportActions(QObject):
    """`adopt` opens a new project, and returns whether the user agreed. `place_shown` comes from `RepairWindow`."""

    place_shown = Signal(object, float)

    def __init__(self, window: QWidget, workspace: Workspace, adopt: Callable[[Project], bool]) -> None:
        super().__init__(window)
        self._window, self._workspace, self._adopt = window, workspace, adopt
        tip = "Bring in a mine from CAD, GIS or Excel, add to this one, or revise its design"
        self.action = make_action(
            self, "&Import…", self.choose_files, icon="file-import-outline", keys="Ctrl+I", tip=tip
        )
        tip = "List the gaps, loose ends, stray parts and crossings without a junction, and mend them"
        self.repair_action = make_action(self, "Re&pair the network…", self._repair, icon="wrench-outline", tip=tip)

    def choose_files(self) -> None:
        self.import_files(_ask_files(self._window))

    def import_files(self, paths: Sequence[Path]) -> None:
        if not paths:
            return
        from mineplanner.gui.importing.dialog import ImportDialog  # slow to import

        dialog = ImportDialog(self._window, paths, self._workspace.document, self._on_accept)
        dialog.add_button.clicked.connect(lambda: dialog.add_files(_ask_files(dialog)))
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.open()

    def _on_accept(self, project: Project, target: str) -> bool:
        if target != "new":
            self._workspace.document.edit("Revise the design" if target == "revise" else "Import", project)
        elif not self._adopt(project):
            return False
        self._workspace.message.emit(f"Imported. The mine has {counts_text(project)}.")
        return True

    def _repair(self) -> None:
        self._repair_window.show()
        self._repair_window.activateWindow()

    @cached_property
    def _repair_window(self) -> QWidget:
        from mineplanner.gui.importing.repair import RepairWindow  # slow to import

        window = RepairWindow(self._window, self._workspace)
        window.place_shown.connect(self.place_shown)
        return window
