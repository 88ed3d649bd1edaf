"""The Gantt with its tool bar and legend."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QPointF, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QComboBox, QSizePolicy, QToolBar, QVBoxLayout, QWidget

from mineplanner.charts.palette import MACHINE_COLOURS
from mineplanner.gui.actions import make_action
from mineplanner.gui.gantt import marks
from mineplanner.gui.gantt.view import GanttView
from mineplanner.gui.planning.controller import PlanController
from mineplanner.gui.planning.reference import Reference, ReferenceBox
from mineplanner.gui.theme import colours

Sample = Callable[[QPainter, QRectF], None]

LEGEND: dict[str, Sample] = {
    "drive": lambda painter, box: marks.fill(painter, [box], QColor(MACHINE_COLOURS[0])),
    "transport": lambda painter, box: marks.transports(painter, [box]),
    "wait": lambda painter, box: marks.waits(painter, [box]),
    "due": lambda painter, box: marks.due_dates(painter, [QPointF(box.right() - 6, box.top())], missed=False),
    "late": lambda painter, box: marks.late_drives(painter, [box]),
}
GHOST: dict[str, Sample] = {
    "compared": lambda painter, box: marks.ghosts(painter, [box.adjusted(0, 3, 0, -3)], moved=True)
}


class GanttPane(QWidget):
    def __init__(self, controller: PlanController) -> None:
        super().__init__()
        self.view = GanttView(controller)
        self.rows = QComboBox()
        self.rows.setAccessibleName("Rows of the Gantt chart")
        self.rows.addItems(["By machine", "By heading"])
        self.rows.currentIndexChanged.connect(lambda row: self.view.set_row_kind("heading" if row else "machine"))
        self.reference = ReferenceBox(controller.reference)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addWidget(self._tool_bar(controller))
        layout.addWidget(self.view)
        self.setFocusProxy(self.view)

    def _tool_bar(self, controller: PlanController) -> QToolBar:
        view, tools = self.view, QToolBar(iconSize=QSize(16, 16))
        tools.addWidget(self.rows)
        for text, slot, picture, tip in (
            ("Zoom in", partial(view.zoom, 1), "magnify-plus-outline", "+ or Ctrl+wheel"),
            ("Zoom out", partial(view.zoom, -1), "magnify-minus-outline", "− or Ctrl+wheel"),
            ("Fit the plan", view.fit, "arrow-expand-horizontal", "F, while in the Gantt"),
        ):
            tools.addAction(make_action(self, text, slot, icon=picture, tip=tip))
        tools.addAction(controller.chain.action)
        tools.addWidget(self.reference)
        tools.addWidget(_Legend(controller.reference))
        return tools


class _Legend(QWidget):
    """As many entries as there is room for, to the right."""

    SAMPLE, GAP = 16, 12

    def __init__(self, reference: Reference) -> None:
        super().__init__()
        self._reference = reference
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        reference.changed.connect(self.update)

    def paintEvent(self, _event: QPaintEvent) -> None:
        entries = LEGEND if self._reference.name is None else {**LEGEND, **GHOST}
        widths = {text: self.SAMPLE + 4 + self.fontMetrics().horizontalAdvance(text) + self.GAP for text in entries}
        x = max(self.GAP, self.width() - sum(widths.values()))
        with QPainter(self) as painter:
            for text, sample in entries.items():
                if x + widths[text] - self.GAP > self.width():
                    return
                sample(painter, QRectF(x, self.height() // 2 - 5, self.SAMPLE, 10))
                painter.setPen(QColor(colours().muted))
                box = QRectF(x + self.SAMPLE + 4, 0, widths[text], self.height())
                painter.drawText(box, Qt.AlignmentFlag.AlignVCenter, text)
                x += widths[text]
