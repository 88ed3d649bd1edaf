"""Reads XLSX, XLS and ODS workbooks.

The reader, calamine, lays out every cell of a sheet's range, and aborts its process when a damaged file claims
billions. So this module runs again as a child process with a cap on memory, where it can also be cancelled.
"""

import io
import multiprocessing
import os
import pickle
import subprocess
import sys
import tempfile
import time
import zipfile
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from mineplanner.files.importing.formats import InputFile
from mineplanner.files.importing.import_report import ImportReport
from mineplanner.files.importing.tables.sheets import (
    MAX_CELLS,
    MAX_COLUMNS,
    MAX_ROWS,
    Cell,
    Measure,
    Row,
    Sheet,
    Uncalculated,
    column_letters,
    is_empty,
)
from mineplanner.files.importing.tables.workbook_markup import (
    Markup,
    Place,
    SheetMarkup,
    read_xls_markup,
    read_zipped_markup,
)
from mineplanner.model.problems import InputError, listed, quoted

MAX_SECONDS = 60
SECONDS_BETWEEN_REPORTS = 0.02

MAX_UNPACKED_BYTES = 300_000_000
MAX_MEMORY_BYTES = 1_000_000_000
MAX_SHEETS = 500
TOO_LARGE = "copy the tables of the mine to a new workbook"
DOES_NOT_FIT = f"is damaged, or has a cell so far from the rest that its sheet does not fit in memory; {TOO_LARGE}"


def read_workbook(file: InputFile, report: ImportReport) -> list[Sheet]:
    path, content, _ = file
    try:
        with tempfile.TemporaryDirectory(prefix="mineplanner-") as folder:
            request, reply = Path(folder, "request"), Path(folder, "reply")
            request.write_bytes(content)
            has_ended_well = _run_reader(str(request), str(reply), path, report)
            answer = pickle.loads(reply.read_bytes()) if has_ended_well else DOES_NOT_FIT
    except OSError as error:
        raise InputError(f"cannot be unpacked in the temporary folder: {error.strerror or error}", path) from error
    if isinstance(answer, str):
        raise InputError(answer, path)
    return [sheet._replace(path=path) for sheet in answer]


def _run_reader(request: str, reply: str, path: Path, report: ImportReport) -> bool:
    deadline = time.monotonic() + MAX_SECONDS
    with (_frozen_reader_process if getattr(sys, "frozen", False) else _reader_process)(request, reply) as exit_status:
        while (status := exit_status()) is None:
            time.sleep(SECONDS_BETWEEN_REPORTS)
            report.progress(0, f"Reading {path.name}")
            if time.monotonic() > deadline:
                raise InputError(f"is still not read after {MAX_SECONDS} seconds; {TOO_LARGE}", path)
    # Ctrl+C reaches the reader too, and must not be taken for a damaged file.
    report.progress(1, f"Reading {path.name}")
    return status == 0


