"""Parsers for the values of flags, and the arguments that several commands share."""

import argparse
import datetime as dt
from collections.abc import Callable, Sequence
from contextlib import suppress
from itertools import takewhile
from pathlib import Path
from typing import Annotated, Any, get_args

import msgspec

from mineplanner.files.decoding import expectation
from mineplanner.model.problems import quoted
from mineplanner.model.values import Moment

# The long flags of release 1.0.0, by command.
_SEARCH = "--method --time-limit --iterations --seed --workers --weight"
RELEASED_FLAGS = {
    "solve": f"--output --view --start {_SEARCH}",
    "import": "--output --into --units --tolerance --access --largest-part --layer --driven-layer --keep-lines --sheet "
    "--column --encoding --decimal --date-order --start --bad-rows --same-ids",
    "export": "--output --view --start",
    "replan": "--at --output --view --start --report --save-project --few-changes --may-cost-more --finished --metres "
    f"--stands --down --gone --as-planned {_SEARCH}",
    "fleet": f"--vary --output {_SEARCH}",
    "risk": f"--output --spread --common --replays --confidence --safer-plan {_SEARCH}",
}


def expand_abbreviations(command: str, words: Sequence[str]) -> list[str]:
    """Return the words with each shortened flag of release 1.0.0 in full, so that no newer flag makes it ambiguous."""
    released = f"--help {RELEASED_FLAGS.get(command, '')}".split()
    full = list(words)
    for place, word in enumerate(takewhile(lambda word: word != "--", words)):
        start, equals, value = word.partition("=")
        if start.startswith("--") and len(meant := [flag for flag in released if flag.startswith(start)]) == 1:
            full[place] = f"{meant[0]}{equals}{value}"
    return full


def add_project_argument(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("project", metavar="PROJECT", type=Path, help="a .mineplan file")


def bad_value(expected: str, text: str, hint: str = "") -> argparse.ArgumentTypeError:
    return argparse.ArgumentTypeError(f"must be {expected}, not {quoted(text)}{hint}")


def number(kind: Any) -> Callable[[str], Any]:
    """Return a parser for one of the model's number types, which checks its range."""

    def parse(text: str) -> Any:
        try:
            return msgspec.convert(get_args(kind)[0](text), kind)
        except (ValueError, msgspec.ValidationError):
            raise bad_value(expectation(kind), text) from None

    return parse


def number_within(kind: type[float], least: float, most: float, noun: str) -> Callable[[str], Any]:
    return number(Annotated[kind, msgspec.Meta(ge=least, le=most, description=f"{noun} from {least} to {most:,.0f}")])


def share(text: str) -> float:
    """Parse a share that is written as 0.2 or as 20%."""
    digits = text.strip().replace(",", ".")
    try:
        return float(digits[:-1]) / 100 if digits.endswith("%") else float(digits)
    except ValueError:
        raise bad_value("a share such as 0.2 or 20%", text) from None


def date(text: str) -> dt.date:
    try:
        return dt.date.fromisoformat(text.strip())
    except ValueError:
        raise bad_value(expectation(dt.date), text) from None


def moment(text: str) -> Moment:
    """Parse a number of working days, or a date."""
    for read in (float, dt.date.fromisoformat):
        with suppress(ValueError):
            return read(text.strip())
    raise bad_value("working days or a date such as 2027-03-14", text)


def named(read: Callable[[str], object]) -> Callable[[str], tuple[str, object]]:
    """Return a parser for NAME=VALUE, which reads the value with `read`."""

    def parse(text: str) -> tuple[str, object]:
        name, _, value = (part.strip() for part in text.rpartition("="))
        if not name:
            raise bad_value("a name, an equals sign and a value", text)
        return name, read(value)

    return parse
