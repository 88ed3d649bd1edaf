"""Links between work as schedulers write them: H1, H1+2d, H1FS+2 days."""

import re
from collections.abc import Callable

from mineplanner.files.importing.tables.cells import CellReader
from mineplanner.files.importing.tables.units import TIME
from mineplanner.model.problems import quoted

_LINK = re.compile(r"(?P<work>.+?)\s*(?:(?P<sign>[+-])\s*(?P<lag>\d[\d.,]*\s*[^\W\d]*\.?\s*%?))?", re.DOTALL)
# The first of each is English; the others are those of MS Project in German, Spanish and Polish.
_FINISH_TO_START = ("FS", "EA", "FC", "ZR")
_OTHER_TYPES = ("SS", "FF", "SF", "AA", "EE", "AE", "CC", "CF", "RR", "ZZ", "RZ")


def split_lag(text: str, is_known: Callable[[str], bool], days: CellReader | None = None) -> tuple[str, float]:
    """Return the work that a link names, and its lag in working days. Raise `ValueError` for one that cannot be kept.

    An id may itself look like a link, as L1+2 and CROSS do, so one that is known is never taken apart.
    """
    link = _LINK.fullmatch(text)
    if link is None or is_known(text):
        return text, 0.0
    work, kind = link["work"], "FS"
    if not is_known(work) and work[-2:].upper() in (*_FINISH_TO_START, *_OTHER_TYPES):
        work, kind = work[:-2].rstrip(" :"), work[-2:].upper()
    if not is_known(work):
        return (work if link["sign"] == "+" else text), 0.0
    if kind in _OTHER_TYPES:
        raise ValueError(f"has the link {quoted(text)}, but work can only wait for the finish of other work (FS)")
    try:
        lag = (days or CellReader(TIME)).days(link["lag"]) if link["lag"] else 0.0
    except ValueError as error:
        raise ValueError(f"has the link {quoted(text)}, whose lag {error}") from None
    if lag and link["sign"] == "-":
        raise ValueError(f"has the link {quoted(text)}, but a lag cannot be below 0")
    return work, lag


def split_links(text: str, is_known: Callable[[str], bool]) -> list[str]:
    """Return the ids in "H1 and H2", "H1 H2" or "H1/H2" if all are known, or else the text alone."""
    if not is_known(text):
        for separator in (r"\s+(?:and|und|i|y)\s+|\s*[&/]\s*", r"\s*\+\s*(?!\d)", r"\s+"):
            if len(parts := re.split(separator, text)) > 1 and all(map(is_known, parts)):
                return parts
    return [text]
