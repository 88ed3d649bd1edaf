"""The messages of packaging/run.py."""

import runpy
import sys

import pytest

from tests.mines import ROOT


@pytest.mark.parametrize(
    ("errors", "expected"),
    [
        ("ERROR: No matching distribution found for numba<0.69,>=0.62", "no ready-built numba for Python 3."),
        ("WARNING: Retrying (Retry(total=0))\nERROR: No matching distribution found for numba", "cannot reach"),
        ("ERROR: No space left on device", "pip says why"),
    ],
)
def test_a_missing_wheel_is_told_from_a_missing_network(errors, expected, monkeypatch):
    monkeypatch.setattr(sys, "path", sys.path.copy())
    assert expected in runpy.run_path(str(ROOT / "packaging" / "run.py"))["explain_pip_failure"](errors)
