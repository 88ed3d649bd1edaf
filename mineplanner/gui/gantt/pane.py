"""The Gantt chart with its tool bar and legend."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QPointF, QRectF, QSignalBlocker, QSize, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QComboBox, QSizePolicy, QToolBar, QWidget

from mineplanner.gui.controls.plan_actions import PlanActions
from mineplanner.gui.controls.plans_panel import ReferencePlanBox
from mineplanner.gui.gantt import marks
from mineplanner.gui.gantt.rows import Arrangement
from mineplanner.gui.gantt.view import GanttView
from mineplanner.gui.planning.controller import PlanController
from mineplanner.gui.theme import colours
from mineplanner.gui.widgets.actions import make_action
from mineplanner.gui.widgets.layouts import vbox
from mineplanner.gui.widgets.painting import painter_on
from mineplanner.gui.widgets.refresher import Refresher
from mineplanner.model.project import attribute_values

Sample = Callable[[QPainter, QRectF], None]


class GanttPane(QWidget):
    """Offers colouring and grouping by attribute only in a mine that has attributes."""

    def __init__(self, planner: PlanController, actions: PlanActions) -> None:
        super().__init__()
        self._workspace = planner.workspace
        self._attributes: list[str] | None = None
        self.view = GanttView(planner, actions)
        self.rows, self.colouring = QComboBox(), QComboBox()
        for box, name in ((self.rows, "Rows of the Gantt chart"), (self.colouring, "Colours of the Gantt chart")):
            box.setAccessibleName(name)
            box.setToolTip(name)
            box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
            box.currentIndexChanged.connect(self._arrange)
        self.reference = ReferencePlanBox(planner.reference)
        self.legend = _Legend(self.view)
        self.setLayout(vbox(self._tool_bar(planner, actions), self.view))
        self.setFocusProxy(self.view)
        refresher = Refresher(self, self._update_choices)
        self._workspace.document.edited_beyond_weights.connect(refresher.request)
        self._workspace.document.opened.connect(refresher.request_now)
        self.view.chart_invalidated.connect(self.legend.update)
        self._update_choices()

    def _tool_bar(self, planner: PlanController, actions: PlanActions) -> QToolBar:
        view, tools = self.view, QToolBar(iconSize=QSize(16, 16))
        tools.addWidget(self.rows)
        self._colouring_entry = tools.addWidget(self.colouring)
        for text, slot, icon_name, tip in (
            ("Zoom in", partial(view.zoom, 1), "magnify-plus-outline", "+ or Ctrl+wheel"),
            ("Zoom out", partial(view.zoom, -1), "magnify-minus-outline", "− or Ctrl+wheel"),
            ("Fit the plan", view.fit, "arrow-expand-horizontal", "F, while in the Gantt"),
        ):
            tools.addAction(make_action(self, text, slot, icon=icon_name, tip=tip))
        tools.addActions([actions.lock, actions.hold, planner.chain.action])
        tools.addWidget(self.reference)
        tools.addWidget(self.legend)
        return tools

    def _update_choices(self) -> None:
        names = list(attribute_values(self._workspace.project))
        if names == self._attributes:
            return
        self._attributes = names
        rows = {
            "By machine": (True, ""),
            "By heading": (False, ""),
            **{f"Group by {name}": (False, name) for name in names},
        }
        colourings = {"Colour by machine": "", **{f"Colour by {name}": name for name in names}}
        self._row_choices, self._colour_choices = list(rows.values()), list(colourings.values())
        for box, texts in ((self.rows, list(rows)), (self.colouring, list(colourings))):
            with QSignalBlocker(box):
                chosen = box.currentText()
                box.clear()
                box.addItems(texts)
                box.setCurrentText(chosen)
        self._colouring_entry.setVisible(bool(names))
        self._arrange()

    def _arrange(self) -> None:
        by_machine, group_by = self._row_choices[self.rows.currentIndex()]
        self.view.arrange(Arrangement(by_machine, group_by, self._colour_choices[self.colouring.currentIndex()]))


class _Legend(QWidget):
    """Explains the symbols that the chart now holds, as far as there is room."""

    SAMPLE, GAP = 16, 12

    def __init__(self, view: GanttView) -> None:
        super().__init__()
        self._view = view
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)

    def entries(self) -> dict[str, Sample]:
        if (chart := self._view.chart) is None:
            return {}
        samples: dict[str, tuple[object, Sample]] = {
            "moved": (chart.is_moved.any(), lambda painter, box: marks.moved(painter, [box.adjusted(0, 0, 0, -3)])),
            "compared": (
                chart.has_ghosts,
                lambda painter, box: marks.ghosts(painter, [box.adjusted(0, 3, 0, -3)], moved=True),
            ),
            "late": (chart.is_late.any(), lambda painter, box: marks.late_drives(painter, [box])),
            "transport": (not chart.is_work.all(), lambda painter, box: marks.transports(painter, [box])),
            "down": (chart.is_downtime.any(), lambda painter, box: marks.downtime(painter, [box])),
            "wait": (chart.waits, lambda painter, box: marks.waits(painter, [box])),
            "due": (
                chart.due_work,
                lambda painter, box: marks.due_dates(painter, [box.topRight() - QPointF(6, 0)], missed=False),
            ),
        }
        values = chart.value_colours if chart.arrangement.colour_by else {}
        return {
            **{value: partial(_swatch, colour) for value, colour in values.items()},
            **{text: sample for text, (is_there, sample) in samples.items() if is_there},
        }

    def paintEvent(self, _event: QPaintEvent) -> None:
        with painter_on(self) as painter:
            entries, metrics = self.entries(), self.fontMetrics()
            widths = {text: self.SAMPLE + 4 + metrics.horizontalAdvance(text) + self.GAP for text in entries}
            x = max(self.GAP, self.width() - sum(widths.values()))
            for text, sample in entries.items():
                if x + widths[text] - self.GAP > self.width():
                    return
                sample(painter, QRectF(x, self.height() // 2 - 5, self.SAMPLE, 10))
                painter.setPen(QColor(colours().muted))
                box = QRectF(x + self.SAMPLE + 4, 0, widths[text], self.height())
                painter.drawText(box, Qt.AlignmentFlag.AlignVCenter, text)
                x += widths[text]


def _swatch(colour: str, painter: QPainter, box: QRectF) -> None:
    painter.fillRect(box, QColor(colour))
