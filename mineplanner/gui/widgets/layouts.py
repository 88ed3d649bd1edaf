"""Short ways to build box layouts and scroll areas."""

from typing import TypeVar

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QBoxLayout, QFrame, QHBoxLayout, QLayout, QScrollArea, QSplitter, QVBoxLayout, QWidget

# None stands for empty space that stretches. A pair gives a widget's stretch factor.
Part = QWidget | QLayout | tuple[QWidget, int] | None
Margins = tuple[int, int, int, int]
Box = TypeVar("Box", bound=QBoxLayout)

NO_MARGINS = (0, 0, 0, 0)


def vbox(*parts: Part, margins: Margins = NO_MARGINS, spacing: int = 0) -> QVBoxLayout:
    """Return a layout of the parts from top to bottom."""
    return _filled(QVBoxLayout(), parts, margins, spacing)


def hbox(*parts: Part, margins: Margins = NO_MARGINS, spacing: int = 6) -> QHBoxLayout:
    """Return a layout of the parts from left to right."""
    return _filled(QHBoxLayout(), parts, margins, spacing)


def container(layout: QLayout) -> QWidget:
    """Return a plain widget that holds the layout."""
    widget = QWidget()
    widget.setLayout(layout)
    return widget


def scroll_area(body: QWidget) -> QScrollArea:
    """Return a frameless area that scrolls where there is too little room for the body."""
    area = QScrollArea(widgetResizable=True)
    area.setFrameShape(QFrame.Shape.NoFrame)
    area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    area.setWidget(body)
    return area


def _filled(layout: Box, parts: tuple[Part, ...], margins: Margins, spacing: int) -> Box:
    layout.setContentsMargins(*margins)
    layout.setSpacing(spacing)
    for part in parts:
        if part is None:
            layout.addStretch()
        elif isinstance(part, QLayout):
            layout.addLayout(part)
        elif isinstance(part, tuple):
            layout.addWidget(*part)
        else:
            layout.addWidget(part)
    return layout


def side_by_side(left: QWidget, right: QWidget, left_share: float = 0.5) -> QSplitter:
    """Return a horizontal splitter of two widgets."""
    splitter = QSplitter()
    splitter.addWidget(left)
    splitter.addWidget(right)
    splitter.setSizes([round(10_000 * share) for share in (left_share, 1 - left_share)])  # scaled to the real width
    return splitter
