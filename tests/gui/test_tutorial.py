"""Follow docs/tutorial.md in the window. Controls are found by the names that a user sees."""

import re

import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QAction
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QApplication,
    QLabel,
    QLineEdit,
    QSlider,
    QTabBar,
    QWidget,
)

import mineplanner as mp
from mineplanner.bundled import docs_path
from mineplanner.search.options import SearchOptions
from mineplanner.search.warmup import compile_kernels
from tests.gui.events import click, click_row, editor, press, type_into

TUTORIAL = " ".join((docs_path() / "tutorial.md").read_text(encoding="utf-8").split())


def quoted(words):
    """Return the words, having checked that the tutorial has them."""
    assert words in TUTORIAL
    return words


class Reader:
    """Does what the tutorial says, in whichever window is in front."""

    def __init__(self, qtbot, window):
        self.qtbot, self.window, self.front = qtbot, window, window

    def wait_for(self, find):
        self.qtbot.waitUntil(lambda: bool(find()), timeout=60_000)
        return find()

    def return_to_the_window(self):
        """With no window system, nothing gives the keyboard back after a dialog."""
        self.wait_for(lambda: not QApplication.activeModalWidget())
        self.front = self.window
        self.window.activateWindow()
        self.wait_for(self.window.isActiveWindow)

    def visible(self, kind):
        return [each for each in self.front.findChildren(kind) if each.isVisible()]

    def control(self, name):
        return self.wait_for(lambda: [each for each in self.visible(QWidget) if each.accessibleName() == name])[0]

    def texts(self):
        yield from (label.text() for label in self.visible(QLabel))
        yield from (str(cell.data()) for view in self.visible(QAbstractItemView) for cell in cells(view.model()))

    def see(self, words):
        def check():
            screen = " | ".join(self.texts())
            assert words in screen, screen

        self.qtbot.waitUntil(check, timeout=60_000)

    def click_button(self, text):
        def ready():
            return [each for each in self.visible(QAbstractButton) if caption(each.text()) == text and each.isEnabled()]

        click(self.wait_for(ready)[0])

    def click_entry(self, words):
        def entries():
            views = self.visible(QAbstractItemView)
            return [(view, cell) for view in views for cell in cells(view.model()) if words in str(cell.data())]

        click_row(*self.wait_for(entries)[0])

    def open_tab(self, title):
        tabs = [(bar, at) for bar in self.visible(QTabBar) for at in range(bar.count())]
        [(bar, at)] = [(bar, at) for bar, at in tabs if caption(bar.tabText(at)).startswith(title)]
        click(bar, bar.tabRect(at).center())

    def use_menu(self, text):
        next(each for each in self.window.findChildren(QAction) if caption(each.text()) == text).trigger()

    def type(self, name, text):
        field = self.control(name).findChild(QLineEdit)
        click(field, QPoint(5, 5))
        QTest.keyClicks(field, text)
        QTest.keyClick(field, Qt.Key.Key_Return)

    def choose(self, name, text):
        box = self.control(name)
        for _ in range(box.findText(text) - box.currentIndex()):
            QTest.keyClick(box, Qt.Key.Key_Down)
        assert box.currentText() == text

    def click_heading(self, name):
        project, view = self.window.workspace.project, self.window.network.view
        [heading] = [each for each in project.headings if each.name == name]
        ends = [view.camera.to_screen(project.crossing_by_id[end].point) for end in (heading.source, heading.target)]
        click(view.viewport(), QPointF(*(0.7 * ends[0] + 0.3 * ends[1])).toPoint())

    def enter(self, field, text):
        type_into(editor(self.window, f"heading:{field}"), text)

    def optimise(self):
        with self.qtbot.waitSignal(self.window.planner.search.finished, timeout=60_000):
            press("F5")


def caption(text):
    return re.sub("[&…]", "", text)


def cells(model, *parent):
    for row in range(model.rowCount(*parent)):
        first = model.index(row, 0, *parent)
        yield from (cell for column in range(8) if (cell := first.siblingAtColumn(column)).isValid())
        if model.inherits("QTreeModel"):
            yield from cells(model, first)


@pytest.fixture
def reader(qtbot, window):
    compile_kernels()
    window.resize(1366, 768)
    window.planner.search.options = SearchOptions(iterations=100, workers=1)
    return Reader(qtbot, window)


