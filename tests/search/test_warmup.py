"""The one-time compile. Stubs replace its child processes, since real ones would take a minute."""

import subprocess
import sys
import threading

import pytest

from mineplanner.search import cache, warmup
from tests.mines import ROOT


@pytest.fixture
def cache_root(tmp_path, monkeypatch):
    """An empty cache in place of the user's."""
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cache"))
    cache.user_folder.cache_clear()
    yield tmp_path / "cache"
    cache.user_folder.cache_clear()


@pytest.fixture
def children(cache_root, monkeypatch):
    """The parts given to each child, with an empty cache. A child labels the timing as done, and then hangs."""
    started, start = {}, subprocess.Popen

    def record(command, env, **options):
        started[env[warmup.PARTS_VARIABLE]] = child = start(command, env=env, **options)
        return child

    marker = str(warmup._marker(cache.user_folder("kernels"), warmup.TIMING))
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


def test_no_child_compiles_for_a_cache_that_cannot_be_written(children, cache_root):
    cache_root.write_text("a file is in the way")
    warmup.fill_cache(threading.Event())
    assert not children


def test_a_program_that_embeds_python_is_not_started_again(children, monkeypatch):
    monkeypatch.setattr(sys, "executable", "/opt/gis/bin/gis")
    monkeypatch.setattr(subprocess, "Popen", pytest.fail)
    warmup.fill_cache(threading.Event())


def mark_compiled(folder_of):
    for part in warmup.PARTS:
        folder = folder_of(warmup._package_of(part))
        folder.mkdir(parents=True, exist_ok=True)
        warmup._marker(folder, part).touch()


def test_another_processor_has_yet_to_compile(cache_root, monkeypatch):
    mark_compiled(cache.user_folder)
    assert warmup.is_compiled()
    features = cache.host_features() | {"a-new-instruction"}
    monkeypatch.setattr(cache, "host_features", lambda: features)
    cache.user_folder.cache_clear()
    assert not warmup.is_compiled()


@pytest.mark.parametrize(("features", "is_ready"), [({"sse4.2", "popcnt", "avx"}, True), ({"sse4.2"}, False)])
def test_shipped_kernels_count_only_on_a_processor_that_can_run_them(
    cache_root, tmp_path, monkeypatch, features, is_ready
):
    monkeypatch.setattr(cache, "SHIPPED_FOLDER", tmp_path / "shipped")
    monkeypatch.setattr(cache, "host_features", lambda: features)
    mark_compiled(lambda package: cache.SHIPPED_FOLDER)
    (cache.SHIPPED_FOLDER / cache.FEATURES_FILE).write_text("popcnt sse4.2")
    assert warmup.is_compiled() == is_ready


def test_with_the_jit_disabled_a_plan_is_timed_and_nothing_is_marked_as_compiled(cache_root, monkeypatch):
    monkeypatch.setenv("NUMBA_DISABLE_JIT", "1")
    for package in ("kernels", "bound"):
        cache.user_folder(package).mkdir(parents=True)
    script = "from mineplanner.search import warmup; warmup.load(warmup.TIMING); print(warmup.is_compiled())"
    assert subprocess.check_output([sys.executable, "-c", script], cwd=ROOT, text=True) == "True\n"
    assert list(cache_root.glob("*/*")) == []


def test_the_parts_cache_every_kernel_and_timing_holds_no_search():
    warmup.compile_kernels()
    script = """import gc
from mineplanner.search import warmup

def kernels(is_ready):
    found = [each for each in gc.get_objects() if type(each).__name__ == "CPUDispatcher"]
    found = [each for each in found if each.targetoptions.get("nogil")]
    return sorted(each.__name__ for each in found if bool(each.stats.cache_hits) == is_ready)

warmup.load(warmup.TIMING)
print(kernels(True))
warmup.load_all()
print(kernels(False))"""
    lines = subprocess.check_output([sys.executable, "-c", script], cwd=ROOT, text=True).splitlines()
    assert lines == ["['time_plan', 'trace_routes']", "[]"]
