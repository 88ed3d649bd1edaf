from msgspec.structs import replace

from mineplanner.model.progress import HeadingProgress, Progress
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
