"""Splits a DXF file, text or binary, into a stream of objects, and decodes their texts."""

import codecs
import io
import re
import struct
from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from typing import Any

from ezdxf.lldxf.const import DXFError
from ezdxf.lldxf.encoding import decode_dxf_unicode, decode_mif_to_unicode
from ezdxf.lldxf.tagger import ascii_tags_loader, binary_tags_loader, tag_compiler
from ezdxf.lldxf.types import DXFTag
from ezdxf.tools.codepage import toencoding

from mineplanner.files.importing.drawings.drawing import require_within_limits
from mineplanner.files.importing.encoding import certain_encoding, guess_encoding
from mineplanner.files.importing.import_report import ImportReport
from mineplanner.model.problems import InputError, quoted

BINARY_MARK = b"AutoCAD Binary DXF"
MAX_TAGS_PER_OBJECT = 500_000
TAGS_BETWEEN_REPORTS = 20_000
BYTES_PER_BINARY_TAG = 9
FIRST_UNICODE_VERSION = "AC1021"
CODE_PAGES = {
    "ANSI_936": "gb18030",
    "GB2312": "gb18030",
    "BIG5": "big5",
    "KSC5601": "cp949",
    "JOHAB": "johab",
    "MACINTOSH": "mac-roman",
    "MAC-ROMAN": "mac-roman",
}


class Tags(dict[int, Any]):
    """The first value of each group code in one object, with the object's type and `all` its tags."""

    def __init__(self, tags: list[DXFTag]) -> None:
        super().__init__({tag.code: tag.value for tag in reversed(tags)})
        self.kind: str = self[0]
        self.all = tags


def dxf_objects(content: bytes, path: Path, report: ImportReport) -> Iterator[Tags]:
    """Yield the tags of each object. Texts are still to be read by `TextDecoder`."""
    is_binary = content.startswith(BINARY_MARK)
    # A rough count spares the reading of a file that is far beyond the limit.
    require_within_limits(content.count(b"LINE\0" if is_binary else b"\nLINE") // 2, 0, path)
    expected = len(content) / BYTES_PER_BINARY_TAG if is_binary else content.count(b"\n") / 2 + 1
    tags = binary_tags_loader(content, errors="surrogateescape") if is_binary else _text_tags(content)
    current: list[DXFTag] = []
    try:
        for tag in tag_compiler(_tracked(tags, expected, path, report)):
            if tag.code == 0:
                if current:
                    yield Tags(current)
                current = [DXFTag(0, tag.value.upper())]
                if current[0].value == "EOF":
                    return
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


def _tracked(tags: Iterator[DXFTag], expected: float, path: Path, report: ImportReport) -> Iterator[DXFTag]:
    for count, tag in enumerate(tags):
        if not count % TAGS_BETWEEN_REPORTS:
            report.progress(min(1.0, count / expected), f"Reading {path.name}")
        yield tag


def _text_tags(content: bytes) -> Iterator[DXFTag]:
    """Return the tags of a text DXF, read as Latin-1, which keeps every byte for `TextDecoder`."""
    if (encoding := certain_encoding(content[:4000])) not in (None, "utf-8"):
        content = content.decode(encoding or "", "replace").encode()
    return ascii_tags_loader(io.TextIOWrapper(io.BytesIO(content.lstrip(b"\r\n")), "latin-1"))


class TextDecoder:
    """Decodes a drawing's texts: as UTF-8 where they are valid as that, and otherwise in its code page."""

    def __init__(self, content: bytes, chosen: str | None) -> None:
        self._content, self._chosen = content, chosen
        version, page = (_header_text(content, variable) for variable in (b"ACADVER", b"DWGCODEPAGE"))
        self._is_unicode = version >= FIRST_UNICODE_VERSION
        self._stated = _codec_of(page)
        self._loaded_as = "latin-1"
        if content.startswith(BINARY_MARK):
            self._loaded_as = "utf-8" if self._is_unicode else toencoding(page)
        # The code page, once a text of a drawing that is not in Unicode has needed it.
        self.used: str | None = None

    def read(self, loaded: str) -> str:
        text = loaded if loaded.isascii() else self._decoded(loaded.encode(self._loaded_as, "surrogateescape"))
        if "\\" not in text:
            return text.strip()
        try:  # old drawings spell other scripts with escapes, and a rare letter with two of them
            spelt = decode_mif_to_unicode(decode_dxf_unicode(text))
            return spelt.encode("utf-16", "surrogatepass").decode("utf-16").strip()
        except ValueError:
            return text.strip()

    def _decoded(self, text: bytes) -> str:
        if self._is_unicode or self._is_all_utf8:
            with suppress(UnicodeDecodeError):
                return text.decode()
        self.used = None if self._is_unicode and not self._chosen else self._code_page
        try:
            return text.decode(self._code_page, "replace")
        except (LookupError, UnicodeError):
            raise InputError(f"{quoted(self._code_page)} is not an encoding") from None

    @cached_property
    def _code_page(self) -> str:
        return self._chosen or self._stated or guess_encoding(self._content)

    @cached_property
    def _is_all_utf8(self) -> bool:
        """Whether the whole file is valid UTF-8, which many programs write under an old version's number."""
        return certain_encoding(self._content) is not None


def _header_text(content: bytes, variable: bytes) -> str:
    head = content[:100_000]
    stated = re.search(rb"\$" + variable + rb"(?:\s+[13]\s+|\0[\1\3]\0?)([\w-]+)", head)
    return stated[1].decode().upper() if stated else ""


def _codec_of(page: str) -> str | None:
    """Return Python's name for a code page such as ANSI_1250, DOS866 or ISO8859-2."""
    name = CODE_PAGES.get(page) or re.sub("^(ANSI_?|DOS)", "cp", page)
    try:
        return codecs.lookup(name).name if re.fullmatch(r"cp\d+|ISO8859-\d+", name) or page in CODE_PAGES else None
    except LookupError:
        return None
