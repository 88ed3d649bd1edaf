import pytest
from msgspec.structs import replace
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QProgressDialog, QPushButton, QWidget

from mineplanner.gui.exporting import Exporter, StartDialog
from mineplanner.gui.workspace import ShownPlan
from tests.exporting.plans import star
from tests.mines import tee, tee_schedule, with_heading


class Desk:
    """A bare window with the Export menu, and the status bar's messages."""

    def __init__(self, qtbot, workspace, dialogs):
        self.qtbot, self.workspace, self.dialogs = qtbot, workspace, dialogs
        self.window, self.messages = QWidget(), []
        qtbot.addWidget(self.window)
        self.menu = Exporter(workspace, self.window).menu
        workspace.message.connect(self.messages.append)

    def show(self, project, schedule):
        self.workspace.document.open(project)
        self.workspace.show_plan(ShownPlan(project, schedule))

    def action(self, text):
        return next(each for each in self.menu.actions() if each.iconText().startswith(text))

    def click(self, text, path):
        self.dialogs.files.append(path)
        self.menu.show()
        place = self.menu.actionGeometry(self.action(text)).center()
        self.qtbot.mouseClick(self.menu, Qt.MouseButton.LeftButton, pos=place)

    def outcome(self):
        self.qtbot.waitUntil(lambda: len(self.messages) == 2, timeout=60_000)
        return self.messages[1]


@pytest.fixture
def desk(qtbot, workspace, dialogs):
    return Desk(qtbot, workspace, dialogs)


@pytest.mark.parametrize(
    ("entry", "typed", "name", "content"),
    [
        ("PDF report", "a", "a.pdf", b"%PDF"),
        ("CSV of tasks", "a", "a.csv", b"2026-01-05,2026-01-09"),
        ("Map picture", "a.svg", "a.svg", b"<!-- Shaft -->"),
        ("Gantt picture", "a.svg", "a.svg", b"<!-- waiting -->"),
        ("3D picture", "a.svg", "a.svg", b"<!-- Seen from"),
        ("Look-ahead sheets", "a.csv", "a.csv", b"RH-1,Main,Shaft,A"),
        ("Mine alone as tables", "a.csv", "a.csv", b"machine_type,roadheader"),
    ],
)
def test_an_entry_writes_its_file(desk, tmp_path, entry, typed, name, content):
    desk.show(tee(), tee_schedule())
    desk.click(entry, tmp_path / typed)
    assert desk.outcome() == f"Exported {tmp_path / name}"
    assert content in (tmp_path / name).read_bytes()
    assert desk.action("Open last export").isEnabled()


def test_entries_say_why_they_are_unavailable(desk):
    report, tables = desk.action("PDF report"), desk.action("Mine alone as tables")
    assert ("no plan yet" in report.statusTip(), tables.isEnabled()) == (True, False)
    desk.show(tee(), tee_schedule())
    assert (report.isEnabled(), tables.isEnabled()) == (True, True)


def test_ms_project_asks_for_a_start_where_there_is_no_calendar(desk, qtbot, tmp_path):
    desk.show(replace(tee(), calendar=None), tee_schedule())
    desk.click("MS Project", tmp_path / "a.xml")
    dialog = desk.window.findChild(StartDialog)
    for typed, stays_open in (("2026-02-30", True), ("2026-01-05", False)):
        dialog.start.edit.selectAll()
        qtbot.keyClicks(dialog.start.edit, typed)
        qtbot.keyClick(dialog.start.edit, Qt.Key.Key_Return)
        assert dialog.isVisible() == stays_open
    assert desk.outcome().startswith("Exported")
    assert "<Finish>2026-01-09T16:00:00</Finish>" in (tmp_path / "a.xml").read_text()
    assert desk.workspace.project.calendar is None


def test_cancel_leaves_the_old_file(desk, qtbot, tmp_path):
    (tmp_path / "a.pdf").write_text("old")
    desk.show(*star(300))
    desk.click("PDF report", tmp_path / "a.pdf")
    qtbot.mouseClick(desk.window.findChild(QProgressDialog).findChild(QPushButton), Qt.MouseButton.LeftButton)
    assert desk.outcome().startswith("Export cancelled")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_failures_and_warnings_are_shown(desk, dialogs, tmp_path):
    desk.show(with_heading(tee(), "Main", name="\U000efffd"), tee_schedule())
    desk.click("Excel", tmp_path / "missing" / "a.xlsx")
    assert desk.outcome() == "a.xlsx was not written"
    desk.messages.clear()
    desk.click("Gantt", tmp_path / "a.svg")
    desk.outcome()
    assert "does not exist" in dialogs.messages[0]
    assert "no font on this computer" in dialogs.messages[1]
