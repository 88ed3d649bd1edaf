"""The entry point. It imports only the command that is asked for, so that `--help` answers at once."""

import argparse
import atexit
import gc
import importlib
import os
import sys
from collections.abc import Sequence
from concurrent.futures import CancelledError
from pathlib import Path

from mineplanner import __version__
from mineplanner.cli import console
from mineplanner.cli.console import Status
from mineplanner.model.problems import BrokenRuleError, InputError, did_you_mean, quoted

# Name: its module in this package, and what it does. A module has `add_arguments(parser)` and `run(args) -> int`.
COMMANDS = {
    "solve": ("solve", "plan a project, and write the schedule"),
    "check": ("check", "list a project's problems, or judge a schedule"),
    "import": ("import_", "build a project from drawings or tables"),
    "export": ("export", "write a schedule, or the mine alone, in another format, without planning"),
    "report": ("report", "give a plan's figures by period, its progress map, or look-ahead sheets"),
    "replan": ("replan", "keep what had started by a day, and plan the rest anew"),
    "fleet": ("fleet", "plan every mix of machines, and find the cheapest that is on time"),
    "risk": ("risk", "tell the chance of meeting each date when rates vary"),
}
EXIT_STATUSES = "exit status: 0 done and on time, 1 a schedule breaks a rule, 2 bad input or usage, 3 late"


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command or open the window, and return the exit status. Errors are printed without a traceback."""
    atexit.register(gc.freeze)  # collecting Numba's objects at exit would take 0.2 s
    console.tolerate_any_encoding()
    try:
        return int(_dispatch(list(sys.argv[1:] if argv is None else argv)))
    except SystemExit as usage:  # argparse, after help or a usage error
        return usage.code if isinstance(usage.code, int) else Status.BAD_INPUT
    except InputError as error:
        console.print_stderr(str(error))
        return Status.BREAKS_A_RULE if isinstance(error, BrokenRuleError) else Status.BAD_INPUT
    except (KeyboardInterrupt, CancelledError):
        console.print_stderr("Interrupted.")
        return Status.INTERRUPTED
    except BrokenPipeError:
        return Status.PIPE_CLOSED
    except Exception as error:
        if os.environ.get("MINEPLANNER_DEBUG"):
            raise
        console.print_stderr(f"mineplanner failed: {error!r}. Set MINEPLANNER_DEBUG=1 to see where.")
        return Status.FAILED
    finally:
        console.flush()


def _dispatch(words: list[str]) -> int:
    if words and words[0] in COMMANDS:
        gc.set_threshold(50_000)  # a large mine is many long-lived objects, which the default would scan too often
        module_name, summary = COMMANDS[words[0]]
        command = importlib.import_module(f"mineplanner.cli.{module_name}")
        description = f"{summary[0].upper()}{summary[1:]}."
        parser = argparse.ArgumentParser(f"mineplanner {words[0]}", description=description, epilog=EXIT_STATUSES)
        command.add_arguments(parser)
        from mineplanner.cli.flags import expand_abbreviations

        return int(command.run(parser.parse_args(expand_abbreviations(words[0], words[1:]))))
    parser = _window_parser()
    if words and _looks_like_a_command(words[0]):
        parser.error(f"{quoted(words[0])} is neither a command nor a file{did_you_mean(words[0], COMMANDS)}")
    return _open_window(parser.parse_args(words).project)


def _looks_like_a_command(word: str) -> bool:
    return word.isalpha() and not os.path.exists(word)  # noqa: PTH110 (Path.exists raises on a name that is too long)


def _window_parser() -> argparse.ArgumentParser:
    commands = "\n".join(f"  {name:<10}  {summary}" for name, (_, summary) in COMMANDS.items())
    parser = argparse.ArgumentParser(
        "mineplanner",
        usage="mineplanner [PROJECT]\n       mineplanner COMMAND ...",
        description="Plan a mine's headings at the least cost, and on time. With no command, the window opens.",
        epilog=f"commands (each has its own --help):\n{commands}\n\n{EXIT_STATUSES}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("project", metavar="PROJECT", nargs="?", type=Path, help="a .mineplan file to open")
    parser.add_argument("--version", action="version", version=f"mineplanner {__version__}")
    return parser


def _open_window(path: Path | None) -> int:
    """Open the window. Where Qt would abort, raise `InputError` with the reason."""
    from mineplanner.cli import system

    if not system.has_display():
        raise InputError("There is no display to open the window on. `mineplanner solve PROJECT` plans without one.")
    if missing := system.missing_libraries(x11=system.uses_x11()):
        raise InputError(system.how_to_install(missing))
    from mineplanner.gui.app import run

    return int(run(path))
