"""The map's labels and badges, placed in order of importance."""

from collections.abc import Iterable, Sequence

import numpy as np
from PySide6.QtCore import QRectF

from mineplanner.gui.network.painting.context import PaintContext
from mineplanner.gui.network.painting.overlays import GridBox
from mineplanner.gui.network.painting.placement import Annotation, LabelPlacer, Occupancy
from mineplanner.gui.network.painting.symbols import ACCESS, BADGE, MACHINE, machine_symbol, symbol
from mineplanner.gui.network.scene.camera import Array, Pixel
from mineplanner.gui.network.scene.colouring import ColourBy
from mineplanner.gui.network.scene.depth import covered_jobs
from mineplanner.gui.network.scene.plan_overlay import MachinePosition
from mineplanner.gui.network.scene.texts import gradient_text, height_text, shortened
from mineplanner.model import wording
from mineplanner.model.jobs import Job, Work
from mineplanner.model.problems import Item

AROUND = ((0.7, -0.7), (-0.7, -0.7), (0.7, 0.7), (-0.7, 0.7), (0, -1), (0, 1), (1, 0), (-1, 0))
NUMBER_ROOM = 38
NAME_ROOM = 44
CROWDED_PIXELS = 14
FEW = 8
MAX_ANNOTATIONS = 120
# The least pixels between badges of one kind, if there are more than a few: when zoomed out, and when zoomed in.
WIDEST_SPACING, CLOSEST_SPACING = 110, BADGE
MAX_TEXTS = 40
MAX_TEXTS_IN_A_CROWD = 6
MAX_LABELS = 220
MAX_SELECTED_NAMES = 12
# Urgent badges are shown even on a line or for a covered heading. Lesser ones need as much room as names do.
URGENT, LESSER = ("error", "warning", "late"), ("locked", "pinned", "not_before")


