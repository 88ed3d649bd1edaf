"""Reads the lines of a DXF drawing, text or binary, from R12 on.

The file is read as a stream of objects, which keeps memory small and lets the user cancel. Blocks are measured before
they are expanded, since nested blocks can multiply without limit.
"""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise, product
from typing import Any, NamedTuple

import numpy as np
from ezdxf.entities import factory
from ezdxf.lldxf.extendedtags import ExtendedTags
from ezdxf.math import Vec3
from ezdxf.tools.text import fast_plain_mtext, plain_text

from mineplanner.files.importing.drawings.drawing import MAX_LINES, Caption, Drawing, Label, Line, require_within_limits
from mineplanner.files.importing.drawings.dxf_curves import LINE_TYPES, NotALine, Vertex, points_of
from mineplanner.files.importing.drawings.dxf_tags import Tags, TextDecoder, dxf_objects
from mineplanner.files.importing.encoding import clean_text
from mineplanner.files.importing.formats import InputFile
from mineplanner.files.importing.geometry import Floats
from mineplanner.files.importing.import_report import ImportReport
from mineplanner.model.problems import InputError, quoted

# By the value of $INSUNITS, from 1 on.
HEADER_UNITS = "in ft mi mm cm m km uin mil yd angstrom nm um dm dam hm gm au ly pc us-ft us-in us-yd us-mi"
OUR_APPLICATION, ATTRIBUTE = "MINEPLANNER", "attribute:"
# The group codes of DXF.
TEXT, NAME, MORE_TEXT, LAYER, VARIABLE, POINT, SECOND_POINT = 1, 2, 3, 8, 9, 10, 11
HEIGHT, BULGE, ANGLE, INVISIBLE, COLOUR, PAPER_SPACE, FLAGS, ATTACHMENT, ALIGNMENT = 40, 42, 50, 60, 62, 67, 70, 71, 72
EXTRA_TEXT, APPLICATION = 1000, 1001
# Flags of a layer, a block and a vertex.
_FROZEN, _EXTERNAL, _SPLINE_FRAME = 1, 4, 16
# The share of a TEXT that lies before its second point, by its alignment; the others start at their first point.
_SHARE_BEFORE = {1: 0.5, 2: 1.0, 4: 0.5}
LETTER_WIDTH = 0.7
MAX_CAPTION_LENGTH = 300

MAX_NESTING = 32
# What lies on this layer inside a block takes the layer of the block's copy.
INHERITING_LAYER = "0"


def read_dxf(file: InputFile, report: ImportReport) -> list[Drawing]:
    path, content, encoding = file
    decoder = TextDecoder(content, encoding)
    reader = _Reader(Drawing(path), decoder)
    for tags in dxf_objects(content, path, report):
        reader.take(tags)
    reader.end_polyline()
    reader.blocks.expand(reader.model, report)
    reader.drawing.encoding = decoder.used
    return [reader.drawing]


