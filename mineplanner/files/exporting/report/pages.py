"""Flows a report's sections onto pages. Nothing is painted until its page is written, so memory holds one page."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

from mineplanner.charts.sheet import Box, Sheet
from mineplanner.charts.style import A4_LANDSCAPE
from mineplanner.model.project import Project
from mineplanner.model.schedule import Schedule

BODY = Box(36, 34, A4_LANDSCAPE[0] - 36, A4_LANDSCAPE[1] - 44)
TITLE_HEIGHT, SECTION_GAP = 24.0, 22.0
# A section that does not fit is moved to the next page whole, unless this much of it can start on this one.
LEAST_WORTH_STARTING = 0.3 * BODY.height

Painter = Callable[[Sheet, Box], None]


class Title(NamedTuple):
    """`chapter` is its line in the contents, which is shared by the sections that have the same.

    A section that `stands_alone` is to be handed out, so it shares a page only if it fits there whole.
    """

    text: str
    remark: str = ""
    chapter: str = ""
    colour: str | None = None
    stands_alone: bool = False


class Pages:
    def __init__(self, project: Project, schedule: Schedule | None = None) -> None:
        self.project, self.schedule = project, schedule
        self.pages: list[list[tuple[Painter, Box]]] = []
        self.contents: dict[str, int] = {}
        self._free = BODY.bottom

    def whole_page(self, title: Title | None, paint: Painter) -> None:
        self.turn()
        if title:
            self._title(title)
        self._place(paint, BODY.bottom - self._free)

    def rest_of_page(self, least: float, paint: Painter) -> None:
        """For what is worth its room only if the page has this much left."""
        if BODY.bottom - self._free - SECTION_GAP / 2 >= least:
            self._free += SECTION_GAP / 2
            self._place(paint, BODY.bottom - self._free)

    def rows(
        self, title: Title, heights: Sequence[float], fixed: float, paint: Callable[[slice, Sheet, Box], None]
    ) -> None:
        """As many rows to a page as fit, beside the `fixed` height of what is repeated on each."""
        if self._free > BODY.top:
            self._free += SECTION_GAP
        least = sum(heights) if title.stands_alone else min(sum(heights), LEAST_WORTH_STARTING)
        if self._free > BODY.top and BODY.bottom - self._free < TITLE_HEIGHT + fixed + least:
            self.turn()
        first = 0
        while True:
            self._title(title._replace(text=f"{title.text} (continued)") if first else title)
            last, height = first, fixed
            while last < len(heights) and (last == first or self._free + height + heights[last] <= BODY.bottom):
                last, height = last + 1, height + heights[last]
            self._place(partial(paint, slice(first, last)), height)
            if (first := last) == len(heights):
                return
            self.turn()

    def turn(self) -> None:
        self.pages.append([])
        self._free = BODY.top

    def _title(self, title: Title) -> None:
        self.contents.setdefault(title.chapter or title.text.removesuffix(" (continued)"), len(self.pages))
        self._place(partial(_paint_title, title), TITLE_HEIGHT)

    def _place(self, paint: Painter, height: float) -> None:
        self.pages[-1].append((paint, BODY._replace(top=self._free, bottom=self._free + height)))
        self._free += height


def _paint_title(title: Title, sheet: Sheet, box: Box) -> None:
    x, y = box.left, box.top + 8
    if title.colour:
        sheet.boxes([(x, y - 5, x + 10, y + 5)], title.colour)
        x += 15
    x += sheet.text(x, y, title.text, size=12, bold=True, room=0.55 * box.width) + 12
    sheet.text(box.right, y + 1, title.remark, size=8, colour=sheet.theme.muted, align="right", room=box.right - x)
