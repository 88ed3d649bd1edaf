"""The layers of the drawings: which to import, and which are driven already."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QHBoxLayout, QHeaderView, QPushButton, QTreeWidget, QTreeWidgetItem, QVBoxLayout, QWidget

from mineplanner.files.importing.report import Layer
from mineplanner.gui.labels import plain

NAME, LINES, DRIVEN = range(3)


class LayersPanel(QWidget):
    chosen = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self._layers: list[Layer] = []
        self.tree = QTreeWidget()
        self.tree.setRootIsDecorated(False)
        self.tree.setAccessibleName("Layers")
        self.tree.setHeaderLabels(["Layer", "Lines", "Driven"])
        self.tree.setSelectionBehavior(QTreeWidget.SelectionBehavior.SelectItems)
        self.tree.headerItem().setToolTip(DRIVEN, "Its headings exist already")
        self.tree.header().setStretchLastSection(False)
        self.tree.header().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self.tree.header().setSectionResizeMode(NAME, QHeaderView.ResizeMode.Stretch)
        self.tree.itemChanged.connect(self._tell)
        self.all_button, self.none_button = (QPushButton(text, autoDefault=False) for text in ("All", "None"))
        self.all_button.clicked.connect(lambda: self._check_all(True))
        self.none_button.clicked.connect(lambda: self._check_all(False))
        buttons, whole = QHBoxLayout(), QVBoxLayout(self)
        buttons.addWidget(self.all_button)
        buttons.addWidget(self.none_button)
        buttons.addStretch()
        whole.addWidget(self.tree)
        whole.addLayout(buttons)

    def show_layers(self, layers: list[Layer]) -> None:
        self.tree.blockSignals(True)
        if [layer[:2] for layer in layers] != [layer[:2] for layer in self._layers]:
            self.tree.clear()
            self.tree.addTopLevelItems([_item(layer) for layer in layers])
        self._layers = layers
        for item, layer in zip(self._items(), layers, strict=True):
            item.setCheckState(NAME, _state(layer.chosen))
            item.setCheckState(DRIVEN, _state(layer.driven))
        self.tree.blockSignals(False)

    def _items(self) -> list[QTreeWidgetItem]:
        return [item for row in range(self.tree.topLevelItemCount()) if (item := self.tree.topLevelItem(row))]

    def _check_all(self, is_chosen: bool) -> None:
        self.show_layers([layer._replace(chosen=is_chosen) for layer in self._layers])
        self._tell()

    def _tell(self, changed: QTreeWidgetItem | None = None, column: int = NAME) -> None:
        items = [item for item in self._items() if _is_checked(item, NAME) or (item is changed and column == DRIVEN)]
        driven = tuple(item.text(NAME) for item in items if _is_checked(item, DRIVEN))
        self.chosen.emit({"layers": tuple(item.text(NAME) for item in items), "driven_layers": driven})


def _item(layer: Layer) -> QTreeWidgetItem:
    item = QTreeWidgetItem([layer.name, f"{layer.lines:,}", ""])
    item.setToolTip(NAME, plain(layer.name))
    item.setTextAlignment(LINES, Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
    return item


def _state(is_checked: bool) -> Qt.CheckState:
    return Qt.CheckState.Checked if is_checked else Qt.CheckState.Unchecked


def _is_checked(item: QTreeWidgetItem, column: int) -> bool:
    return item.checkState(column) == Qt.CheckState.Checked
