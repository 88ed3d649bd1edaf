import ctypes
import os
import sys
import threading

import pytest
from PySide6.QtCore import QObject

from mineplanner.gui.background import TIMER_SLACK_NS, LatestWorker, Worker, lower_thread_priority, stop_workers
from mineplanner.model.problems import InputError

PR_GET_TIMERSLACK = 30


def test_progress_and_the_result_arrive_on_the_gui_thread(qtbot):
    owner, heard = QObject(), []

    def hear(news):
        heard.append((news, threading.current_thread() is threading.main_thread()))

    worker = Worker(owner, lambda worker: worker.report("half") or worker.cancel.wait(5), progress=hear, done=hear)
    qtbot.waitUntil(lambda: bool(heard))
    worker.cancel.set()
    qtbot.waitUntil(lambda: not worker.is_running)
    assert heard == [("half", True), (True, True)]


def test_bad_input_is_a_message_and_anything_else_an_error(dialogs):
    def refuse(_worker):
        raise InputError("no such file")

    Worker(QObject(), refuse).wait()
    assert dialogs.messages == ["no such file"]
    with pytest.raises(ZeroDivisionError):
        Worker(QObject(), lambda _worker: 1 / 0).wait()


def test_stopping_joins_only_the_jobs_beneath_and_silences_them():
    window, other, heard = QObject(), QObject(), []
    workers = [
        Worker(owner, lambda worker: worker.cancel.wait(5), done=heard.append) for owner in (QObject(window), other)
    ]
    stop_workers(window)
    assert ([worker.is_running for worker in workers], heard) == ([False, True], [])


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux has a priority for each thread")
def test_a_lower_priority_applies_to_the_worker_and_not_the_window():
    before, heard = os.nice(0), []
    Worker(QObject(), lambda _worker: lower_thread_priority() or os.nice(0), done=heard.append).wait()
    assert (heard, os.nice(0)) == ([min(before + 5, 19)], before)


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux has a timer slack for each thread")
def test_a_workers_timers_may_run_late_and_the_windows_may_not():
    def timer_slack():
        return ctypes.CDLL(None).prctl(PR_GET_TIMERSLACK)

    before, results = timer_slack(), []
    Worker(QObject(), lambda _worker: timer_slack(), done=results.append).wait()
    assert (results, timer_slack()) == ([TIMER_SLACK_NS], before)


def test_discarded_work_can_tell_and_only_the_latest_request_follows_it(qtbot):
    latest, may_go_on, seen, results = LatestWorker(owner := QObject()), threading.Event(), [], []
    latest.submit(lambda: may_go_on.wait(5) and seen.append(latest.is_discarded()), results.append)
    latest.discard()
    for name in ("older", "newer"):
        latest.submit(lambda name=name: (name, latest.is_discarded()), results.append)
    may_go_on.set()
    qtbot.waitUntil(lambda: not latest.is_busy)
    assert (seen, results, latest.parent()) == ([True], [("newer", False)], owner)
