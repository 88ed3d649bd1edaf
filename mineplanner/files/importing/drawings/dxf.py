"""Reads the lines of a DXF drawing, from R12 on."""

from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np
from ezdxf.entities import factory
from ezdxf.lldxf.encoding import decode_dxf_unicode, decode_mif_to_unicode
from ezdxf.lldxf.extendedtags import ExtendedTags
from ezdxf.lldxf.types import DXFTag
from ezdxf.math import Vec3

from mineplanner.files.importing.drawings.dxf_blocks import Block, Blocks, Placement, placement_of
from mineplanner.files.importing.drawings.dxf_curves import LINE_TYPES, NotALine, Vertex, points_of
from mineplanner.files.importing.drawings.dxf_tags import dxf_objects
from mineplanner.files.importing.drawings.lines import Drawing, Label, Line, require_within_limits
from mineplanner.files.importing.report import Report

HEADER_UNITS = {1: "in", 2: "ft", 3: "mi", 4: "mm", 5: "cm", 6: "m", 7: "km", 10: "yd", 14: "dm", 21: "us-ft"}
OUR_APPLICATION = "MINEPLANNER"
# The group codes of DXF.
NAME, LAYER, VARIABLE, POINT, SECOND_POINT, BULGE, COLOUR, PAPER_SPACE, FLAGS = 2, 8, 9, 10, 11, 42, 62, 67, 70
TEXT, APPLICATION = 1000, 1001
# Flags of a layer, a block and a vertex.
_FROZEN, _EXTERNAL, _SPLINE_FRAME = 1, 4, 16


def read_dxf(content: bytes, path: Path, report: Report) -> Drawing:
    reader = _Reader(Drawing(path))
    for tags in dxf_objects(content, path, report):
        reader.take(tags)
    reader.end_polyline()
    reader.blocks.unfold(reader.model, report)
    return reader.drawing


class _Reader:
    def __init__(self, drawing: Drawing) -> None:
        self.drawing = drawing
        self.model = Block()
        self.blocks = Blocks(drawing)
        self._target: Block | None = None
        self._polyline: list[DXFTag] = []
        self._vertices: list[Vertex] = []
        self._layers: dict[str, str] = {}
        self._lines = self._points = 0

    def take(self, tags: list[DXFTag]) -> None:
        kind = tags[0].value
        if kind == "VERTEX" and self._polyline:
            if not _value(tags, FLAGS, 0) & _SPLINE_FRAME:
                self._vertices.append((*Vec3(_value(tags, POINT, (0, 0))).xyz, _value(tags, BULGE, 0.0)))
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
        elif kind != "SEQEND":
            self._add(tags)

    def end_polyline(self) -> None:
        if self._polyline:
            self._add(self._polyline)
            self._polyline, self._vertices = [], []

    def _begin_section(self, tags: list[DXFTag]) -> None:
        self._target = self.model if _text(tags, NAME).upper() == "ENTITIES" else None
        for variable, setting in pairwise(tags):
            if variable.code == VARIABLE and variable.value.strip() == "$INSUNITS":
                self.drawing.units = HEADER_UNITS.get(setting.value)

    def _note_layer(self, tags: list[DXFTag]) -> None:
        name = self._layer(_text(tags, NAME))
        if _value(tags, COLOUR, 0) < 0 or _value(tags, FLAGS, 0) & _FROZEN:
            self.drawing.hidden_layers.add(name)

    def _begin_block(self, tags: list[DXFTag]) -> None:
        self._target = self.blocks.by_name[_text(tags, NAME).upper()] = Block(Vec3(_value(tags, POINT, (0, 0))))
        if _value(tags, FLAGS, 0) & _EXTERNAL:
            self._target.skipped["external reference"] += 1

    def _add(self, tags: list[DXFTag]) -> None:
        if (block := self._target) is None:
            return
        try:
            made = self._convert(tags)
        except NotALine as instead:
            block.skipped[str(instead)] += 1
        except Exception:  # on damaged geometry, ezdxf raises whatever its arithmetic does
            block.skipped[f"damaged {tags[0].value}"] += 1
        else:
            if isinstance(made, Line):
                block.lines.append(made)
                self._count(lines=1, points=len(made.points) - len(self._vertices))
            else:
                block.placements.append(made)
                self._count(lines=1, points=0)

    def _convert(self, tags: list[DXFTag]) -> Line | Placement:
        kind = tags[0].value
        if _value(tags, PAPER_SPACE, 0):
            raise NotALine("paper layout object")
        if kind not in LINE_TYPES and kind != "INSERT":
            raise NotALine(kind[:40])
        layer = self._layer(_text(tags, LAYER))
        if kind == "LINE":  # by far the commonest, and much quicker without an entity
            ends = [Vec3(_value(tags, code, (0, 0))).xyz for code in (POINT, SECOND_POINT)]
            return Line(np.array(ends), _label(tags, layer))
        entity = factory.load(ExtendedTags(tags))
        if kind == "INSERT":
            return placement_of(entity, _text(tags, NAME).upper(), layer)
        with np.errstate(all="raise", under="ignore"):
            points = points_of(entity, self._vertices)
        return Line(points, _label(tags, layer))

    def _layer(self, name: str) -> str:
        """CAD takes names that differ only in case for one layer."""
        return self._layers.setdefault(name.upper(), name or "0")

    def _count(self, lines: int, points: int) -> None:
        self._lines += lines
        self._points += points
        require_within_limits(self._lines, self._points, self.drawing.path)


def _label(tags: list[DXFTag], layer: str) -> Label:
    """The drawings that we export carry each heading's id and name."""
    if _value(tags, APPLICATION, "") != OUR_APPLICATION:
        return Label(layer)
    values = dict(_decoded(tag.value).partition("=")[::2] for tag in tags if tag.code == TEXT)
    return Label(layer, values.get("name", ""), values.get("id", ""))


def _value(tags: list[DXFTag], code: int, default: Any) -> Any:
    return next((tag.value for tag in tags if tag.code == code), default)


def _text(tags: list[DXFTag], code: int) -> str:
    return _decoded(_value(tags, code, "").strip())


def _decoded(text: str) -> str:
    """Old drawings spell other scripts with escapes, and a rare letter with two of them."""
    if "\\" not in text:
        return text
    try:
        return decode_mif_to_unicode(decode_dxf_unicode(text)).encode("utf-16", "surrogatepass").decode("utf-16")
    except ValueError:
        return text
