"""The Inspector panel: the values of the selection, and what the plan does with it."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QScrollArea, QTabBar, QVBoxLayout, QWidget

from mineplanner.gui.labels import Note, empty_note
from mineplanner.gui.panels.facts import facts_about_selection
from mineplanner.gui.panels.form import ItemForm
from mineplanner.gui.refresher import Refresher
from mineplanner.gui.workspace import Workspace
from mineplanner.model.problems import ItemKind
from mineplanner.model.wording import counted

KINDS: tuple[ItemKind, ...] = ("heading", "job", "crossing")


def scrolling(body: QWidget) -> QScrollArea:
    """Return a scroll area around the widget, for a dock that is too low for it."""
    area = QScrollArea(widgetResizable=True)
    area.setFrameShape(QFrame.Shape.NoFrame)
    area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    area.setWidget(body)
    return area


class Inspector(QWidget):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self.setObjectName("inspector")
        self._workspace = workspace
        self._kinds = QTabBar(expanding=True, drawBase=False, usesScrollButtons=False)
        self._kinds.setAccessibleName("Kind of item")
        for kind in KINDS:
            self._kinds.addTab(kind)
        self.facts = Note()
        # It always has two lines, so that the fields beneath stay under the pointer while plans come and go.
        self.facts.setMinimumHeight(2 * self.fontMetrics().lineSpacing())
        self.facts.setAlignment(Qt.AlignmentFlag.AlignTop)
        self._empty = empty_note("Click a heading or a crossing to see and change its values.\nPress H to draw.")
        self.forms = {kind: ItemForm(workspace, kind) for kind in KINDS}
        self._lay_out()
        self._refresher = Refresher(self, self._refresh)
        self._kinds.currentChanged.connect(self._refresher.request_now)
        workspace.selection_changed.connect(self._refresher.request_now)
        workspace.document.edited_beyond_weights.connect(self._refresher.request)
        self._facts_refresher = Refresher(self, self._tell_facts)
        workspace.plan_changed.connect(self._facts_refresher.request_now)

    def _lay_out(self) -> None:
        body = QWidget()
        column = QVBoxLayout(body)
        column.setContentsMargins(8, 2, 8, 2)
        column.setSpacing(3)
        for widget in (self._kinds, self.facts, *self.forms.values(), self._empty):
            column.addWidget(widget)
        column.addStretch()
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(scrolling(body))

    def _refresh(self) -> None:
        ids = {kind: self._workspace.selection.ids(kind) for kind in KINDS}
        shown = self._shown_kind()
        self._kinds.blockSignals(True)
        self._kinds.setVisible(sum(map(bool, ids.values())) > 1)
        for tab, kind in enumerate(KINDS):
            self._kinds.setTabText(tab, counted(len(ids[kind]), kind))
            self._kinds.setTabVisible(tab, bool(ids[kind]))
            self.forms[kind].show_items(ids[kind] if kind == shown else ())
            self.forms[kind].setVisible(kind == shown)
        self._kinds.setCurrentIndex(KINDS.index(shown or KINDS[0]))
        self._kinds.blockSignals(False)
        self._tell_facts()

    def _shown_kind(self) -> ItemKind | None:
        present = [kind for kind in KINDS if self._workspace.selection.ids(kind)]
        chosen = KINDS[self._kinds.currentIndex()] if self._kinds.isVisible() else None
        return chosen if chosen in present else next(iter(present), None)

    def _tell_facts(self) -> None:
        shown = self._shown_kind()
        self.facts.say("\n".join(facts_about_selection(self._workspace, shown)))
        self._empty.setVisible(shown is None and not self.facts.text())
