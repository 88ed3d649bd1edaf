"""Parses JSON in any Unicode encoding and within limits, and formats it with one item a line."""

import json
import re
from collections import Counter
from typing import Any

import msgspec

from mineplanner.model.problems import InputError, listed

# Python's objects take up to 70 times the bytes of their JSON, so the size of a file alone does not bound memory.
MAX_VALUES = 6_000_000
MAX_KEYS = 100_000
# Escaped backslashes and whole pairs are matched first, so that the group catches only a half that stands alone.
_HALF_CHARACTER = re.compile(r"\\(?:\\|ud[89ab]..\\ud[c-f]..|(ud[89a-f]))", re.IGNORECASE)


def parse_json(content: bytes, source: object) -> Any:
    """Return the plain data in UTF-8, UTF-16 or UTF-32 bytes. A key whose value is `null` is left out."""
    try:
        text = content.decode(json.detect_encoding(content))
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise InputError(f"line {line} is not text in UTF-8; save the file as UTF-8", source) from error
    if not text or text.isspace():
        raise InputError("is empty", source)
    if has_too_many_values(content):
        raise InputError(f"holds more than the limit of {MAX_VALUES:,} values", source)
    if any(match[1] for match in _HALF_CHARACTER.finditer(text)):
        raise InputError("holds a \\u escape that is only half of a character", source)
    try:
        return json.loads(text, object_pairs_hook=lambda pairs: _object(pairs, source))
    except InputError:
        raise
    except json.JSONDecodeError as error:
        raise InputError(f"is not valid JSON: line {error.lineno}, column {error.colno}: {error.msg}", source) from None
    except RecursionError:
        raise InputError("is nested too deeply", source) from None
    except ValueError:
        raise InputError("holds a number with thousands of digits", source) from None


def has_too_many_values(content: bytes) -> bool:
    return sum(map(content.count, (b",", b"[", b"{"))) > MAX_VALUES


def format_json(document: dict[str, Any]) -> bytes:
    """Return the document with one item a line, so that files are easy to read and to compare."""
    entries = (f" {_compact(key)}: {_listing(value)}" for key, value in document.items())
    return ("{\n" + ",\n".join(entries) + "\n}\n").encode()


def _object(pairs: list[tuple[str, Any]], source: object) -> dict[str, Any]:
    if len(pairs) > MAX_KEYS:
        raise InputError(f"holds an object with more than the limit of {MAX_KEYS:,} keys", source)
    entries = dict(pairs)
    if len(entries) < len(pairs):
        repeated = [key for key, count in Counter(key for key, _ in pairs).items() if count > 1]
        owner = f" in {listed([str(entries['id'])])}" if "id" in entries else ""
        raise InputError(f"the key {listed(repeated)} is given more than once{owner}", source)
    return {key: value for key, value in pairs if value is not None}


def _listing(value: Any) -> str:
    if isinstance(value, list | tuple) and value:
        return "[\n" + ",\n".join(f"  {_compact(item)}" for item in value) + "\n ]"
    return _compact(value)


def _compact(value: Any) -> str:
    return msgspec.json.format(msgspec.json.encode(value), indent=0).decode()
