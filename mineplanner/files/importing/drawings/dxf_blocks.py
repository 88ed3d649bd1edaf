"""Blocks, and their copies in the drawing. They are counted before any is made, as there may be no end to them."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import product
from typing import Any, NamedTuple

import numpy as np
from ezdxf.math import Matrix44, Vec3

from mineplanner.files.importing.drawings.lines import MAX_LINES, Drawing, Floats, Line, require_within_limits
from mineplanner.files.importing.report import Report
from mineplanner.model.problems import InputError, quoted

MAX_NESTING = 32
# What lies on this layer inside a block takes the layer of the block's copy.
INHERITING_LAYER = "0"


class Placement(NamedTuple):
    """A copy of a block, or a grid of copies. The matrix maps rows of x, y, z, 1."""

    block: str
    layer: str
    matrix: Floats
    columns: int
    rows: int
    grid_steps: Floats


@dataclass
class Block:
    base: Vec3 = field(default_factory=Vec3)
    lines: list[Line] = field(default_factory=list)
    placements: list[Placement] = field(default_factory=list)
    skipped: Counter[str] = field(default_factory=Counter)


@dataclass
class _Size:
    lines: int
    points: int
    skipped: Counter[str]
    copies: int = 0
    depth: int = 0


def placement_of(insert: Any, block: str, layer: str) -> Placement:
    values = insert.dxf
    steps = (Vec3(values.column_spacing, 0), Vec3(0, values.row_spacing))
    grid_steps = np.array([insert.ocs().to_wcs(step.rotate_deg(values.rotation)).xyz for step in steps])
    columns = max(1, values.column_count) if values.column_spacing else 1
    rows = max(1, values.row_count) if values.row_spacing else 1
    return Placement(block, layer, _array(insert.matrix44()), columns, rows, grid_steps)


class Blocks:
    """The blocks of one drawing, by their names in capitals."""

    def __init__(self, drawing: Drawing) -> None:
        self.by_name: dict[str, Block] = {}
        self.frozen_layers: set[str] = set()
        self._drawing = drawing
        self._sizes: dict[str, _Size] = {}

    def unfold(self, model: Block, report: Report) -> None:
        """Gives the drawing every line of the model and of the blocks in it."""
        drawing = self._drawing
        drawing.skipped = self._measure(model, ()).skipped
        drawing.lines = list(model.lines)
        for placement in report.tracking(model.placements, "Placing blocks", every=50):
            drawing.lines += self._copies(placement, np.identity(4), outer_layer="")

    def _measure(self, block: Block, around: tuple[str, ...]) -> _Size:
        size = _Size(len(block.lines), sum(len(line.points) for line in block.lines), block.skipped.copy())
        for placement in block.placements:
            inner, copies = self._size_of(placement.block, around), placement.columns * placement.rows
            size.lines += copies * inner.lines
            size.points += copies * inner.points
            size.copies += copies * (1 + inner.copies) if inner.lines else 0
            size.depth = max(size.depth, inner.depth + 1)
            size.skipped.update({name: copies * count for name, count in inner.skipped.items()})
        if size.copies > MAX_LINES or size.skipped.total() > 10**9:
            raise InputError(f"its blocks multiply to more than the limit of {MAX_LINES:,} copies", self._drawing.path)
        require_within_limits(size.lines, size.points, self._drawing.path, "its blocks multiply to")
        return size

    def _size_of(self, name: str, around: tuple[str, ...]) -> _Size:
        if name in around:
            raise InputError(f"the block {quoted(name)} contains itself; mend it in CAD", self._drawing.path)
        if len(around) + (self._sizes[name].depth if name in self._sizes else 0) >= MAX_NESTING:
            raise InputError(f"its blocks are nested more than {MAX_NESTING} deep", self._drawing.path)
        if name not in self._sizes:
            block = self.by_name.get(name) or Block(skipped=Counter(["INSERT of a missing block"]))
            self._sizes[name] = self._measure(block, (*around, name))
        return self._sizes[name]

    def _copies(self, placement: Placement, outer: Floats, outer_layer: str) -> Iterator[Line]:
        """A frozen layer hides all of a copy, whatever layers its lines are on. So they count as that layer's."""
        if not self._sizes[placement.block].lines:
            return
        block = self.by_name[placement.block]
        inherits = placement.layer == INHERITING_LAYER or outer_layer in self.frozen_layers
        layer = outer_layer if inherits and outer_layer else placement.layer
        for cell in product(range(placement.columns), range(placement.rows)):
            matrix = placement.matrix.copy()
            matrix[3, :3] += cell @ placement.grid_steps - block.base.xyz @ matrix[:3, :3]
            matrix = matrix @ outer
            for points, label, _ in block.lines:
                inherits = label.layer == INHERITING_LAYER or layer in self.frozen_layers
                yield Line(points @ matrix[:3, :3] + matrix[3, :3], label._replace(layer=layer) if inherits else label)
            for inner in block.placements:
                yield from self._copies(inner, matrix, layer)


def _array(matrix: Matrix44) -> Floats:
    return np.array(list(matrix.rows()))
