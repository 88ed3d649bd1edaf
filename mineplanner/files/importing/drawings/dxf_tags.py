"""A DXF file, text or binary, as a stream of objects. Streaming keeps memory small and lets the user cancel."""

import io
import re
import struct
from collections.abc import Iterator
from pathlib import Path

from ezdxf.lldxf.const import DXFError
from ezdxf.lldxf.tagger import ascii_tags_loader, binary_tags_loader, tag_compiler
from ezdxf.lldxf.types import DXFTag
from ezdxf.tools.codepage import toencoding

from mineplanner.files.importing.drawings.lines import require_within_limits
from mineplanner.files.importing.report import Report
from mineplanner.files.importing.text import marked_encoding
from mineplanner.model.problems import InputError

BINARY_MARK = b"AutoCAD Binary DXF"
MAX_TAGS_PER_OBJECT = 500_000
TAGS_BETWEEN_REPORTS = 20_000
BYTES_PER_BINARY_TAG = 9


def dxf_objects(content: bytes, path: Path, report: Report) -> Iterator[list[DXFTag]]:
    """The tags of each object, the first of which is its type."""
    is_binary = content.startswith(BINARY_MARK)
    # A rough count spares the reading of a file that is far beyond the limit.
    require_within_limits(content.count(b"LINE\0" if is_binary else b"\nLINE") // 2, 0, path)
    expected = len(content) / BYTES_PER_BINARY_TAG if is_binary else content.count(b"\n") / 2 + 1
    tags = binary_tags_loader(content, errors="replace") if is_binary else _text_tags(content)
    current: list[DXFTag] = []
    try:
        for tag in tag_compiler(_tracked(tags, expected, path, report)):
            if tag.code == 0:
                if current:
                    yield current
                if tag.value == "EOF":
                    return
                current = [tag]
            elif len(current) > MAX_TAGS_PER_OBJECT:
                raise InputError(f"has an object of more than the limit of {MAX_TAGS_PER_OBJECT:,} values", path)
            elif current:
                current.append(tag)
    except InputError:
        raise
    except (DXFError, IndexError, ValueError, OverflowError, struct.error) as error:
        if b"EOF" in content[-200:].replace(b"\0", b""):
            cause = " ".join(str(error).split())[:120]
            raise InputError(f"is a damaged DXF file ({cause}); save it again from CAD", path) from None
    raise InputError("is a DXF file that is cut short: its end is missing; copy or save it again", path)


def _tracked(tags: Iterator[DXFTag], expected: float, path: Path, report: Report) -> Iterator[DXFTag]:
    for count, tag in enumerate(tags):
        if not count % TAGS_BETWEEN_REPORTS:
            report.progress(min(1.0, count / expected), f"Reading {path.name}")
        yield tag


def _text_tags(content: bytes) -> Iterator[DXFTag]:
    encoding = marked_encoding(content) or _code_page(content)
    return ascii_tags_loader(io.TextIOWrapper(io.BytesIO(content.lstrip(b"\r\n")), encoding, errors="replace"))


def _code_page(content: bytes) -> str:
    stated = re.search(rb"\$DWGCODEPAGE\s+3\s+(\w+)", content[:100_000])
    return toencoding(stated[1].decode() if stated else "")
