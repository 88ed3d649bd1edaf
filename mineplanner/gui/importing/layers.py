"""The layers of imported drawings: which to import, which are driven already, and at what height they lie."""

from collections.abc import Mapping

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import (
    QHeaderView,
    QLabel,
    QPushButton,
    QTreeWidget,
    QTreeWidgetItem,
    QWidget,
)

from mineplanner.files.importing.import_report import Layer
from mineplanner.gui.widgets.fields import NumberField
from mineplanner.gui.widgets.labels import escape_markup
from mineplanner.gui.widgets.layouts import hbox, vbox
from mineplanner.model.values import Coordinate
from mineplanner.model.wording import metres

NAME, LINES, LENGTH, DRIVEN = range(4)


class LayersPanel(QWidget):
    chosen = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self._layers: list[Layer] = []
        self._heights: Mapping[str, float] = {}
        self._current = ""
        self.tree = QTreeWidget()
        self.tree.setRootIsDecorated(False)
        self.tree.setAccessibleName("Layers")
        self.tree.setHeaderLabels(["Layer", "Lines", "Length", "Driven"])
        self.tree.setSelectionBehavior(QTreeWidget.SelectionBehavior.SelectItems)
        self.tree.headerItem().setToolTip(DRIVEN, "Its headings exist already")
        self.tree.header().setStretchLastSection(False)
        self.tree.header().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self.tree.header().setSectionResizeMode(NAME, QHeaderView.ResizeMode.Stretch)
        self.tree.itemChanged.connect(self._emit_choice)
        self.all_button, self.none_button = (QPushButton(text, autoDefault=False) for text in ("All", "None"))
        self.all_button.clicked.connect(lambda: self._check_all(True))
        self.none_button.clicked.connect(lambda: self._check_all(False))
        self.height_field = NumberField(Coordinate, "m", name="Height of the layer", optional=True)
        self.height_field.setToolTip("Put the lines of the layer that you have clicked at this height")
        self.height_field.setFixedWidth(110)
        self.height_field.committed.connect(self._give_height)
        self.tree.currentItemChanged.connect(self._show_height)
        buttons = hbox(self.all_button, self.none_button, None, QLabel("Height"), self.height_field)
        self.setLayout(vbox(self.tree, buttons, margins=(9, 9, 9, 9), spacing=6))

    def show_layers(self, layers: list[Layer], heights: Mapping[str, float]) -> None:
        self.tree.blockSignals(True)
        if [layer[:2] for layer in layers] != [layer[:2] for layer in self._layers]:
            self.tree.clear()
            self.tree.addTopLevelItems([_item(layer) for layer in layers])
        self._layers, self._heights = layers, heights
        for item, layer in zip(self._items(), layers, strict=True):
            item.setText(LENGTH, metres(round(layer.metres)) if layer.metres else "")
            item.setCheckState(NAME, _state(layer.chosen))
            item.setCheckState(DRIVEN, _state(layer.driven))
        self.tree.blockSignals(False)
        self._show_height()

    def _show_height(self) -> None:
        row = self.tree.currentIndex().row()
        self._current = self._layers[row].name if row >= 0 else ""
        self.height_field.setEnabled(row >= 0)
        self.height_field.edit.setPlaceholderText("As drawn" if row >= 0 else "Click a layer")
        self.height_field.set_value(self._heights.get(self._current))

    def _give_height(self, height: float | None) -> None:
        others = {name: value for name, value in self._heights.items() if name != self._current}
        self._heights = others if height is None else {**others, self._current: height}
        self.chosen.emit({"layer_heights": self._heights})

    def _items(self) -> list[QTreeWidgetItem]:
        return [item for row in range(self.tree.topLevelItemCount()) if (item := self.tree.topLevelItem(row))]

    def _check_all(self, is_chosen: bool) -> None:
        self.show_layers([layer._replace(chosen=is_chosen) for layer in self._layers], self._heights)
        self._emit_choice()

    def _emit_choice(self, changed: QTreeWidgetItem | None = None, column: int = NAME) -> None:
        items = [item for item in self._items() if _is_checked(item, NAME) or (item is changed and column == DRIVEN)]
        driven = tuple(item.text(NAME) for item in items if _is_checked(item, DRIVEN))
        self.chosen.emit({"layers": tuple(item.text(NAME) for item in items), "driven_layers": driven})


def _item(layer: Layer) -> QTreeWidgetItem:
    item = QTreeWidgetItem([layer.name, f"{layer.lines:,}", ""])
    item.setToolTip(NAME, escape_markup(layer.name))
    for column in (LINES, LENGTH):
        item.setTextAlignment(column, Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
    return item


def _state(is_checked: bool) -> Qt.CheckState:
    return Qt.CheckState.Checked if is_checked else Qt.CheckState.Unchecked


def _is_checked(item: QTreeWidgetItem, column: int) -> bool:
    return item.checkState(column) == Qt.CheckState.Checked
