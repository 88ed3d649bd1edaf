"""The one-time compile. Its children are stood in for, since real ones would take a minute."""

import subprocess
import sys
import threading

import pytest

from mineplanner.search import cache, warmup
from tests.mines import ROOT


@pytest.fixture
def children(tmp_path, monkeypatch):
    """The parts given to each child, with an empty cache. A child marks the timing as done, and then hangs."""
    started, start = {}, subprocess.Popen

    def record(command, env, **options):
        started[env[warmup.PARTS_VARIABLE]] = child = start(command, env=env, **options)
        return child

    monkeypatch.setattr(warmup, "cache_folder", lambda sources: tmp_path / "cache")
    marker = str(warmup._marker(warmup.TIMING))
    monkeypatch.setattr(warmup, "CHILD_CODE", f"import time; open({marker!r}, 'w'); time.sleep(600)")
    monkeypatch.setattr(subprocess, "Popen", record)
    return started


@pytest.mark.parametrize(
    ("cores", "shares"),
    [
        (1, ["timing learning improvement proof"]),
        (2, ["timing improvement", "learning proof"]),
        (16, ["timing", "learning", "improvement", "proof"]),
    ],
)
def test_the_parts_are_shared_out_and_a_cancel_ends_every_child(children, monkeypatch, cores, shares):
    monkeypatch.setattr(warmup, "usable_cores", lambda: cores)
    cancel = threading.Event()
    warmup.fill_cache(cancel, on_timing=cancel.set)
    assert list(children) == shares
    assert None not in [child.returncode for child in children.values()]
    assert (warmup.is_compiled(warmup.TIMING), warmup.is_compiled()) == (True, False)


def test_no_child_compiles_for_a_cache_that_cannot_be_written(children, tmp_path):
    (tmp_path / "cache").write_text("a file is in the way")
    warmup.fill_cache(threading.Event())
    assert not children


def test_a_program_that_embeds_python_is_not_started_again(children, monkeypatch):
    monkeypatch.setattr(sys, "executable", "/opt/gis/bin/gis")
    monkeypatch.setattr(subprocess, "Popen", pytest.fail)
    warmup.fill_cache(threading.Event())


def test_another_processor_has_yet_to_compile(monkeypatch):
    warmup.compile_kernels()
    assert warmup.is_compiled()
    monkeypatch.setenv("NUMBA_CPU_NAME", "another")
    monkeypatch.setattr(warmup, "processor_stamp", cache.processor_stamp.__wrapped__)
    assert not warmup.is_compiled()


def test_the_parts_hold_every_kernel_and_timing_holds_no_search():
    warmup.compile_kernels()
    script = """import gc
from mineplanner.search import warmup

def kernels(is_ready):
    found = [each for each in gc.get_objects() if type(each).__name__ == "CPUDispatcher"]
    found = [each for each in found if each.targetoptions.get("nogil")]
    return sorted(each.__name__ for each in found if bool(each.overloads) == is_ready)

warmup.load(warmup.TIMING)
print(kernels(True))
warmup.load_all()
print(kernels(False))"""
    lines = subprocess.check_output([sys.executable, "-c", script], cwd=ROOT, text=True).splitlines()
    assert lines == ["['time_plan', 'trace_routes']", "[]"]
