"""Run mineplanner from a checkout, on a machine that has only Python.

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
SCRIPTS = ENVIRONMENT / ("Scripts" if os.name == "nt" else "bin")
PYTHON = SCRIPTS / ("python.exe" if os.name == "nt" else "python")
LOCATION_FILE = ENVIRONMENT / "made-for"
PYPROJECT = ROOT / "pyproject.toml"
LOCK = ROOT / "packaging" / "requirements.lock"
FONT = system.Library("a font", "fonts-dejavu-core")


def main(arguments: list[str]) -> int:
    tasks = {"test": run_tests, "lint": run_linters, "app": build_app}
    if arguments and arguments[0] in tasks:
        return tasks[arguments[0]](arguments[1:])
    opens_window = not arguments or Path(arguments[0]).is_file()
    if opens_window and system.has_display():
        install_qt_libraries(x11=system.uses_x11())
    install()
    return run_mineplanner(arguments or example_arguments())


def example_arguments() -> list[str]:
    """Return the arguments that open an example, or that plan it in the terminal if there is no display."""
    example = bundled.examples()[1]
    if system.has_display():
        return [str(example.path)]
    log(f"There is no display, so the example {example.path.name} is planned here in the terminal.")
    return ["solve", str(example.path), "--time-limit", "5", "-o", f"{example.path.stem}-gantt.png"]


def run_tests(arguments: list[str]) -> int:
    install_qt_libraries(x11=False)
    install("test")
    return run_python("-m", "pytest", *(arguments or ["--numprocesses=auto", "--maxprocesses=4"]), folder=ROOT)


def run_linters(_: list[str]) -> int:
    install("lint")
    checks = (["ruff", "check", "."], ["ruff", "format", "--check", "."], ["mypy"], ["lint-imports"])
    return max(subprocess.call([SCRIPTS / name, *arguments], cwd=ROOT) != 0 for name, *arguments in checks)


def build_app(arguments: list[str]) -> int:
    install_qt_libraries(x11=True)  # the app carries copies of them
    install("app")
    return run_python("-m", "PyInstaller", "--noconfirm", *arguments, "packaging/mineplanner.spec", folder=ROOT)


def install(group: str = "") -> None:
    """Install the project and a dependency group, unless that was done from the same requirements."""
    stamp = ENVIRONMENT / f"installed-{group or 'project'}"
    digest = hashlib.sha256(PYPROJECT.read_bytes() + LOCK.read_bytes() + bytes(ROOT)).hexdigest()
    if PYTHON.exists() and stamp.exists() and stamp.read_text() == digest:
        return
    # A virtual environment stops working if its folder is moved or its Python is removed.
    if not (PYTHON.exists() and LOCATION_FILE.exists() and LOCATION_FILE.read_bytes() == bytes(ROOT)):
        make_environment()
    log(f"Installing mineplanner{f' and the {group} tools' if group else ''} in {ENVIRONMENT}. This happens once.")
    tools = tomllib.loads(PYPROJECT.read_text(encoding="utf-8"))["dependency-groups"].get(group, [])
    pip = ("-m", "pip", "install", "--quiet", "--no-compile", "--disable-pip-version-check", "--editable", ".", *tools)
    pip += ("--only-binary", ":all:")  # a build of Numba or Qt from source would run for long, and then fail obscurely
    if run_python(*pip, "--constraint", LOCK.relative_to(ROOT).as_posix(), folder=ROOT):
        log("The locked versions could not be installed with this Python. Trying the newest ones instead.")
        attempt = subprocess.run([PYTHON, *pip], cwd=ROOT, stderr=subprocess.PIPE, text=True, errors="replace")
        if attempt.returncode:
            sys.exit(f"{attempt.stderr}\n{explain_pip_failure(attempt.stderr)}")
    stamp.write_text(digest)


def explain_pip_failure(errors: str) -> str:
    """Return the cause of pip's errors in plain words. Pip also reports a missing wheel when it is offline."""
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
    if importlib.util.find_spec("ensurepip") is None:  # Debian has it in a separate package
        install_system_packages([system.Library("Python's venv module", f"python3.{sys.version_info.minor}-venv")])
    if subprocess.call([sys.executable, "-m", "venv", "--clear", ENVIRONMENT]):
        sys.exit(f"The environment could not be made in {ENVIRONMENT}.")
    LOCATION_FILE.write_bytes(bytes(ROOT))


def install_qt_libraries(*, x11: bool) -> None:
    missing = system.missing_libraries(x11=x11)
    if shutil.which("apt-get") and not any(Path("/usr/share/fonts").rglob("*.[ot]t[fc]")):
        missing.append(FONT)
    if missing:
        install_system_packages(missing)


def install_system_packages(missing: list[system.Library]) -> None:
    """Install the packages when run as root. Otherwise exit, with the command that installs them."""
    command = system.install_command(missing)
    if command is None or os.geteuid() != 0:
        sys.exit(system.how_to_install(missing))
    log(f"Installing what this system lacks: {' '.join(command)}")
    environment = {**os.environ, "DEBIAN_FRONTEND": "noninteractive"}
    if command[0] == "apt-get":
        subprocess.call(["apt-get", "update", "-qq"], env=environment)
    if subprocess.call(command, env=environment, stdout=subprocess.DEVNULL):
        sys.exit(system.how_to_install(missing))


def run_python(*arguments: str, folder: Path | None = None) -> int:
    return subprocess.call([PYTHON, *arguments], cwd=folder)


def run_mineplanner(arguments: list[str]) -> int:
    """Run mineplanner in place of this script, so that it handles Ctrl+C itself."""
    command = [str(PYTHON), "-m", "mineplanner", *arguments]
    if os.name != "nt":
        os.execv(PYTHON, command)
    signal.signal(signal.SIGINT, lambda *_: None)
    return subprocess.call(command)


def log(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
