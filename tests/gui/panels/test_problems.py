from msgspec.structs import replace

from mineplanner.gui.panels.problems import ProblemsPanel
from mineplanner.model.network import Crossing
from mineplanner.model.progress import HeadingProgress, Progress
from tests.files.importing.samples import imported, written
from tests.gui.events import click, click_row, shown
from tests.mines import tee


def test_a_date_is_judged_by_what_remains_after_the_progress(qtbot, window):
    workspace = window.workspace
    workspace.document.open(tee())
    qtbot.waitUntil(lambda: workspace.plan is not None, timeout=240_000)
    assert workspace.problems == []
    nothing_done = Progress(20, {name: HeadingProgress(metres=0) for name in tee().heading_by_id})
    workspace.document.edit("Progress", replace(workspace.project, progress=nothing_done))
    qtbot.waitUntil(
        lambda: any(each.severity == "impossible" and each.item.id == "East" for each in workspace.problems),
        timeout=240_000,
    )


def test_many_warnings_of_one_kind_are_one_row(qtbot, window):
    strays = tuple(Crossing(f"Stray {number}", 9 * number, 9) for number in range(9))
    window.workspace.document.open(replace(tee(), crossings=(*tee().crossings, *strays)))
    qtbot.waitUntil(lambda: len(window.workspace.problems) == 9, timeout=240_000)
    qtbot.addWidget(panel := ProblemsPanel(window.workspace))
    rows = panel.list.model()
    assert (rows.rowCount(), "and 8 more like it" in rows.index(0).data()) == (1, True)


def test_a_warning_is_dismissed_and_comes_back_with_undo(qtbot, window, tmp_path):
    workspace = window.workspace
    headings = written(tmp_path / "mine.csv", "id,from,to,length\nH1,Shaft,A,500\n")
    fleet = written(tmp_path / "fleet.csv", "type,advance rate,drive cost,idle cost\nCM,300,2500,4000\n")
    workspace.document.open(imported(headings, fleet))
    panel = shown(qtbot, ProblemsPanel(workspace), (700, 200))

    def is_listed():
        return any("no machine drives" in problem.cause for problem in workspace.problems)

    qtbot.waitUntil(is_listed)
    row = next(at for at, problem in enumerate(workspace.problems) if "no machine drives" in problem.cause)
    click_row(panel.list, panel.list.model().index(row))
    click(panel.dismiss_button)
    assert not is_listed()
    workspace.document.undo_stack.undo()
    qtbot.waitUntil(is_listed)
