import os
import re
import subprocess
import sys
import tomllib
import zipfile

from hatchling.builders.wheel import WheelBuilder
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from mineplanner import bundled
from tests.mines import ROOT


def test_the_wheel_finds_its_own_files_far_from_the_checkout(tmp_path):
    home = tmp_path / "Mes plans été"
    (wheel,) = WheelBuilder(str(ROOT)).build(directory=str(tmp_path), versions=["standard"])
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(home)
    script = """from pathlib import Path
from mineplanner import bundled, load
files = [bundled.resource_path("icons", "mineplanner.png"), bundled.docs_path() / "model.md"]
files += [example.path for example in bundled.examples() if load(example.path).headings]
print(sum(path.is_file() and path.is_relative_to(Path.cwd()) for path in files))"""
    assert int(subprocess.check_output([sys.executable, "-c", script], cwd=home)) == 2 + len(bundled.examples())
    assert [name for name in os.listdir(home) if not name.endswith(".dist-info")] == ["mineplanner"]  # noqa: PTH208


def test_the_lock_holds_a_version_within_every_range():
    settings = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
    locked = dict(re.findall(r"^([\w-]+)==(\S+)", (ROOT / "packaging/requirements.lock").read_text(), re.MULTILINE))
    tools = [line for group in ("test", "lint", "app") for line in settings["dependency-groups"][group]]
    for wanted in map(Requirement, (*settings["project"]["dependencies"], *tools)):
        assert locked[canonicalize_name(wanted.name)] in wanted.specifier
