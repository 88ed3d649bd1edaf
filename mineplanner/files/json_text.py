"""JSON as people save it, and as people can read it."""

import json
import re
from collections import Counter
from typing import Any

from mineplanner.model.problems import InputError, listed

# Python's objects take up to 70 times the bytes of their JSON, so the size of a file alone does not bound memory.
MAX_VALUES = 6_000_000
_LONE_SURROGATE = re.compile("[\ud800-\udfff]")


def parse_json(content: bytes, source: object) -> Any:
    """Plain data from UTF-8, -16 or -32. A key whose value is `null` is left out."""
    try:
        text = content.decode(json.detect_encoding(content))
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise InputError(f"line {line} is not text in UTF-8; save the file as UTF-8", source) from error
    if not text.strip():
        raise InputError("is empty", source)
    if sum(map(text.count, ",[{")) > MAX_VALUES:
        raise InputError(f"holds more than the limit of {MAX_VALUES:,} values", source)
    try:
        data = json.loads(text, object_pairs_hook=lambda pairs: _object(pairs, source))
        if "\\ud" in text.lower() and _LONE_SURROGATE.search(json.dumps(data, ensure_ascii=False)):
            raise InputError("holds a \\u escape that is only half of a character", source)
    except InputError:
        raise
    except json.JSONDecodeError as error:
        raise InputError(f"is not valid JSON: line {error.lineno}, column {error.colno}: {error.msg}", source) from None
    except RecursionError:
        raise InputError("is nested too deeply", source) from None
    except ValueError:
        raise InputError("holds a number with thousands of digits", source) from None
    return data


def format_json(document: dict[str, Any]) -> bytes:
    """One item a line, so that files read and compare well."""
    entries = (f" {_compact(key)}: {_listing(value)}" for key, value in document.items())
    return ("{\n" + ",\n".join(entries) + "\n}\n").encode()


def _object(pairs: list[tuple[str, Any]], source: object) -> dict[str, Any]:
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


_compact = json.JSONEncoder(ensure_ascii=False).encode
