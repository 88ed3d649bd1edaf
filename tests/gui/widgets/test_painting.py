from mineplanner.bundled import examples
from mineplanner.gui.gantt.view import GanttView
from tests.gui.events import settle


def test_an_error_in_painting_is_reported_afterwards_and_is_no_crash(window, qtbot, monkeypatch):
    window.files.open(examples()[0].path)
    monkeypatch.setattr(GanttView, "paint_overlay", lambda *_: 1 / 0)
    with qtbot.captureExceptions() as errors:
        window.grab()
        assert errors == []
        qtbot.waitUntil(lambda: bool(errors))
        window.hide()
        settle(window)
    assert errors[0][0] is ZeroDivisionError
