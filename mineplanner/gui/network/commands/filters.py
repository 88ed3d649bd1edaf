"""The menus that choose what is shown: a level or a range of heights, and values of attributes."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMenu, QWidget

from mineplanner.gui.actions import make_action
from mineplanner.gui.labels import menu_text
from mineplanner.gui.network.commands.numbers_dialog import NumbersDialog, Row
from mineplanner.gui.network.frame import Band
from mineplanner.gui.network.painting.text import short
from mineplanner.gui.network.state import MapState
from mineplanner.gui.theme import icon
from mineplanner.gui.workspace import Workspace
from mineplanner.model import wording
from mineplanner.model.attributes import attribute_values
from mineplanner.model.levels import find_levels
from mineplanner.model.project import Project
from mineplanner.model.values import Coordinate

MOST_LEVELS = 60
MOST_VALUES = 200
ALL = "All levels"


def level_bands(project: Project) -> list[Band]:
    """Return the levels' ranges of elevation from the top down. Of too many, those with most headings are kept."""
    largest = sorted(find_levels(project), key=lambda level: -len(level.headings))[:MOST_LEVELS]
    return sorted((Band(level.low, level.high) for level in largest), reverse=True)


def band_text(band: Band | None) -> str:
    if band is None:
        return ALL
    low, high = wording.number(band.low), wording.number(band.high)
    return f"z {low} m" if low == high else f"z {low} to {high} m"


class LevelsMenu(QMenu):
    """Chooses the level or the range of elevations that is shown, and names it in its title."""

    def __init__(self, state: MapState, parent: QWidget) -> None:
        super().__init__(ALL, parent)
        self._state, self._owner = state, parent
        self.setIcon(icon("layers-outline"))
        self.menuAction().setToolTip("Show only one level, or a range of elevations")
        self.steps = [
            make_action(parent, "Level &above", partial(self._step, -1), keys="PgUp"),
            make_action(parent, "Level &below", partial(self._step, 1), keys="PgDown"),
        ]
        for action in self.steps:  # tables have their own use for these keys
            action.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        self.aboutToShow.connect(self._list_levels)
        state.display_changed.connect(self._show_choice)
        self._list_levels()

    def _show_choice(self) -> None:
        self.setTitle(band_text(self._state.display.band))

    def _list_levels(self) -> None:
        self.clear()
        self.addActions([self._choice(band) for band in (None, *level_bands(self._state.workspace.project))])
        self.addSeparator()
        self.addActions(self.steps)
        self.addAction(make_action(self, "&Range of elevations…", self._ask_range))

    def _step(self, down: int) -> None:
        """Show the next level up or down. "All levels" comes between the lowest and the highest."""
        bands, band = [None, *level_bands(self._state.workspace.project)], self._state.display.band
        self._state.show(band=bands[((bands.index(band) if band in bands else 0) + down) % len(bands)])

    def _choice(self, band: Band | None) -> QAction:
        action = make_action(self, band_text(band), lambda: self._state.show(band=band), checkable=True)
        action.setChecked(band == self._state.display.band)
        return action

    def _ask_range(self) -> None:
        z = self._state.geometry.points[:, 2]
        band = self._state.display.band or (Band(float(z.min()), float(z.max())) if len(z) else Band(0, 0))
        rows = (Row("high", "Highest z", Coordinate, band.high, "m"), Row("low", "Lowest z", Coordinate, band.low, "m"))
        about = "Headings outside the range are shown faintly, and cannot be picked."
        NumbersDialog(self._owner, "Elevation filter", about, rows, self._show_range).open()

    def _show_range(self, low: float, high: float) -> None:
        self._state.show(band=Band(min(low, high), max(low, high)))


class FilterMenu(QMenu):
    """Sets the workspace's attribute filter, and names it in its title. It is hidden if there are no attributes."""

    def __init__(self, workspace: Workspace, parent: QWidget) -> None:
        super().__init__(parent)
        self._workspace = workspace
        self.menuAction().setToolTip("Show only the work with some value of an attribute, in every view")
        self.aboutToShow.connect(self._list_values)
        workspace.filter_changed.connect(self._show_choice)
        workspace.document.changed.connect(self._follow_project)
        self._show_choice()

    def _follow_project(self, before: Project) -> None:
        project = self._workspace.project
        if before.headings is not project.headings or before.jobs is not project.jobs:
            self._show_choice()

    def _show_choice(self) -> None:
        chosen, project = self._workspace.filter, self._workspace.project
        texts = (f"{name}: {', '.join(sorted(each or 'none' for each in values))}" for name, values in chosen.items())
        self.setTitle(menu_text(short("; ".join(texts), 24)) or "Filter")
        self.setIcon(icon("filter", "accent") if chosen else icon("filter-outline"))
        self.menuAction().setVisible(bool(chosen) or any(work.attributes for work in project.headings + project.jobs))

    def _list_values(self) -> None:
        for menu in self.findChildren(QMenu):
            menu.deleteLater()
        self.clear()
        chosen = self._workspace.filter
        self.addAction(
            everything := make_action(self, "&Everything", partial(self._workspace.set_filter, {}), checkable=True)
        )
        everything.setChecked(not chosen)
        for name, values in attribute_values(self._workspace.project).items():
            menu = self.addMenu(menu_text(short(name)))
            for value in (*values[:MOST_VALUES], ""):
                text = menu_text(short(value)) or "(none)"
                menu.addAction(action := make_action(menu, text, partial(self._toggle, name, value), checkable=True))
                action.setChecked(value in chosen.get(name, ()))

    def _toggle(self, name: str, value: str) -> None:
        chosen = self._workspace.filter
        changed = {**chosen, name: chosen.get(name, frozenset()) ^ {value}}
        self._workspace.set_filter({name: values for name, values in changed.items() if values})