class _Reader:
    def __init__(self, drawing: Drawing, decoder: TextDecoder) -> None:
        self._decoder = decoder
        self.drawing = drawing
        self.model = _Block()
        self.blocks = _BlockTable(drawing)
        self._target: _Block | None = None
        self._polyline: Tags | None = None
        self._vertices: list[Vertex] = []
        self._layers: dict[str, str] = {}
        self._lines = self._points = 0

    def take(self, tags: Tags) -> None:
        kind = tags.kind
        if kind == "VERTEX" and self._polyline:
            if not tags.get(FLAGS, 0) & _SPLINE_FRAME:
                self._vertices.append((*Vec3(tags.get(POINT, (0, 0))).xyz, tags.get(BULGE, 0.0)))
            self._count(lines=0, points=1)
            return
        self.end_polyline()
        if kind == "SECTION":
            self._begin_section(tags)
        elif kind == "LAYER":
            self._note_layer(tags)
        elif kind == "BLOCK":
            self._begin_block(tags)
        elif kind in ("ENDSEC", "ENDBLK"):
            self._target = None
        elif kind == "POLYLINE":
            self._polyline = tags
        elif kind == "SPATIAL_FILTER":
            self.drawing.warnings.append("a block is clipped in CAD, but all of its lines are read")
        elif kind != "SEQEND":
            self._add(tags)

    def end_polyline(self) -> None:
        if self._polyline:
            self._add(self._polyline)
            self._polyline, self._vertices = None, []

    def _begin_section(self, tags: Tags) -> None:
        self._target = self.model if self._text(tags, NAME).upper() == "ENTITIES" else None
        for variable, setting in pairwise(tags.all):
            if variable.code == VARIABLE and variable.value.strip() == "$INSUNITS":
                self.drawing.units = dict(enumerate(HEADER_UNITS.split(), start=1)).get(setting.value)

    def _note_layer(self, tags: Tags) -> None:
        name = self._layer(self._text(tags, NAME))
        if tags.get(FLAGS, 0) & _FROZEN:
            self.blocks.frozen_layers.add(name)
        if tags.get(COLOUR, 0) < 0 or name in self.blocks.frozen_layers:
            self.drawing.hidden_layers.add(name)

    def _begin_block(self, tags: Tags) -> None:
        self._target = self.blocks.by_name[self._text(tags, NAME).upper()] = _Block(Vec3(tags.get(POINT, (0, 0))))
        if tags.get(FLAGS, 0) & _EXTERNAL:
            self._target.skipped["external reference"] += 1

    def _add(self, tags: Tags) -> None:
        if (block := self._target) is None:
            return
        try:
            made = self._convert(tags)
        except NotALine as instead:
            block.skipped[str(instead)] += 1
        except InputError:
            raise
        except Exception:  # on damaged geometry, ezdxf raises whatever its arithmetic does
            block.skipped[f"damaged {tags.kind}"] += 1
        else:
            if isinstance(made, Line):
                block.lines.append(made)
                self._count(lines=1, points=len(made.points) - len(self._vertices))
            else:
                block.references.append(made)
                self._count(lines=1, points=0)

    def _convert(self, tags: Tags) -> "Line | _BlockReference":
        kind = tags.kind
        if tags.get(PAPER_SPACE, 0):
            raise NotALine("paper layout object")
        if tags.get(INVISIBLE, 0):
            raise NotALine("invisible object")
        if kind in ("TEXT", "MTEXT") and self._target is self.model:
            self.drawing.captions.append(self._caption(tags))
        if kind not in LINE_TYPES and kind != "INSERT":
            raise NotALine(kind[:40])
        layer = self._layer(self._text(tags, LAYER))
        if kind == "LINE":  # by far the commonest, and much quicker without an entity
            ends = [Vec3(tags.get(code, (0, 0))).xyz for code in (POINT, SECOND_POINT)]
            return Line(np.array(ends), self._label(tags, layer))
        entity = factory.load(ExtendedTags(tags.all))
        if kind == "INSERT":
            return _block_reference(entity, self._text(tags, NAME).upper(), layer)
        with np.errstate(all="raise", under="ignore"):
            points = points_of(entity, self._vertices)
        return Line(points, self._label(tags, layer))

    def _caption(self, tags: Tags) -> Caption:
        """Return a TEXT or MTEXT with the line on which it is written, whose length is estimated."""
        anchor, second = Vec3(tags.get(POINT, (0, 0))), Vec3(tags.get(SECOND_POINT, (0, 0)))
        along = Vec3.from_deg_angle(tags.get(ANGLE, 0.0))
        parts = (tag.value for code in (MORE_TEXT, TEXT) for tag in tags.all if tag.code == code)
        written = self._decoder.read("".join(parts)[:MAX_CAPTION_LENGTH])
        if tags.kind == "MTEXT":
            text, along = str(fast_plain_mtext(written)), second.normalize() if second else along
            before = (tags.get(ATTACHMENT, 1) - 1) % 3 / 2
        else:
            text, before = plain_text(written), _SHARE_BEFORE.get(tags.get(ALIGNMENT, 0), 0.0)
            anchor = second if before else anchor
        text, height = clean_text(" ".join(text.split())), tags.get(HEIGHT, 1.0)
        span = along * len(text) * height * LETTER_WIDTH
        start = anchor - span * before
        return Caption(np.array([start.xyz, (start + span).xyz]), height, text, self._layer(self._text(tags, LAYER)))

    def _label(self, tags: Tags, layer: str) -> Label:
        """Return a line's label, with the id, name and attributes that our own export attaches as extended data."""
        if APPLICATION not in tags:
            return Label(layer)
        values: dict[str, str] = {}
        is_ours = False
        for code, value in ((tag.code, tag.value) for tag in tags.all):
            if code == APPLICATION:
                is_ours = value.strip().upper() == OUR_APPLICATION
            elif code == EXTRA_TEXT and is_ours:
                key, _, values[key] = self._decoder.read(value).partition("=")
        attributes = ((key.removeprefix(ATTRIBUTE), text) for key, text in values.items() if key.startswith(ATTRIBUTE))
        return Label(layer, values.get("name", ""), values.get("id", ""), tuple(attributes))

    def _text(self, tags: Tags, code: int) -> str:
        return self._decoder.read(tags.get(code, ""))

    def _layer(self, name: str) -> str:
        """Return the layer's first spelling, since CAD takes names that differ only in case for one layer."""
        return self._layers.setdefault(name.upper(), name or "0")

    def _count(self, lines: int, points: int) -> None:
        self._lines += lines
        self._points += points
        require_within_limits(self._lines, self._points, self.drawing.path)