class MapLabels:
    def __init__(self, context: PaintContext, reserved: Iterable[QRectF]) -> None:
        self.context, self.screen, self.project = context, context.screen, context.workspace.project
        self.occupancy = Occupancy(self.screen.camera.size, self.screen.lines(self.screen.heading_shown))
        self.occupancy.take_rects(reserved)
        self.placer = LabelPlacer(context.painter, self.occupancy)
        self._named = np.zeros(len(context.topology.work), dtype=bool)
        self._covered = np.r_[context.stacks.covered, covered_jobs(self.screen)] & ~context.selected
        self._is_crowded = self.screen.pixels_per_heading < CROWDED_PIXELS

    def paint(self, positions: list[MachinePosition]) -> None:
        accesses = np.flatnonzero(self.screen.geometry.access & self.screen.crossing_visible)[:MAX_ANNOTATIONS]
        for x, y in self.screen.crossings[accesses].tolist():
            self.occupancy.take((x - ACCESS / 2, y - ACCESS / 2, ACCESS, ACCESS))
        if len(jobs := self.screen.visible_jobs) <= MAX_LABELS:
            size = self.screen.job_size - 4
            for x, y in self.screen.work_pixels[jobs].tolist():
                self.occupancy.take((x - size / 2, y - size / 2, size, size))
        self._place_machines(positions)
        self._place_crossing_annotations(accesses.tolist())
        self._place_work_annotations()
        self._place_stacks()
        self._place_sequence_numbers()
        self._place_heights()
        self._place_job_names()
        self._place_heading_names()
        self._place_crossing_names()

    def _place_machines(self, positions: list[MachinePosition]) -> None:
        context, plan = self.context, self.context.plan
        if plan is None or not positions:
            return
        placed = [(place, pixel) for place in positions if (pixel := self._pixel_of(place))]
        for place, (x, y) in placed:
            self.occupancy.take((x - MACHINE / 2 + 3, y - MACHINE / 2 + 3, MACHINE - 6, MACHINE - 6))
            sprite = machine_symbol(place.activity, plan.colours[place.machine], context.theme, context.painter.ratio)
            context.painter.sprites(np.array([[x, y]]), sprite)
        for place, pixel in placed:
            self.placer.tag(shortened(place.machine, 16), pixel, AROUND, MACHINE / 2 + 5, plan.colours[place.machine])

    def _pixel_of(self, place: MachinePosition) -> Pixel | None:
        screen, topology = self.screen, self.screen.topology
        if place.heading in topology.heading_row and screen.heading_shown[row := topology.heading_row[place.heading]]:
            x, y = screen.along(np.array([row]), place.share)[0][0].tolist()
        elif (
            place.crossing in topology.crossing_row
            and screen.crossing_shown[row := topology.crossing_row[place.crossing]]
        ):
            x, y = screen.crossings[row].tolist()
        else:
            return None
        return (x, y)

    def _place_crossing_annotations(self, accesses: list[int]) -> None:
        context = self.context
        with_problem = context.topology.crossing_rows_of(
            name for kind, name in context.problem_badges if kind == "crossing"
        )
        chosen: list[int] = (
            context.selected_crossings.tolist() if len(context.selected_crossings) <= MAX_SELECTED_NAMES else []
        )
        rows = [row for row in dict.fromkeys([*chosen, *accesses, *with_problem]) if self.screen.crossing_visible[row]]
        for row in rows[:MAX_ANNOTATIONS]:
            crossing = self.project.crossings[row]
            problem = context.problem_badges.get(("crossing", crossing.id))
            badges = [symbol(problem, context.theme, context.painter.ratio)] if problem else []
            texts = [shortened(crossing.name or crossing.id, 24)] if crossing.access or row in chosen else []
            x, y = self.screen.crossings[row].tolist()
            colour = context.theme.accent if row in chosen else context.theme.text
            annotation = Annotation(badges, texts, colour, is_urgent=True, item=Item("crossing", crossing.id))
            self.placer.annotate(annotation, (x, y), AROUND, 17 if crossing.access else 10)

    def _place_work_annotations(self) -> None:
        """Place the badges and dates of work. Without room the text is left out, and urgent badges go on the line."""
        context, marks = self.context, self._badge_masks()
        chosen = context.selected & (context.selected.sum() <= MAX_SELECTED_NAMES)
        ranked = [np.flatnonzero(chosen & self.screen.work_visible), *(self._thinned(*mark) for mark in marks.items())]
        most_texts = MAX_TEXTS_IN_A_CROWD if self._is_crowded else MAX_TEXTS
        for rank, row in enumerate(list(dict.fromkeys(np.concatenate(ranked).tolist()))[:MAX_ANNOTATIONS]):
            badges = [symbol(name, context.theme, context.painter.ratio) for name, mask in marks.items() if mask[row]]
            is_late = marks["late"][row]
            colour = context.theme.error if is_late else context.theme.accent if chosen[row] else context.theme.text
            texts = self._annotation_texts(row, is_chosen=chosen[row]) if rank < most_texts or chosen[row] else []
            at, sides = self._anchor_and_sides(row)
            annotation = Annotation(badges, texts, colour, is_late or chosen[row], context.topology.item_of(row))
            shown = self.placer.annotate(annotation, at, sides, 11)
            self._named[row] = bool(shown)
            if shown is None and any(marks[name][row] for name in URGENT):
                self.placer.annotate(Annotation(badges[:1], (), colour), at, [(0, 0)], 0)

    def _badge_masks(self) -> dict[str, Array]:
        """Return a mask of the work that has each badge, with the most important badge first."""
        context, topology, plan = self.context, self.context.topology, self.context.plan
        late, missed = (plan.late, plan.missed_targets) if plan else np.zeros((2, len(topology.work)), dtype=bool)
        return {
            "error": context.with_problem("error"),
            "warning": context.with_problem("warning"),
            "late": late,
            "missed_target": missed,
            "due": topology.due & ~late & ~missed & ~context.is_past,
            "locked": topology.work_mask_of(self.project.locks) & ~context.is_past,
            "pinned": topology.pinned & ~context.is_past,
            "not_before": (topology.held_back | topology.work_mask_of(self.project.holds)) & ~context.is_past,
        }

    def _thinned(self, badge: str, mask: Array) -> Array:
        """Return the rows that get this badge. In a crowd, each area keeps the one with the least time to spare."""
        rows = np.flatnonzero(mask & self.screen.work_visible & (badge in URGENT or ~self._covered))
        if plan := self.context.plan:
            rows = rows[np.argsort(plan.margins[rows], kind="stable")]
        if badge in LESSER and self.screen.pixels_per_heading < (CROWDED_PIXELS if len(rows) < FEW else NAME_ROOM):
            return rows[:0]
        if len(rows) < FEW:
            return rows
        spacing = WIDEST_SPACING * min(1, (NAME_ROOM / max(1, self.screen.pixels_per_heading)) ** 2)
        return self._spaced(rows, max(CLOSEST_SPACING, spacing / 2 if badge in URGENT else spacing))

    def _spaced(self, rows: Array, spacing: float) -> Array:
        """Return the rows in their order, without those that lie within `spacing` pixels of one that is kept."""
        pixels = self.screen.work_pixels[rows]
        # The cells move with the mine, so that the same badges stay while it is panned.
        cells = (pixels - np.floor(self.screen.camera.offset)) // (spacing / 2)
        firsts = np.sort(np.unique(cells[:, 0] + 1j * cells[:, 1], return_index=True)[1])
        kept: list[int] = []
        while len(firsts) and len(kept) < MAX_ANNOTATIONS:
            kept.append(firsts[0])
            firsts = firsts[np.hypot(*(pixels[firsts] - pixels[firsts[0]]).T) >= spacing]
        return rows[kept]

    def _annotation_texts(self, row: int, *, is_chosen: bool) -> list[str]:
        """Return what may be written, from the fullest to the shortest."""
        context, plan, work = self.context, self.context.plan, self.context.topology.work[row]
        name = shortened(work.label, 28)
        if plan and (lateness := plan.lateness_text(row)):
            date = lateness
        elif context.topology.due[row]:
            date = wording.due_text(self.project, work.id)
        else:
            return [f"{name} · {self._size_text(work)}", name] if is_chosen else []
        if self._covered[row]:
            return [f"{name} · {date}"]
        if isinstance(work, Job) and context.display.heading_names and not (plan and plan.late[row]):
            return [f"{name} · {date}", name]
        has_room = is_chosen or (context.display.heading_names and self.screen.pixels_per_heading >= NAME_ROOM)
        return [f"{name} · {date}", date] if has_room else [date]

    def _place_stacks(self) -> None:
        context, stacks = self.context, self.context.stacks
        rows = np.flatnonzero((stacks.sizes > 1) & self.screen.work_visible[: len(stacks.sizes)])
        if not len(rows):
            return
        rows = rows[np.lexsort((-self.screen.heading_spans[rows] // 8, -stacks.sizes[rows], stacks.covered[rows]))]
        badges = [symbol("stack", context.theme, context.painter.ratio)]
        for row in self._spaced(rows, WIDEST_SPACING * (2 if self._is_crowded else 1)).tolist():
            at, sides = self._anchor_and_sides(row)
            annotation = Annotation(
                badges, [f"×{stacks.sizes[row]}"], context.theme.muted, is_urgent=not self._is_crowded
            )
            self.placer.annotate(annotation, at, sides[::-1], 11)

    def _place_sequence_numbers(self) -> None:
        context, plan = self.context, self.context.plan
        if not (plan and context.display.sequence):
            return
        room = NUMBER_ROOM / 2 if context.selected_machines else NUMBER_ROOM * (1.6 if self.screen.camera.is_3d else 1)
        numbered = context.emphasised & (context.share_done > 0.5) & ~context.is_past & ~self._covered
        rows = self.context.detailed(numbered, room, MAX_LABELS)
        if not len(rows):
            return
        by_machine = context.display.colour_by == ColourBy() or bool(context.selected_machines)
        numbers = plan.sequence_by_machine if by_machine else plan.sequence
        colour_ids = context.colouring.colour_ids
        fills = {colour_id: context.palette_colour(colour_id) for colour_id in np.unique(colour_ids[rows]).tolist()}
        for row in self._front_first(rows):
            self.placer.tag(str(numbers[row]), self._anchor_and_sides(row)[0], (), 0, fills[colour_ids[row]])

    def _place_heights(self) -> None:
        camera, bounds = self.screen.camera, self.screen.geometry.bounds
        if camera.is_3d and self.context.display.grid and len(bounds):
            colour = self.context.tinted(self.context.theme.muted, 0.2)
            for z, pixel in GridBox(camera, bounds).height_marks():
                self.placer.write(height_text(z), pixel, [(1, 0)], 5, colour)

    def _place_job_names(self) -> None:
        rows = self.screen.visible_jobs
        if self.context.display.heading_names and len(rows) <= MAX_LABELS and not self._is_crowded:
            for row in rows[~(self._named | self._covered)[rows]].tolist():
                job = self.context.topology.work[row]
                name, item = shortened(job.label, 28), Item("job", job.id)
                self.placer.write(name, *self._anchor_and_sides(row), 11, self.context.theme.text, item)

    def _place_heading_names(self) -> None:
        display = self.context.display
        if not (display.heading_names or display.lengths or display.gradients):
            return
        gap = 12 if self.context.plan and display.sequence else 7
        written: set[str] = set()  # the pieces of a roadway share a name, and it is written once
        for row in self._front_first(self.context.detailed(~self._named & ~self._covered, NAME_ROOM, MAX_LABELS)):
            heading = self.project.headings[row]
            parts = (
                shortened(heading.label, 28) if display.heading_names and heading.label not in written else "",
                self._size_text(heading) if display.lengths else "",
                gradient_text(self.project.gradient(heading)) if display.gradients else "",
            )
            text, item = " · ".join(filter(None, parts)), Item("heading", heading.id)
            if text and self.placer.write(text, *self._anchor_and_sides(row), gap, self.context.theme.muted, item):
                written.add(heading.label)

    def _front_first(self, rows: Array) -> list[int]:
        """Return the rows from the top layer down, so that the heading that is seen gets its label."""
        return [int(row) for row in rows[np.argsort(-self.context.layers_at(rows, 0.5), kind="stable")]]

    def _place_crossing_names(self) -> None:
        context, screen = self.context, self.screen
        if screen.pixels_per_heading < NAME_ROOM / 2:
            return
        wanted = screen.crossing_visible & ~screen.geometry.access
        wanted &= screen.geometry.named_crossings | context.display.crossing_names
        wanted[context.selected_crossings] = False
        rows = np.flatnonzero(wanted)
        for row in rows[np.argsort(screen.camera.depths(screen.geometry.crossings[rows]))][:MAX_LABELS].tolist():
            crossing = self.project.crossings[row]
            name, item = shortened(crossing.name or crossing.id, 24), Item("crossing", crossing.id)
            x, y = screen.crossings[row].tolist()
            self.placer.write(name, (x, y), AROUND[:4], 9, context.theme.text, item)

    def _size_text(self, work: Work) -> str:
        if isinstance(work, Job):
            return wording.counted(work.days, "day")
        return wording.metres(work.length or self.project.drawn_length(work))

    def _anchor_and_sides(self, row: int) -> tuple[Pixel, Sequence[Pixel]]:
        """Return the label's anchor, and the sides to try: above before below, and right before left."""
        x, y = self.screen.work_pixels[row].tolist()
        if row >= len(self.screen.end_on) or self.screen.end_on[row]:
            return (x, y), AROUND[::-1]
        right, down = self.screen.middle_directions[row].tolist()
        sides = [(down, -right), (-down, right)]
        return (x, y), sides if -right - 0.1 * down < 0 else sides[::-1]
