"""What is written on the drawing, from what matters most to what may be left out."""

from collections.abc import Iterable

import numpy as np
from PySide6.QtCore import QRectF

from mineplanner.gui.network.camera import Array, Pixel
from mineplanner.gui.network.painting.canvas import Canvas
from mineplanner.gui.network.painting.placement import LabelPlacer, Notice, Occupancy
from mineplanner.gui.network.painting.symbols import ACCESS, BADGE, MACHINE, machine_symbol, symbol
from mineplanner.gui.network.painting.text import short
from mineplanner.gui.network.plan import MachinePosition
from mineplanner.model import wording

AROUND = ((0.7, -0.7), (-0.7, -0.7), (0.7, 0.7), (-0.7, 0.7), (0, -1), (0, 1), (1, 0), (-1, 0))
NUMBER_ROOM = 38
NAME_ROOM = 44
CROWDED_PIXELS = 14
FEW = 16
MOST_NOTICES = 120
MOST_TEXTS = 40
MOST_TEXTS_IN_A_CROWD = 6
MOST_LABELS = 220
MOST_SELECTED_NAMES = 12


class Labels:
    def __init__(self, canvas: Canvas, reserved: Iterable[QRectF]) -> None:
        self.canvas, self.frame, self.project = canvas, canvas.frame, canvas.workspace.project
        self.occupancy = Occupancy(self.frame.camera.size, self.frame.legs[self.frame.leg_visible])
        self.occupancy.take_rects(reserved)
        self.placer = LabelPlacer(canvas.brush, self.occupancy)
        self._named = np.zeros(len(canvas.layout.headings), dtype=bool)
        self._is_crowded = self.frame.typical_pixels < CROWDED_PIXELS

    def paint(self, positions: list[MachinePosition]) -> None:
        accesses = np.flatnonzero(self.frame.geometry.access & self.frame.crossing_visible)[:MOST_NOTICES]
        for x, y in self.frame.crossings[accesses].tolist():
            self.occupancy.take((x - ACCESS / 2, y - ACCESS / 2, ACCESS, ACCESS))
        self._machines(positions)
        self._crossing_notices(accesses.tolist())
        self._heading_notices()
        self._sequence_numbers()
        self._heading_names()
        self._crossing_names()

    def _machines(self, positions: list[MachinePosition]) -> None:
        canvas, plan = self.canvas, self.canvas.plan
        if plan is None or not positions:
            return
        placed = [(place, pixel) for place in positions if (pixel := self._pixel_of(place))]
        colours = {name: canvas.plan_colour(colour).name() for name, colour in plan.colours.items()}
        for place, (x, y) in placed:
            self.occupancy.take((x - MACHINE / 2 + 3, y - MACHINE / 2 + 3, MACHINE - 6, MACHINE - 6))
            stamp = machine_symbol(place.doing, colours[place.machine], canvas.ink, canvas.brush.ratio)
            canvas.brush.stamps(np.array([[x, y]]), stamp)
        for place, pixel in placed:
            self.placer.tag(short(place.machine, 16), pixel, AROUND, MACHINE / 2 + 5, colours[place.machine])

    def _pixel_of(self, place: MachinePosition) -> Pixel | None:
        frame, layout = self.frame, self.frame.layout
        if place.heading in layout.heading_row and frame.heading_shown[row := layout.heading_row[place.heading]]:
            x, y = frame.along(np.array([row]), place.share)[0][0].tolist()
        elif place.crossing in layout.crossing_row and frame.crossing_shown[row := layout.crossing_row[place.crossing]]:
            x, y = frame.crossings[row].tolist()
        else:
            return None
        return (x, y)

    def _crossing_notices(self, accesses: list[int]) -> None:
        canvas = self.canvas
        with_problem = canvas.layout.crossing_rows_of(name for kind, name in canvas.problem_marks if kind == "crossing")
        chosen: list[int] = (
            canvas.selected_crossings.tolist() if len(canvas.selected_crossings) <= MOST_SELECTED_NAMES else []
        )
        rows = [row for row in dict.fromkeys([*chosen, *accesses, *with_problem]) if self.frame.crossing_visible[row]]
        for row in rows[:MOST_NOTICES]:
            crossing = self.project.crossings[row]
            problem = canvas.problem_marks.get(("crossing", crossing.id))
            badges = [symbol(problem, canvas.ink, canvas.brush.ratio)] if problem else []
            texts = [short(crossing.name or crossing.id, 24)] if crossing.access or row in chosen else []
            x, y = self.frame.crossings[row].tolist()
            colour = canvas.ink.accent if row in chosen else canvas.ink.text
            self.placer.notice(Notice(badges, texts, colour, True), (x, y), AROUND, 17 if crossing.access else 10)

    def _heading_notices(self) -> None:
        """Where the words find no room, the badges still stand, and at worst on the line itself."""
        canvas, layout = self.canvas, self.canvas.layout
        marks = {"error": canvas.with_problem("error"), "warning": canvas.with_problem("warning")}
        late = canvas.plan.late if canvas.plan else np.zeros_like(layout.due)
        marks |= {"late": late, "due": layout.due & ~late, "pinned": layout.pinned, "not_before": layout.held_back}
        chosen = canvas.selected & (canvas.selected.sum() <= MOST_SELECTED_NAMES)
        ranked = np.concatenate(
            [np.flatnonzero(chosen & self.frame.middle_visible), *map(self._spread, marks.values())]
        )
        most_texts = MOST_TEXTS_IN_A_CROWD if self._is_crowded else MOST_TEXTS
        for rank, row in enumerate(list(dict.fromkeys(ranked.tolist()))[:MOST_NOTICES]):
            badges = [symbol(name, canvas.ink, canvas.brush.ratio) for name, mask in marks.items() if mask[row]]
            colour = canvas.ink.error if late[row] else canvas.ink.accent if chosen[row] else canvas.ink.text
            texts = self._notice_texts(row, is_chosen=chosen[row]) if rank < most_texts or chosen[row] else []
            at, sides = self._middle_and_sides(row)
            gap = 11 if self.frame.heading_pixels[row] >= NUMBER_ROOM else 7
            shown = self.placer.notice(Notice(badges, texts, colour, late[row] or chosen[row]), at, sides, gap)
            self._named[row] = bool(shown)
            if shown is None:
                self.placer.notice(Notice(badges[:1], (), colour), at, [(0, 0)], 0)

    def _notice_texts(self, row: int, *, is_chosen: bool) -> list[str]:
        """From the fullest to the shortest."""
        canvas, heading = self.canvas, self.project.headings[row]
        name = short(heading.label, 28)
        if canvas.plan and canvas.plan.late[row]:
            date = f"{wording.counted(canvas.plan.days_late[heading.id], 'day')} late"
        elif canvas.layout.due[row]:
            date = wording.due_text(self.project, heading.id)
        else:
            return [f"{name} · {self._length(row)}", name] if is_chosen else []
        has_room = is_chosen or (canvas.display.heading_names and self.frame.typical_pixels >= NAME_ROOM)
        return [f"{name} · {date}", date] if has_room else [date]

    def _spread(self, mask: Array) -> Array:
        """The rows in view, but of many only one in each place, or their badges would bury the mine."""
        rows = np.flatnonzero(mask & self.frame.middle_visible)
        if len(rows) < FEW:
            return rows
        cells = self.frame.middles[0][rows] // (BADGE * (3 if self._is_crowded else 1))
        spread: Array = rows[np.sort(np.unique(cells[:, 0] * 10_000 + cells[:, 1], return_index=True)[1])]
        return spread[:: len(spread) // MOST_NOTICES + 1]

    def _sequence_numbers(self) -> None:
        canvas, plan, colouring = self.canvas, self.canvas.plan, self.canvas.colouring
        if not (plan and colouring and canvas.display.sequence):
            return
        room = NUMBER_ROOM / 2 if canvas.toured else NUMBER_ROOM
        rows = canvas.detailed(self.frame.roomy(canvas.in_front & (canvas.share_driven > 0.5), room, MOST_LABELS))
        if not len(rows):
            return
        numbers = plan.sequence(by_machine=canvas.display.colour_by == "machine" or bool(canvas.toured))
        fills = [canvas.plan_colour(colour) for colour in colouring.palette]
        for row in rows.tolist():
            self.placer.tag(str(numbers[row]), self._middle_and_sides(row)[0], (), 0, fills[colouring.shades[row]])

    def _heading_names(self) -> None:
        display = self.canvas.display
        if not (display.heading_names or display.lengths):
            return
        gap = 12 if self.canvas.plan and display.sequence else 7
        for row in self.frame.roomy(~self._named, NAME_ROOM, MOST_LABELS).tolist():
            name = short(self.project.headings[row].label, 28) if display.heading_names else ""
            text = " · ".join(filter(None, (name, self._length(row) if display.lengths else "")))
            self.placer.name(text, *self._middle_and_sides(row), gap, self.canvas.ink.muted)

    def _crossing_names(self) -> None:
        canvas, frame = self.canvas, self.frame
        if frame.typical_pixels < NAME_ROOM / 2:
            return
        unnamed = frame.crossing_visible & ~frame.geometry.access
        unnamed[canvas.selected_crossings] = False
        crossings = ((row, self.project.crossings[row]) for row in np.flatnonzero(unnamed).tolist())
        wanted = [(row, each.name or each.id) for row, each in crossings if each.name or canvas.display.crossing_names]
        for row, name in wanted[:MOST_LABELS]:
            x, y = frame.crossings[row].tolist()
            self.placer.name(short(name, 24), (x, y), AROUND[:4], 9, canvas.ink.text)

    def _length(self, row: int) -> str:
        heading = self.project.headings[row]
        return wording.metres(heading.length or self.project.drawn_length(heading))

    def _middle_and_sides(self, row: int) -> tuple[Pixel, list[Pixel]]:
        """Above a heading is tried before below it, and right before left."""
        (x, y), (right, down) = self.frame.middles[0][row].tolist(), self.frame.middles[1][row].tolist()
        sides = [(down, -right), (-down, right)]
        return (x, y), sides if -right - 0.1 * down < 0 else sides[::-1]
