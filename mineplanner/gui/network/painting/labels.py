"""The map's labels and badges, placed in order of importance."""

from collections.abc import Iterable, Sequence

import numpy as np
from PySide6.QtCore import QRectF

from mineplanner.gui.network.camera import Array, Pixel
from mineplanner.gui.network.colouring import ColourBy
from mineplanner.gui.network.depth import covered_jobs
from mineplanner.gui.network.painting.canvas import Canvas
from mineplanner.gui.network.painting.overlays import Box
from mineplanner.gui.network.painting.placement import LabelPlacer, Notice, Occupancy
from mineplanner.gui.network.painting.symbols import ACCESS, BADGE, MACHINE, machine_symbol, symbol
from mineplanner.gui.network.painting.text import gradient_text, height_text, short
from mineplanner.gui.network.plan import MachinePosition
from mineplanner.model import wording
from mineplanner.model.jobs import Job, Work

AROUND = ((0.7, -0.7), (-0.7, -0.7), (0.7, 0.7), (-0.7, 0.7), (0, -1), (0, 1), (1, 0), (-1, 0))
NUMBER_ROOM = 38
NAME_ROOM = 44
CROWDED_PIXELS = 14
FEW = 8
MOST_NOTICES = 120
# The least pixels between badges of one kind, if there are more than a few: when zoomed out, and when zoomed in.
WIDEST_SPACING, CLOSEST_SPACING = 110, BADGE
MOST_TEXTS = 40
MOST_TEXTS_IN_A_CROWD = 6
MOST_LABELS = 220
MOST_SELECTED_NAMES = 12
# Urgent badges are shown even on a line or for a covered heading. Lesser ones need as much room as names do.
URGENT, LESSER = ("error", "warning", "late"), ("locked", "pinned", "not_before")