class _BlockReference(NamedTuple):
    """An INSERT: a copy of a block, or a grid of copies. The matrix maps rows of x, y, z, 1."""

    block: str
    layer: str
    matrix: Floats
    columns: int
    rows: int
    grid_steps: Floats


@dataclass
class _Block:
    base: Vec3 = field(default_factory=Vec3)
    lines: list[Line] = field(default_factory=list)
    references: list[_BlockReference] = field(default_factory=list)
    skipped: Counter[str] = field(default_factory=Counter)


@dataclass
class _Size:
    lines: int
    points: int
    skipped: Counter[str]
    copies: int = 0
    depth: int = 0


def _block_reference(insert: Any, block: str, layer: str) -> _BlockReference:
    values = insert.dxf
    steps = (Vec3(values.column_spacing, 0), Vec3(0, values.row_spacing))
    grid_steps = np.array([insert.ocs().to_wcs(step.rotate_deg(values.rotation)).xyz for step in steps])
    columns = max(1, values.column_count) if values.column_spacing else 1
    rows = max(1, values.row_count) if values.row_spacing else 1
    return _BlockReference(block, layer, np.array(list(insert.matrix44().rows())), columns, rows, grid_steps)


class _BlockTable:
    """The blocks of one drawing, by their names in capitals."""

    def __init__(self, drawing: Drawing) -> None:
        self.by_name: dict[str, _Block] = {}
        self.frozen_layers: set[str] = set()
        self._drawing = drawing
        self._sizes: dict[str, _Size] = {}

    def expand(self, model: _Block, report: ImportReport) -> None:
        """Add every line of the model, and of the blocks that it refers to, to the drawing."""
        drawing = self._drawing
        drawing.skipped = self._measure(model, ()).skipped
        drawing.lines = list(model.lines)
        for reference in report.tracking(model.references, "Placing blocks", every=50):
            drawing.lines += self._copies(reference, np.identity(4), outer_layer="")

    def _measure(self, block: _Block, around: tuple[str, ...]) -> _Size:
        size = _Size(len(block.lines), sum(len(line.points) for line in block.lines), block.skipped.copy())
        for reference in block.references:
            inner, copies = self._size_of(reference.block, around), reference.columns * reference.rows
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
            block = self.by_name.get(name) or _Block(skipped=Counter(["INSERT of a missing block"]))
            self._sizes[name] = self._measure(block, (*around, name))
        return self._sizes[name]

    def _copies(self, reference: _BlockReference, outer: Floats, outer_layer: str) -> Iterator[Line]:
        """Yield the lines of a block reference.

        Those of one on a frozen layer count as that layer's, as CAD hides them.
        """
        if not self._sizes[reference.block].lines:
            return
        block = self.by_name[reference.block]
        inherits = reference.layer == INHERITING_LAYER or outer_layer in self.frozen_layers
        layer = outer_layer if inherits and outer_layer else reference.layer
        for cell in product(range(reference.columns), range(reference.rows)):
            matrix = reference.matrix.copy()
            matrix[3, :3] += cell @ reference.grid_steps - block.base.xyz @ matrix[:3, :3]
            matrix = matrix @ outer
            for points, label, _ in block.lines:
                inherits = label.layer == INHERITING_LAYER or layer in self.frozen_layers
                yield Line(points @ matrix[:3, :3] + matrix[3, :3], label._replace(layer=layer) if inherits else label)
            for inner in block.references:
                yield from self._copies(inner, matrix, layer)