def import_the_drawing(reader, dialogs):
    dialogs.files.append(docs_path() / quoted("tutorial.dxf"))
    reader.use_menu("Import")
    picture = reader.control("Plan of the imported mine")
    reader.front = preview = picture.window()
    west = min(reader.wait_for(lambda: preview.preview).project.crossings, key=lambda crossing: crossing.x)
    click(picture, picture.place_of(west).toPoint())
    reader.type(quoted("Work starts on"), quoted("4 Jan 2027"))
    reader.choose("Working days", quoted("Monday to Friday"))
    reader.type(quoted("Currency"), quoted("EUR"))
    reader.wait_for(lambda: preview.preview)
    reader.open_tab(quoted("Repair"))
    reader.click_button(quoted("Join"))
    reader.see("10 headings")
    reader.click_button("Import")
    reader.return_to_the_window()
    reader.wait_for(lambda: reader.window.workspace.plan)
    assert mp.check(reader.window.workspace.project) == []
    reader.optimise()  # in place of the first plan's improvement, as tests have no background work


def set_the_dates_and_optimise(reader):
    for face, due in (("Face 1", "30 Apr 2027"), ("Face 2", "30 Jun 2027")):
        reader.click_heading(quoted(face))
        reader.enter("due", quoted(due))
    reader.see("LATE")
    reader.optimise()
    reader.see(quoted("all on time"))
    reader.see(quoted("€3,516,000"))
    reader.open_tab(quoted("Why?"))
    reader.see("Face 2 starts on")


def price_a_change(reader):
    reader.enter("length", quoted("200"))
    reader.see(quoted("€32,000"))
    press("Ctrl+Z")
    reader.see("€3,516,000")
    reader.enter("due", "30 Apr 2027")
    reader.open_tab(quoted("Problems"))
    reader.see("cannot be on time together")
    press("Ctrl+Z")
    reader.see("all on time")


def try_a_second_crew(reader):
    reader.use_menu(quoted("Save plan"))
    reader.open_tab(quoted("Fleet"))
    reader.click_entry(quoted("drill-and-blast"))
    reader.click_button(quoted("Machine"))
    reader.optimise()
    reader.open_tab(quoted("Compare"))
    reader.choose("Compare with", quoted("Plan 1"))
    reader.see(quoted("Total as saved"))
    reader.see(quoted("€124,080"))


def pay_for_a_safer_plan(reader):
    reader.see("1 day to spare")
    QTest.keyClick(reader.window.findChild(QSlider, "weight:due_safety"), Qt.Key.Key_End)
    reader.optimise()  # in place of the sliders' background search
    reader.see(quoted("11 days to spare"))


def write_the_report(reader, dialogs, folder):
    report, project = folder / "months.pdf", folder / "tutorial.mineplan"
    dialogs.files += [report, project]
    reader.open_tab(quoted("Reports"))
    reader.see("Jan 2027")
    reader.click_button(quoted("Export"))
    reader.wait_for(report.exists)
    reader.return_to_the_window()
    press(quoted("Ctrl+S"))
    assert report.read_bytes().startswith(b"%PDF")
    assert mp.load(project).plans[-1].schedule.cost == reader.window.workspace.plan.schedule.cost


def test_the_tutorial_leads_from_the_drawing_to_the_monthly_report(reader, dialogs, tmp_path):
    import_the_drawing(reader, dialogs)
    set_the_dates_and_optimise(reader)
    price_a_change(reader)
    try_a_second_crew(reader)
    pay_for_a_safer_plan(reader)
    write_the_report(reader, dialogs, tmp_path)
    assert dialogs.messages == []


def test_every_menu_command_that_the_manual_names_exists(window):
    def paths(menu, *above):
        for action in menu.actions():
            path = (*above, caption(action.text()))
            yield " ▸ ".join(path)
            if action.menu():
                yield from paths(action.menu(), *path)

    manual = " ".join(word for page in docs_path().glob("*.md") for word in page.read_text(encoding="utf-8").split())
    named = set(re.findall(r"\*\*(\w+ ▸ [^*]+)\*\*", manual))
    assert "File ▸ Import" in named
    assert named - set(paths(window.menuBar())) == set()
