"""The elevation filter, for mines with levels."""

import numpy as np
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMenu, QWidget

from mineplanner.gui.actions import make_action
from mineplanner.gui.network.commands.numbers_dialog import NumbersDialog, Row
from mineplanner.gui.network.frame import Band
from mineplanner.gui.network.geometry import Geometry
from mineplanner.gui.network.state import MapState
from mineplanner.gui.theme import icon
from mineplanner.model import wording
from mineplanner.model.values import Coordinate

# A level is a cluster of nearly flat headings: ramps and shafts run between levels.
FLAT_GRADIENT = 0.05
LEVEL_GAP = 4.0
MOST_LEVELS = 30
ALL = "All levels"


def find_levels(geometry: Geometry) -> list[Band]:
    """From the top down; of very many, those with the most headings."""
    (low, high), layout = geometry.elevations, geometry.layout
    run = np.hypot(*(geometry.crossings[layout.sources] - geometry.crossings[layout.targets])[:, :2].T)
    flat = np.flatnonzero(high - low <= np.minimum(FLAT_GRADIENT * run, LEVEL_GAP))
    if not len(flat):
        return []
    flat = flat[np.argsort(low[flat])]
    clusters = np.split(flat, np.flatnonzero(np.diff(low[flat]) > LEVEL_GAP) + 1)
    largest = sorted(clusters, key=len, reverse=True)[:MOST_LEVELS]
    return sorted((Band(float(low[rows].min()), float(high[rows].max())) for rows in largest), reverse=True)


def band_text(band: Band | None) -> str:
    if band is None:
        return ALL
    low, high = wording.number(band.low), wording.number(band.high)
    return f"z {low} m" if low == high else f"z {low} to {high} m"


class LevelsMenu(QMenu):
    """Its title says what is shown."""

    def __init__(self, state: MapState, parent: QWidget) -> None:
        super().__init__(ALL, parent)
        self._state, self._owner = state, parent
        self.setIcon(icon("layers-outline"))
        self.menuAction().setToolTip("Show only one level, or a range of elevations")
        self.aboutToShow.connect(self._list_levels)
        state.display_changed.connect(self._show_choice)
        self._list_levels()

    def _show_choice(self) -> None:
        self.setTitle(band_text(self._state.display.band))

    def _list_levels(self) -> None:
        self.clear()
        self.addActions([self._choice(band) for band in (None, *find_levels(self._state.geometry))])
        self.addSeparator()
        self.addAction(make_action(self, "&Range of elevations…", self._ask_range))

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
