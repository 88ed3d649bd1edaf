"""The files that can be imported, by their extensions. Light, so that the window can ask at once."""

from pathlib import Path

DRAWING_SUFFIXES = (".dxf", ".geojson", ".json")
TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")


def is_importable(path: Path) -> bool:
    return path.suffix.lower() in (*DRAWING_SUFFIXES, *TABLE_SUFFIXES)
