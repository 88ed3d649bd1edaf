"""Finds a font for every letter of users' text, and measures the text."""

import logging
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import cache, lru_cache
from itertools import accumulate, takewhile

from matplotlib import font_manager
from matplotlib.font_manager import FontProperties
from matplotlib.ft2font import FT2Font, LoadFlags

from mineplanner.charts.labels import one_line
from mineplanner.model.problems import listed

# Comes with matplotlib, and has the Latin, Greek and Cyrillic alphabets.
BASE_FAMILY = "DejaVu Sans"
# Tried before the system's other fonts. Simplified Chinese leads, or Japanese letter forms would stand in for it.
PREFERRED_FAMILIES = ("Noto Sans CJK SC", "Source Han Sans SC", "Microsoft YaHei", "PingFang SC", "Hiragino Sans GB")
NO_LETTER = "□"

# Many fonts have no bold. The nearest weight will do, and is not worth a line on the user's terminal.
logging.getLogger(font_manager.__name__).addFilter(lambda record: "font weight" not in record.getMessage())


def printable(text: str) -> str:
    """Return the text on one line, with a box for each letter that no font has."""
    line = one_line(text)
    return line if line.isascii() else "".join(letter if _family_with(letter) else NO_LETTER for letter in line)


def families_for(text: str) -> tuple[str, ...]:
    """Return the font families that have this text's letters between them."""
    others = () if text.isascii() else filter(None, map(_family_with, text))
    return tuple(dict.fromkeys((BASE_FAMILY, *others)))


def font_warnings(names: Iterable[str]) -> list[str]:
    lacking = [line for line in dict.fromkeys(map(one_line, names)) if printable(line) != line]
    if not lacking:
        return []
    return [
        f"no font on this computer has all the letters of {listed(lacking)}, so they are drawn as {NO_LETTER}; "
        "install a font for that script (such as Noto Sans CJK for Chinese) and start the program again"
    ]


@lru_cache(maxsize=256)
def font(families: tuple[str, ...], size: float, bold: bool) -> FontProperties:
    return FontProperties(family=list(families), size=size, weight="bold" if bold else "normal")


@cache
def base_font_files() -> tuple[str, ...]:
    """Return the plain and the bold font file, for drawing a canvas's text without matplotlib."""
    return tuple(str(_face(BASE_FAMILY, bold).fname) for bold in (False, True))


def width_of(text: str, size: float, bold: bool = False) -> float:
    """Return the text's width in points. It leaves out kerning, which makes it quick enough for thousands of labels."""
    return size * _ems(text, bold)


@lru_cache(maxsize=4096)
def _ems(text: str, bold: bool) -> float:
    return sum(_advance(letter, bold) for letter in printable(text))


def shortened(text: str, room: float, size: float, bold: bool = False) -> str:
    """Return the text cut in the middle to fit the room, since long names of one mine tend to differ at their ends."""
    line = printable(text)
    if width_of(line, size, bold) <= room + 1e-6:
        return line
    room -= width_of("…", size, bold)
    tail = _letters_within(line[::-1], 0.35 * room / size, bold)[::-1]
    head = _letters_within(line, (room - width_of(tail, size, bold)) / size, bold)
    return f"{head.rstrip()}…{tail.lstrip()}" if room >= 0 else ""


def wrapped(text: str, room: float, size: float, bold: bool = False) -> Iterator[str]:
    """Yield the lines of the text, broken at spaces where there are any."""
    rest = printable(text)
    while len(line := _letters_within(rest, room / size + 1e-6, bold) or rest[:1]) < len(rest):
        if " " in line.strip() and rest[len(line)] != " ":
            line = line[: line.rindex(" ")]
        yield line
        rest = rest[len(line) :].lstrip()
    yield rest


def _letters_within(line: str, ems: float, bold: bool) -> str:
    reaches = accumulate(_advance(letter, bold) for letter in line)
    return line[: sum(1 for _ in takewhile(lambda reach: reach <= ems, reaches))]


@cache
def _advance(letter: str, bold: bool) -> float:
    face = _face(_family_with(letter) or BASE_FAMILY, bold)
    face.set_size(1, 72)
    return face.load_char(ord(letter), flags=LoadFlags.NO_HINTING).linearHoriAdvance / 65536


def _face(family: str, bold: bool = False) -> FT2Font:
    return font_manager.get_font(font_manager.findfont(font((family,), 10, bold), fallback_to_default=False))


@cache
def _family_with(letter: str) -> str | None:
    if ord(letter) in _letters_of(BASE_FAMILY):
        return BASE_FAMILY
    return next((family for family in _system_families() if ord(letter) in _letters_of(family)), None)


@cache
def _letters_of(family: str) -> frozenset[int]:
    """Return the code points that the family has both plain and in bold."""
    try:
        plain, bold = _face(family), _face(family, bold=True)
    except (OSError, RuntimeError, ValueError):  # a font that is damaged, or has been removed
        return frozenset()
    return frozenset(plain.get_charmap().keys() & bold.get_charmap().keys() if plain.scalable else ())


@cache
def _system_families() -> list[str]:
    manager = font_manager.fontManager
    # matplotlib lists the system's fonts only once, and would never notice one installed on our advice.
    for path in set(font_manager.findSystemFonts()) - {entry.fname for entry in manager.ttflist}:
        with suppress(OSError, RuntimeError, ValueError, NotImplementedError):
            manager.addfont(path)
    names = {entry.name for entry in manager.ttflist}
    # The "last resort" fonts claim every letter and draw a box for it; colour emoji have no outlines to draw.
    usable = [name for name in names if not any(word in name.lower() for word in ("resort", "color"))]
    return [name for name in PREFERRED_FAMILIES if name in names] + sorted(usable, key=lambda n: ("Sans" not in n, n))
