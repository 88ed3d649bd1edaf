"""The arguments that several commands take, and how a flag's value is read."""

import argparse
import datetime as dt
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Annotated, Any, get_args

import msgspec

from mineplanner.files.decoding import expectation
from mineplanner.model.problems import quoted
from mineplanner.model.values import Moment


def add_project_argument(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("project", metavar="PROJECT", type=Path, help="a .mineplan file")


def refusal(expected: str, text: str, hint: str = "") -> argparse.ArgumentTypeError:
    return argparse.ArgumentTypeError(f"must be {expected}, not {quoted(text)}{hint}")


def number(kind: Any) -> Callable[[str], Any]:
    """For one of the model's kinds of number, with its range and its wording."""

    def parse(text: str) -> Any:
        try:
            return msgspec.convert(get_args(kind)[0](text), kind)
        except (ValueError, msgspec.ValidationError):
            raise refusal(expectation(kind), text) from None

    return parse


def number_within(kind: type[float], least: float, most: float, noun: str) -> Callable[[str], Any]:
    return number(Annotated[kind, msgspec.Meta(ge=least, le=most, description=f"{noun} from {least} to {most:,.0f}")])


def share(text: str) -> float:
    digits = text.strip().replace(",", ".")
    try:
        return float(digits[:-1]) / 100 if digits.endswith("%") else float(digits)
    except ValueError:
        raise refusal("a share such as 0.2 or 20%", text) from None


def date(text: str) -> dt.date:
    try:
        return dt.date.fromisoformat(text.strip())
    except ValueError:
        raise refusal(expectation(dt.date), text) from None


def moment(text: str) -> Moment:
    for read in (float, dt.date.fromisoformat):
        with suppress(ValueError):
            return read(text.strip())
    raise refusal("working days or a date such as 2027-03-14", text)


def named(read: Callable[[str], object]) -> Callable[[str], tuple[str, object]]:
    """For NAME=VALUE."""

    def parse(text: str) -> tuple[str, object]:
        name, _, value = (part.strip() for part in text.rpartition("="))
        if not name:
            raise refusal("a name, an equals sign and a value", text)
        return name, read(value)

    return parse
