import os
import subprocess
import sys

import pytest
from msgspec.structs import replace

import mineplanner
from mineplanner.cli import system
from mineplanner.cli.main import COMMANDS
from mineplanner.files.project_file import save_project
from mineplanner.files.schedule_file import save_schedule
from tests.mines import ROOT, tee, tee_schedule

linux_only = pytest.mark.skipif(sys.platform != "linux", reason="only Linux may lack a display or Qt's libraries")


@pytest.fixture
def check_words(tmp_path):
    save_project(replace(tee(), name="Ściana 红"), tmp_path / "tee.mineplan")
    save_schedule(tee(), tee_schedule(), tmp_path / "plan.json")
    return [sys.executable, "-m", "mineplanner", "check", tmp_path / "tee.mineplan", tmp_path / "plan.json"]


def test_help_lists_every_command_and_each_has_its_own(command):
    status, output, _ = command("--help")
    assert status == 0
    for name in COMMANDS:
        assert f"\n  {name} " in output
        assert command(name, "--help")[1].startswith(f"usage: mineplanner {name}")
    assert command("--version")[1] == f"mineplanner {mineplanner.__version__}\n"


def test_help_and_the_api_load_nothing_heavy():
    script = """import sys, mineplanner
from mineplanner.cli.main import COMMANDS, main
for name in COMMANDS:
    main([name, "--help"])
[getattr(mineplanner, name) for name in mineplanner.__all__]
heavy = {"PySide6", "numba", "matplotlib", "networkx", "ezdxf", "shapely", "highspy"}
sys.exit(", ".join(heavy & {*sys.modules}) or 0)"""
    assert subprocess.run([sys.executable, "-c", script], cwd=ROOT, capture_output=True).stderr == b""


def test_a_misspelt_command_is_not_taken_for_a_file(command):
    status, _, errors = command("sovle", "mine.mineplan")
    assert (status, "did you mean 'solve'?" in errors) == (2, True)


def test_a_missing_file_is_named(command):
    assert command("check", "lost.mineplan") == (2, "", "lost.mineplan: cannot be read: No such file or directory\n")


def test_a_fault_of_our_own_is_no_traceback_and_no_verdict(command, monkeypatch):
    monkeypatch.delenv("MINEPLANNER_DEBUG")
    monkeypatch.setattr("mineplanner.cli.check.load_project", lambda path: 1 / 0)
    status, _, errors = command("check", "mine.mineplan")
    assert (status, "ZeroDivisionError" in errors, "Traceback" in errors) == (70, True, False)


def test_a_console_that_lacks_the_letters(check_words):
    done = subprocess.run(check_words, cwd=ROOT, capture_output=True, env={**os.environ, "PYTHONIOENCODING": "ascii"})
    assert (done.returncode, done.stderr) == (0, b"")
    assert done.stdout.startswith(rb"Sciana \u7ea2: ")
    assert b"EUR 1,031,600" in done.stdout


@pytest.mark.skipif(os.name != "posix", reason="needs POSIX pipes")
@pytest.mark.parametrize(("unbuffered", "status"), [("", 0), ("1", 141)])
def test_a_closed_pipe_ends_quietly(check_words, unbuffered, status):
    reader, writer = os.pipe()
    os.close(reader)
    environment = {**os.environ, "PYTHONUNBUFFERED": unbuffered}
    done = subprocess.run(check_words, cwd=ROOT, stdout=writer, stderr=subprocess.PIPE, env=environment)
    os.close(writer)
    assert (done.returncode, done.stderr) == (status, b"")


@linux_only
def test_no_display_is_said_instead_of_aborting(command, monkeypatch):
    for name in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"):
        monkeypatch.delenv(name, raising=False)
    status, _, errors = command()
    assert (status, "There is no display" in errors) == (2, True)


@linux_only
@pytest.mark.parametrize(
    ("manager", "advice"),
    [
        ("apt-get", "sudo apt-get install -y --no-install-recommends libabsent0"),
        ("dnf", "sudo dnf install -y 'libabsent.so.0()(64bit)'"),
        ("pacman", "libabsent.so.0. Install them with the system's package manager"),
    ],
)
def test_a_missing_library_comes_with_the_command_that_installs_it(command, monkeypatch, manager, advice):
    monkeypatch.setattr(system, "QT_LIBRARIES", (system.Library("libabsent.so.0", "libabsent0"),))
    monkeypatch.setattr("shutil.which", lambda name: name == manager)
    status, _, errors = command()
    assert (status, advice in errors) == (2, True)
