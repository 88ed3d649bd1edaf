"""The process that reads a workbook for `workbook.py`."""

import io
import pickle
import re
import sys
import zipfile
from contextlib import suppress
from pathlib import Path

from mineplanner.files.importing.tables.sheets import MAX_CELLS, MAX_COLUMNS, MAX_ROWS, Row, Sheet, is_empty
from mineplanner.model.problems import InputError, quoted

MAX_UNPACKED_BYTES = 300_000_000
MAX_MEMORY_BYTES = 1_000_000_000
MAX_SHEETS = 500
TOO_LARGE = "copy the tables of the mine to a new workbook"
DOES_NOT_FIT = f"is damaged, or has a cell so far from the rest that its sheet does not fit in memory; {TOO_LARGE}"


def serve(request: str, reply: str) -> None:
    """Reads the workbook in the one file, and pickles its sheets, or the cause of the failure, into the other."""
    _cap_memory()
    answer: list[Sheet] | str
    try:
        answer = _sheets_in(Path(request).read_bytes(), Path(request))
    except InputError as error:
        answer = str(error)
    except BaseException as error:  # a panic in the reader is no Exception
        answer = _cause_of(error)
    Path(reply).write_bytes(pickle.dumps(answer))


def _sheets_in(content: bytes, path: Path) -> list[Sheet]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum

    errors = _error_cells(content) if content.startswith(b"PK") else ()
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
    names = [each.name for each in workbook.sheets_metadata if each.typ == SheetTypeEnum.WorkSheet]
    if len(names) > MAX_SHEETS:
        raise InputError(f"has more than the limit of {MAX_SHEETS} sheets; {TOO_LARGE}")
    sheets, cells = [], 0
    for name in names:
        sheet = workbook.get_sheet_by_name(name)
        cells += sheet.height * sheet.width
        if cells > MAX_CELLS or sheet.height > MAX_ROWS or sheet.width > MAX_COLUMNS:
            size = f"{sheet.height:,} rows and {sheet.width:,} columns"
            raise InputError(f"the sheet {quoted(name)} spans {size}, which is beyond the limit; {TOO_LARGE}")
        rows = enumerate(sheet.to_python(), start=1 + (sheet.start or (0, 0))[0])
        if filled := [Row(number, list(row)) for number, row in rows if not all(map(is_empty, row))]:
            sheets.append(Sheet(path, name, filled, error_cells=errors))
    if not sheets:
        raise InputError("is empty")
    return sheets


def _cause_of(error: BaseException) -> str:
    if isinstance(error, MemoryError) or "limit exceeded" in str(error):
        return DOES_NOT_FIT
    if "password" in str(error).lower():
        return "is protected by a password; save a copy without one"
    return "is not a workbook that can be read: it is damaged, cut short or of another format"


def _cap_memory() -> None:
    if sys.platform != "win32":
        import resource

        with suppress(ValueError, OSError):  # a tighter cap is set already, or the system has none
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
            resource.setrlimit(resource.RLIMIT_DATA, (MAX_MEMORY_BYTES, MAX_MEMORY_BYTES))


def _error_cells(content: bytes) -> tuple[str, ...]:
    """The reader takes #REF! and its like for empty cells. Also refuses an archive that unpacks to too much."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        parts = archive.infolist()
        if sum(part.file_size for part in parts) > MAX_UNPACKED_BYTES:
            raise InputError(f"unpacks to more than the limit of {MAX_UNPACKED_BYTES // 10**6} MB; {TOO_LARGE}")
        sheets = (archive.read(part) for part in parts if part.filename.startswith("xl/worksheets/"))
        found = (re.findall(rb'<c r="(\w+)"[^<>]* t="e"', sheet) for sheet in sheets if b't="e"' in sheet)
        return tuple(cell.decode() for cells in found for cell in cells[:1000])


if __name__ == "__main__":
    serve(*sys.argv[1:])
