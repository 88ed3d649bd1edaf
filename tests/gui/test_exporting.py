import pytest
from msgspec.structs import replace
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QProgressDialog, QPushButton, QWidget

from mineplanner.files.exporting import FORMATS
from mineplanner.gui.exporting import MINE_ENTRIES, PLAN_ENTRIES, REPORT_ENTRIES, Exporter, StartDialog
from mineplanner.gui.workspace import ShownPlan
from tests.files.exporting.plans import star
from tests.mines import tee, tee_schedule, with_heading


class ExportUi:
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
def ui(qtbot, workspace, dialogs):
    return ExportUi(qtbot, workspace, dialogs)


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
def test_an_entry_writes_its_file(ui, tmp_path, entry, typed, name, content):
    ui.show(tee(), tee_schedule())
    ui.click(entry, tmp_path / typed)
    assert ui.outcome() == f"Exported {tmp_path / name}"
    assert content in (tmp_path / name).read_bytes()
    assert ui.action("Open last export").isEnabled()


def test_entries_say_why_they_are_unavailable(ui):
    report, tables = ui.action("PDF report"), ui.action("Mine alone as tables")
    assert ("no plan yet" in report.statusTip(), tables.isEnabled()) == (True, False)
    ui.show(tee(), tee_schedule())
    assert (report.isEnabled(), tables.isEnabled()) == (True, True)


def test_ms_project_asks_for_a_start_where_there_is_no_calendar(ui, qtbot, tmp_path):
    ui.show(replace(tee(), calendar=None), tee_schedule())
    ui.click("MS Project", tmp_path / "a.xml")
    dialog = ui.window.findChild(StartDialog)
    for typed, stays_open in (("2026-02-30", True), ("2026-01-05", False)):
        dialog.start.edit.selectAll()
        qtbot.keyClicks(dialog.start.edit, typed)
        qtbot.keyClick(dialog.start.edit, Qt.Key.Key_Return)
        assert dialog.isVisible() == stays_open
    assert ui.outcome().startswith("Exported")
    assert "<Finish>2026-01-09T16:00:00</Finish>" in (tmp_path / "a.xml").read_text()
    assert ui.workspace.project.calendar is None


def test_cancel_leaves_the_old_file(ui, qtbot, tmp_path):
    (tmp_path / "a.pdf").write_text("old")
    ui.show(*star(300))
    ui.click("PDF report", tmp_path / "a.pdf")
    qtbot.mouseClick(ui.window.findChild(QProgressDialog).findChild(QPushButton), Qt.MouseButton.LeftButton)
    assert ui.outcome().startswith("Export cancelled")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_failures_and_warnings_are_shown(ui, dialogs, tmp_path):
    ui.show(with_heading(tee(), "Main", name="\U000efffd"), tee_schedule())
    ui.click("Excel", tmp_path / "missing" / "a.xlsx")
    assert ui.outcome() == "a.xlsx was not written"
    ui.messages.clear()
    ui.click("Gantt", tmp_path / "a.svg")
    ui.outcome()
    assert "does not exist" in dialogs.messages[0]
    assert "no font on this computer" in dialogs.messages[1]


def test_the_menu_offers_every_export_format():
    offered = {suffix for entry in (*PLAN_ENTRIES, *REPORT_ENTRIES, *MINE_ENTRIES) for suffix in entry.suffixes}
    assert offered == set(FORMATS)