class Labels:
    def __init__(self, canvas: Canvas, reserved: Iterable[QRectF]) -> None:
        self.canvas, self.frame, self.project = canvas, canvas.frame, canvas.workspace.project
        self.occupancy = Occupancy(self.frame.camera.size, self.frame.lines(self.frame.heading_shown))
        self.occupancy.take_rects(reserved)
        self.placer = LabelPlacer(canvas.brush, self.occupancy)
        self._named = np.zeros(len(canvas.layout.work), dtype=bool)
        self._covered = np.r_[canvas.stacks.covered, covered_jobs(self.frame)] & ~canvas.selected
        self._is_crowded = self.frame.room < CROWDED_PIXELS

    def paint(self, positions: list[MachinePosition]) -> None:
        accesses = np.flatnonzero(self.frame.geometry.access & self.frame.crossing_visible)[:MOST_NOTICES]
        for x, y in self.frame.crossings[accesses].tolist():
            self.occupancy.take((x - ACCESS / 2, y - ACCESS / 2, ACCESS, ACCESS))
        if len(jobs := self.frame.visible_jobs) <= MOST_LABELS:
            size = self.frame.job_size - 4
            for x, y in self.frame.work_pixels[jobs].tolist():
                self.occupancy.take((x - size / 2, y - size / 2, size, size))
        self._machines(positions)
        self._crossing_notices(accesses.tolist())
        self._work_notices()
        self._stacks()
        self._sequence_numbers()
        self._heights()
        self._job_names()
        self._heading_names()
        self._crossing_names()

    def _machines(self, positions: list[MachinePosition]) -> None:
        canvas, plan = self.canvas, self.canvas.plan
        if plan is None or not positions:
            return
        placed = [(place, pixel) for place in positions if (pixel := self._pixel_of(place))]
        for place, (x, y) in placed:
            self.occupancy.take((x - MACHINE / 2 + 3, y - MACHINE / 2 + 3, MACHINE - 6, MACHINE - 6))
            stamp = machine_symbol(place.doing, plan.colours[place.machine], canvas.ink, canvas.brush.ratio)
            canvas.brush.stamps(np.array([[x, y]]), stamp)
        for place, pixel in placed:
            self.placer.tag(short(place.machine, 16), pixel, AROUND, MACHINE / 2 + 5, plan.colours[place.machine])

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

    def _work_notices(self) -> None:
        """Place the badges and dates of work. Without room the text is left out, and urgent badges go on the line."""
        canvas, marks = self.canvas, self._marks()
        chosen = canvas.selected & (canvas.selected.sum() <= MOST_SELECTED_NAMES)
        ranked = [np.flatnonzero(chosen & self.frame.work_visible), *(self._thinned(*mark) for mark in marks.items())]
        most_texts = MOST_TEXTS_IN_A_CROWD if self._is_crowded else MOST_TEXTS
        for rank, row in enumerate(list(dict.fromkeys(np.concatenate(ranked).tolist()))[:MOST_NOTICES]):
            badges = [symbol(name, canvas.ink, canvas.brush.ratio) for name, mask in marks.items() if mask[row]]
            is_late = marks["late"][row]
            colour = canvas.ink.error if is_late else canvas.ink.accent if chosen[row] else canvas.ink.text
            texts = self._notice_texts(row, is_chosen=chosen[row]) if rank < most_texts or chosen[row] else []
            at, sides = self._place_and_sides(row)
            shown = self.placer.notice(Notice(badges, texts, colour, is_late or chosen[row]), at, sides, 11)
            self._named[row] = bool(shown)
            if shown is None and any(marks[name][row] for name in URGENT):
                self.placer.notice(Notice(badges[:1], (), colour), at, [(0, 0)], 0)

    def _marks(self) -> dict[str, Array]:
        """Return a mask of the work that has each badge, with the most important badge first."""
        canvas, layout, plan = self.canvas, self.canvas.layout, self.canvas.plan
        late, missed = (plan.late, plan.missed_targets) if plan else np.zeros((2, len(layout.work)), dtype=bool)
        return {
            "error": canvas.with_problem("error"),
            "warning": canvas.with_problem("warning"),
            "late": late,
            "missed_target": missed,
            "due": layout.due & ~late & ~missed & ~canvas.is_past,
            "locked": layout.work_mask_of(self.project.locks) & ~canvas.is_past,
            "pinned": layout.pinned & ~canvas.is_past,
            "not_before": (layout.held_back | layout.work_mask_of(self.project.holds)) & ~canvas.is_past,
        }

    def _thinned(self, badge: str, mask: Array) -> Array:
        """Return the rows that get this badge. In a crowd, each area keeps the one with the least time to spare."""
        rows = np.flatnonzero(mask & self.frame.work_visible & (badge in URGENT or ~self._covered))
        if plan := self.canvas.plan:
            rows = rows[np.argsort(plan.margins[rows], kind="stable")]
        if badge in LESSER and self.frame.room < (CROWDED_PIXELS if len(rows) < FEW else NAME_ROOM):
            return rows[:0]
        if len(rows) < FEW:
            return rows
        spacing = WIDEST_SPACING * min(1, (NAME_ROOM / max(1, self.frame.room)) ** 2)
        return self._spaced(rows, max(CLOSEST_SPACING, spacing / 2 if badge in URGENT else spacing))

    def _spaced(self, rows: Array, spacing: float) -> Array:
        """Return the rows in their order, without those that lie within `spacing` pixels of one that is kept."""
        pixels = self.frame.work_pixels[rows]
        # The cells move with the mine, so that the same badges stay while it is panned.
        cells = (pixels - np.floor(self.frame.camera.offset)) // (spacing / 2)
        firsts = np.sort(np.unique(cells[:, 0] + 1j * cells[:, 1], return_index=True)[1])
        kept: list[int] = []
        while len(firsts) and len(kept) < MOST_NOTICES:
            kept.append(firsts[0])
            firsts = firsts[np.hypot(*(pixels[firsts] - pixels[firsts[0]]).T) >= spacing]
        return rows[kept]

    def _notice_texts(self, row: int, *, is_chosen: bool) -> list[str]:
        """Return what may be written, from the fullest to the shortest."""
        canvas, plan, work = self.canvas, self.canvas.plan, self.canvas.layout.work[row]
        name = short(work.label, 28)
        if plan and (lateness := plan.lateness_text(row)):
            date = lateness
        elif canvas.layout.due[row]:
            date = wording.due_text(self.project, work.id)
        else:
            return [f"{name} · {self._size(work)}", name] if is_chosen else []
        if self._covered[row]:
            return [f"{name} · {date}"]
        if isinstance(work, Job) and canvas.display.heading_names and not (plan and plan.late[row]):
            return [f"{name} · {date}", name]
        has_room = is_chosen or (canvas.display.heading_names and self.frame.room >= NAME_ROOM)
        return [f"{name} · {date}", date] if has_room else [date]

    def _stacks(self) -> None:
        canvas, stacks = self.canvas, self.canvas.stacks
        rows = np.flatnonzero((stacks.sizes > 1) & self.frame.work_visible[: len(stacks.sizes)])
        if not len(rows):
            return
        rows = rows[np.lexsort((-self.frame.heading_spans[rows] // 8, -stacks.sizes[rows], stacks.covered[rows]))]
        badges = [symbol("stack", canvas.ink, canvas.brush.ratio)]
        for row in self._spaced(rows, WIDEST_SPACING * (2 if self._is_crowded else 1)).tolist():
            at, sides = self._place_and_sides(row)
            notice = Notice(badges, [f"×{stacks.sizes[row]}"], canvas.ink.muted, is_urgent=not self._is_crowded)
            self.placer.notice(notice, at, sides[::-1], 11)

    def _sequence_numbers(self) -> None:
        canvas, plan = self.canvas, self.canvas.plan
        if not (plan and canvas.display.sequence):
            return
        room = NUMBER_ROOM / 2 if canvas.toured else NUMBER_ROOM * (1.6 if self.frame.camera.is_3d else 1)
        numbered = canvas.in_front & (canvas.share_done > 0.5) & ~canvas.is_past & ~self._covered
        rows = self.canvas.detailed(numbered, room, MOST_LABELS)
        if not len(rows):
            return
        numbers = plan.sequence(by_machine=canvas.display.colour_by == ColourBy() or bool(canvas.toured))
        shades = canvas.colouring.shades
        fills = {shade: canvas.shade(shade) for shade in np.unique(shades[rows]).tolist()}
        for row in self._front_first(rows):
            self.placer.tag(str(numbers[row]), self._place_and_sides(row)[0], (), 0, fills[shades[row]])

    def _heights(self) -> None:
        camera, bounds = self.frame.camera, self.frame.geometry.bounds
        if camera.is_3d and self.canvas.display.grid and len(bounds):
            colour = self.canvas.pale(self.canvas.ink.muted, 0.2)
            for z, pixel in Box(camera, bounds).height_marks():
                self.placer.name(height_text(z), pixel, [(1, 0)], 5, colour, over_lines=True)

    def _job_names(self) -> None:
        rows = self.frame.visible_jobs
        if self.canvas.display.heading_names and len(rows) <= MOST_LABELS and not self._is_crowded:
            for row in rows[~(self._named | self._covered)[rows]].tolist():
                name = short(self.canvas.layout.work[row].label, 28)
                self.placer.name(name, *self._place_and_sides(row), 11, self.canvas.ink.text)

    def _heading_names(self) -> None:
        display = self.canvas.display
        if not (display.heading_names or display.lengths or display.gradients):
            return
        gap = 12 if self.canvas.plan and display.sequence else 7
        written: set[str] = set()  # the pieces of a roadway share a name, and it is written once
        for row in self._front_first(self.canvas.detailed(~self._named & ~self._covered, NAME_ROOM, MOST_LABELS)):
            heading = self.project.headings[row]
            parts = (
                short(heading.label, 28) if display.heading_names and heading.label not in written else "",
                self._size(heading) if display.lengths else "",
                gradient_text(self.project.gradient(heading)) if display.gradients else "",
            )
            text = " · ".join(filter(None, parts))
            if text and self.placer.name(text, *self._place_and_sides(row), gap, self.canvas.ink.muted):
                written.add(heading.label)

    def _front_first(self, rows: Array) -> list[int]:
        """Return the rows from the top layer down, so that the heading that is seen gets its label."""
        return [int(row) for row in rows[np.argsort(-self.canvas.layers_at(rows, 0.5), kind="stable")]]

    def _crossing_names(self) -> None:
        canvas, frame = self.canvas, self.frame
        if frame.room < NAME_ROOM / 2:
            return
        wanted = frame.crossing_visible & ~frame.geometry.access
        wanted &= frame.geometry.named_crossings | canvas.display.crossing_names
        wanted[canvas.selected_crossings] = False
        rows = np.flatnonzero(wanted)
        for row in rows[np.argsort(frame.camera.depths(frame.geometry.crossings[rows]))][:MOST_LABELS].tolist():
            name = self.project.crossings[row].name or self.project.crossings[row].id
            x, y = frame.crossings[row].tolist()
            self.placer.name(short(name, 24), (x, y), AROUND[:4], 9, canvas.ink.text)

    def _size(self, work: Work) -> str:
        if isinstance(work, Job):
            return wording.counted(work.days, "day")
        return wording.metres(work.length or self.project.drawn_length(work))

    def _place_and_sides(self, row: int) -> tuple[Pixel, Sequence[Pixel]]:
        """Return the label's anchor, and the sides to try: above before below, and right before left."""
        x, y = self.frame.work_pixels[row].tolist()
        if row >= len(self.frame.end_on) or self.frame.end_on[row]:
            return (x, y), AROUND[::-1]
        right, down = self.frame.middle_directions[row].tolist()
        sides = [(down, -right), (-down, right)]
        return (x, y), sides if -right - 0.1 * down < 0 else sides[::-1]