@contextmanager
def _reader_process(request: str, reply: str) -> Iterator[Callable[[], int | None]]:
    """Run `serve` in a new interpreter. `multiprocessing` would run the user's script once more."""
    command = [sys.executable, "-P", "-m", __name__, request, reply]
    environment = {**os.environ, "PYTHONPATH": os.pathsep.join(str(Path(each).absolute()) for each in sys.path)}
    with subprocess.Popen(command, env=environment, stdin=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        try:
            yield process.poll
        finally:
            process.kill()


@contextmanager
def _frozen_reader_process(request: str, reply: str) -> Iterator[Callable[[], int | None]]:
    """Run `serve` through `multiprocessing`, since the desktop app has no interpreter to call."""
    process = multiprocessing.get_context("spawn").Process(target=serve, args=(request, reply))
    process.start()
    try:
        yield lambda: process.exitcode
    finally:
        process.kill()
        process.join()


def serve(request: str, reply: str) -> None:
    """Read the workbook in the file `request`, and pickle its sheets, or the cause of the failure, into `reply`."""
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
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    markup = _markup_of(content)
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
    listed_sheets = [each for each in workbook.sheets_metadata if each.typ == SheetTypeEnum.WorkSheet]
    if len(listed_sheets) > MAX_SHEETS:
        raise InputError(f"has more than the limit of {MAX_SHEETS} sheets; {TOO_LARGE}")
    sheets, cells = [], 0
    for each in listed_sheets:
        sheet, its_markup = workbook.get_sheet_by_name(each.name), markup.sheets[each.name]
        corners = [*filter(None, (sheet.start, sheet.end)), *its_markup.uncalculated] or [(0, 0)]
        (top, bottom), (left, right) = ((min(axis), max(axis)) for axis in zip(*corners, strict=True))
        height, width = bottom - top + 1, right - left + 1
        cells += height * width
        if cells > MAX_CELLS or height > MAX_ROWS or width > MAX_COLUMNS:
            size = f"{height:,} rows and {width:,} columns"
            raise InputError(f"the sheet {quoted(each.name)} spans {size}, which is beyond the limit; {TOO_LARGE}")
        grid = _Grid(top, left, height, width)
        grid.fill(sheet.start or (top, left), sheet.to_python())
        grid.apply_markup(its_markup, [*(sheet.merged_cell_ranges or ()), *its_markup.merges])
        if rows := grid.rows():
            errors = tuple(f"{column_letters(column)}{row + 1}" for row, column in its_markup.errors[:1000])
            sheets.append(
                Sheet(
                    path,
                    each.name,
                    rows,
                    notes=(("warning", f"cells with errors count as empty: {listed(errors, 20)}", ""),) * bool(errors),
                    first_column=left,
                    is_hidden=each.visible != SheetVisibleEnum.Visible,
                    hidden_rows=frozenset(row.number for row in rows if row.number - 1 in its_markup.hidden_rows),
                    struck_rows=frozenset(row.number for row in rows if row.is_struck_through),
                    hidden_columns=frozenset(column - left for column in its_markup.hidden_columns),
                    counts_from_1904=markup.counts_from_1904,
                )
            )
    if not sheets:
        raise InputError("is empty")
    return sheets


class _Grid:
    """The cells of a sheet's used range. Places are those of the whole sheet."""

    def __init__(self, top: int, left: int, height: int, width: int) -> None:
        self._top, self._left, self._width = top, left, width
        self._cells: list[list[Cell]] = [[""] * width for _ in range(height)]
        self._merged: dict[int, set[int]] = defaultdict(set)
        self._struck: dict[int, set[int]] = defaultdict(set)

    def fill(self, corner: Place, values: Iterable[Sequence[Cell]]) -> None:
        first = corner[1] - self._left
        for cells, row in zip(self._cells[corner[0] - self._top :], values, strict=False):
            cells[first : first + len(row)] = row

    def apply_markup(self, markup: SheetMarkup, merges: list[tuple[Place, Place]]) -> None:
        """Make each cell what the user sees. A cell that is merged down holds for every row that it spans."""
        for place, unit in markup.units.items():
            if isinstance(value := self._get(place), int | float) and not isinstance(value, bool):
                self._set(place, Measure.of(float(f"{value * 100:.14g}") if unit == "%" else value, unit.strip()))
        for place in markup.errors:
            self._set(place, "")
        for place in markup.uncalculated:
            self._set(place, Uncalculated("=…"))
        for row, column in (place for place in markup.struck if not is_empty(self._get(place))):
            self._struck[row].add(column - self._left)
        for (first, column), (last, _) in merges[:MAX_ROWS]:
            value, rows = self._get((first, column)), range(first, min(last + 1, self._top + len(self._cells)))
            for row in rows if len(rows) > 1 and not is_empty(value) else ():
                if row == first or not all(map(is_empty, self._cells[row - self._top])):
                    self._set((row, column), value)
                    self._merged[row].add(column - self._left)

    def rows(self) -> list[Row]:
        numbered = enumerate(self._cells, start=self._top)
        filled = ((row, cells) for row, cells in numbered if not all(map(is_empty, cells)))
        return [
            Row(row + 1, cells, frozenset(self._merged.get(row, ())), struck=frozenset(self._struck.get(row, ())))
            for row, cells in filled
        ]

    def _holds(self, place: Place) -> bool:
        return 0 <= place[0] - self._top < len(self._cells) and 0 <= place[1] - self._left < self._width

    def _get(self, place: Place) -> Cell:
        return self._cells[place[0] - self._top][place[1] - self._left] if self._holds(place) else ""

    def _set(self, place: Place, value: Cell) -> None:
        if self._holds(place):
            self._cells[place[0] - self._top][place[1] - self._left] = value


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


def _markup_of(content: bytes) -> Markup:
    """Return the workbook's markup. Raise `InputError` for an archive that unpacks to too much."""
    if not content.startswith(b"PK"):
        return read_xls_markup(content)
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(part.file_size for part in archive.infolist()) > MAX_UNPACKED_BYTES:
            raise InputError(f"unpacks to more than the limit of {MAX_UNPACKED_BYTES // 10**6} MB; {TOO_LARGE}")
        return read_zipped_markup(archive)


if __name__ == "__main__":
    serve(*sys.argv[1:])
