"""Tests need no display and leave the user's settings and autosaves alone. They share the cache of compiled kernels."""

import atexit
import gc
import os
import shutil
import tempfile

import pytest
from hypothesis import HealthCheck, settings

from mineplanner.cli.main import main
from mineplanner.search import warmup

os.environ["QT_QPA_PLATFORM"] = "offscreen"
os.environ["MINEPLANNER_DEBUG"] = "1"

_HOME = tempfile.mkdtemp(prefix="mineplanner-tests-")
atexit.register(shutil.rmtree, _HOME, ignore_errors=True)
# The second is where Qt's own file dialog keeps its state.
os.environ["MINEPLANNER_HOME"] = os.environ["XDG_CONFIG_HOME"] = _HOME

settings.register_profile(
    "repeatable", derandomize=True, deadline=None, database=None, suppress_health_check=[HealthCheck.too_slow]
)
settings.load_profile("repeatable")


@pytest.hookimpl(optionalhook=True)
def pytest_xdist_setupnodes():
    """Compiles before the workers start, or each of them would."""
    if not warmup.is_compiled():
        warmup.compile_kernels()


@pytest.fixture(autouse=True)
def _collected_on_the_main_thread():
    """As in the program. In any test, a search's thread could otherwise collect the widgets of an earlier one."""
    gc.disable()
    yield
    gc.collect(0)


@pytest.fixture(autouse=True, scope="module")
def _fully_collected_after_each_module():
    yield
    gc.collect()


@pytest.fixture
def command(capsys):
    """Runs `mineplanner` with these words, and gives its status, its output and its messages."""

    def run(*words):
        capsys.readouterr()
        status = main([str(word) for word in words])
        return (status, *capsys.readouterr())

    return run
