"""Runs mineplanner from a checkout, on a machine that has only Python.

    python packaging/run.py              open the window on an example, or plan it in the terminal with no display
    python packaging/run.py solve ...    any other arguments go to `mineplanner`
    python packaging/run.py test [...]   run the tests; further arguments go to pytest
    python packaging/run.py lint         run ruff, mypy and import-linter
    python packaging/run.py app          build the desktop app, in dist/

Everything is installed in .run-env/, at the versions in packaging/requirements.lock.
"""

import sys

if sys.version_info < (3, 11):  # noqa: UP036 (this script is the one thing that an older Python may be given)
    sys.exit("mineplanner needs Python 3.11 or later; this is " + sys.version.split()[0])

import hashlib
import importlib.util
import os
import platform
import re
import shutil
import signal
import subprocess
import sysconfig
import tomllib
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
sys.path.insert(0, str(ROOT))

from mineplanner import bundled  # noqa: E402
from mineplanner.cli import system  # noqa: E402

ENVIRONMENT = ROOT / ".run-env"
PROGRAMS = ENVIRONMENT / ("Scripts" if os.name == "nt" else "bin")
PYTHON = PROGRAMS / ("python.exe" if os.name == "nt" else "python")
MADE_FOR = ENVIRONMENT / "made-for"
PYPROJECT = ROOT / "pyproject.toml"
LOCK = ROOT / "packaging" / "requirements.lock"
FONT = system.Library("a font", "fonts-dejavu-core")


def main(words: list[str]) -> int:
    tasks = {"test": test, "lint": lint, "app": build_app}
    if words and words[0] in tasks:
        return tasks[words[0]](words[1:])
    opens_window = not words or Path(words[0]).is_file()
    if opens_window and system.has_display():
        provide_qt_libraries(x11=system.uses_x11())
    install()
    return hand_over(words or first_run())


def first_run() -> list[str]:
    example = bundled.examples()[1]
    if system.has_display():
        return [str(example.path)]
    say(f"There is no display, so the example {example.path.name} is planned here in the terminal.")
    return ["solve", str(example.path), "--time-limit", "5", "-o", f"{example.path.stem}-gantt.png"]


def test(words: list[str]) -> int:
    provide_qt_libraries(x11=False)
    install("test")
    return python("-m", "pytest", *(words or ["--numprocesses=auto", "--maxprocesses=4"]), folder=ROOT)


def lint(_: list[str]) -> int:
    install("lint")
    checks = (["ruff", "check", "."], ["ruff", "format", "--check", "."], ["mypy"], ["lint-imports"])
    return max(subprocess.call([PROGRAMS / name, *words], cwd=ROOT) != 0 for name, *words in checks)


def build_app(words: list[str]) -> int:
    provide_qt_libraries(x11=True)  # the app carries copies of them
    install("app")
    return python("-m", "PyInstaller", "--noconfirm", *words, "packaging/mineplanner.spec", folder=ROOT)


def install(group: str = "") -> None:
    """Installs the project and a group of tools, unless they are there from the same lists."""
    stamp = ENVIRONMENT / f"installed-{group or 'project'}"
    lists = hashlib.sha256(PYPROJECT.read_bytes() + LOCK.read_bytes() + bytes(ROOT)).hexdigest()
    if PYTHON.exists() and stamp.exists() and stamp.read_text() == lists:
        return
    # An environment survives neither a move of its folder nor the loss of its Python.
    if not (PYTHON.exists() and MADE_FOR.exists() and MADE_FOR.read_bytes() == bytes(ROOT)):
        make_environment()
    say(f"Installing mineplanner{f' and the {group} tools' if group else ''} in {ENVIRONMENT}. This happens once.")
    tools = tomllib.loads(PYPROJECT.read_text(encoding="utf-8"))["dependency-groups"].get(group, [])
    pip = ("-m", "pip", "install", "--quiet", "--no-compile", "--disable-pip-version-check", "--editable", ".", *tools)
    pip += ("--only-binary", ":all:")  # a build of Numba or Qt from source would run for long, and then fail obscurely
    if python(*pip, "--constraint", LOCK.relative_to(ROOT).as_posix(), folder=ROOT):
        say("The locked versions could not be installed with this Python. Trying the newest ones instead.")
        attempt = subprocess.run([PYTHON, *pip], cwd=ROOT, stderr=subprocess.PIPE, text=True, errors="replace")
        if attempt.returncode:
            sys.exit(f"{attempt.stderr}\n{why_not_installed(attempt.stderr)}")
    stamp.write_text(lists)


def why_not_installed(errors: str) -> str:
    """Return the cause of pip's errors, in plain words. Pip finds no wheel in an index that it cannot reach, too."""
    if re.search(r"Retrying \(|Could not fetch URL", errors):
        return "The installation failed, because pip cannot reach its package index. Check the network and any proxy."
    if missing := re.search(r"No matching distribution found for ([\w.-]+)", errors):
        return (
            f"mineplanner cannot be installed: the package index has no ready-built {missing[1]} for Python "
            f"{platform.python_version()} on {sysconfig.get_platform()}. Libraries often follow a new Python some "
            "months later, and few are built for 32-bit systems. Delete .run-env, and run this again with a 64-bit "
            "Python 3.11, which is the one tested."
        )
    return "The installation failed; pip says why above."


def make_environment() -> None:
    if importlib.util.find_spec("ensurepip") is None:  # Debian ships it apart
        provide([system.Library("Python's venv module", f"python3.{sys.version_info.minor}-venv")])
    if subprocess.call([sys.executable, "-m", "venv", "--clear", ENVIRONMENT]):
        sys.exit(f"The environment could not be made in {ENVIRONMENT}.")
    MADE_FOR.write_bytes(bytes(ROOT))


def provide_qt_libraries(*, x11: bool) -> None:
    missing = system.missing_libraries(x11=x11)
    if shutil.which("apt-get") and not any(Path("/usr/share/fonts").rglob("*.[ot]t[fc]")):
        missing.append(FONT)
    if missing:
        provide(missing)


def provide(missing: list[system.Library]) -> None:
    """Installs system packages as root; anyone else is given the command."""
    command = system.install_command(missing)
    if command is None or os.geteuid() != 0:
        sys.exit(system.how_to_install(missing))
    say(f"Installing what this system lacks: {' '.join(command)}")
    quietly = {**os.environ, "DEBIAN_FRONTEND": "noninteractive"}
    if command[0] == "apt-get":
        subprocess.call(["apt-get", "update", "-qq"], env=quietly)
    if subprocess.call(command, env=quietly, stdout=subprocess.DEVNULL):
        sys.exit(system.how_to_install(missing))


def python(*words: str, folder: Path | None = None) -> int:
    return subprocess.call([PYTHON, *words], cwd=folder)


def hand_over(words: list[str]) -> int:
    """Leaves the terminal to mineplanner, which has its own answer to Ctrl+C."""
    command = [str(PYTHON), "-m", "mineplanner", *words]
    if os.name != "nt":
        os.execv(PYTHON, command)
    signal.signal(signal.SIGINT, lambda *_: None)
    return subprocess.call(command)


def say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
