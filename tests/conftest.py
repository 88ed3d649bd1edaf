"""Tests need no display and leave the user's settings and autosaves alone. They share the cache of compiled kernels."""

import atexit
import os
import shutil
import tempfile

import pytest
from hypothesis import HealthCheck, settings

from mineplanner.cli.main import main

os.environ["QT_QPA_PLATFORM"] = "offscreen"
os.environ["MINEPLANNER_DEBUG"] = "1"

# Set before Qt loads, because it remembers its folders.
_HOME = tempfile.mkdtemp(prefix="mineplanner-tests-")
atexit.register(shutil.rmtree, _HOME, ignore_errors=True)
for _variable in ("XDG_CONFIG_HOME", "XDG_DATA_HOME", "XDG_STATE_HOME"):
    os.environ[_variable] = os.path.join(_HOME, _variable.lower())  # noqa: PTH118

settings.register_profile(
    "repeatable", derandomize=True, deadline=None, database=None, suppress_health_check=[HealthCheck.too_slow]
)
settings.load_profile("repeatable")


@pytest.fixture
def command(capsys):
    """Runs `mineplanner` with these words, and gives its status, its output and its messages."""

    def run(*words):
        capsys.readouterr()
        status = main([str(word) for word in words])
        return (status, *capsys.readouterr())

    return run
