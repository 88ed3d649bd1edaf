"""Reads what calamine does not tell of XLSX, ODS and XLS: hidden and struck-through cells, errors and units."""

import io
import posixpath
import re
from collections import defaultdict
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, field
from typing import IO, NamedTuple
from xml.etree.ElementTree import Element, ParseError, fromstring, iterparse
from zipfile import ZipFile

from mineplanner.files.importing.tables.sheets import MAX_COLUMNS, MAX_ROWS
from mineplanner.files.importing.tables.units import Unit, parse_unit

Place = tuple[int, int]  # a row and a column, counted from 0

_BUILT_IN_FORMATS = {"9": "0%", "10": "0.00%"}
_LITERAL = re.compile(r'"([^"]*)"|\\(.)|\[\$([^\]-]*)[^\]]*\]|\[[^\]]*\]|[_*].|([%$€£¥])')
# Signs that a sheet has formulas, errors, or hidden or struck-through cells. Apart, each is found far faster.
_WORTH_READING = (
    rb"<f[ />]",
    rb":f[ />]",
    rb"t=[\"']e[\"']",
    rb"strike[ />]",
    rb"hidden=",
    rb"ht=.0[\"']",
    rb"width=.0[\"']",
)


@dataclass
class SheetMarkup:
    errors: list[Place] = field(default_factory=list)
    # The formulas that have no result, and those whose result is 0.
    uncalculated: list[Place] = field(default_factory=list)
    zeros: list[Place] = field(default_factory=list)
    has_results: bool = False
    # The unit that a cell's number format shows, such as % or ft.
    units: dict[Place, str] = field(default_factory=dict)
    merges: list[tuple[Place, Place]] = field(default_factory=list)
    # The cells whose text is struck through, wholly or in part.
    struck: list[Place] = field(default_factory=list)
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)


@dataclass
class Markup:
    sheets: dict[str, SheetMarkup] = field(default_factory=lambda: defaultdict(SheetMarkup))
    counts_from_1904: bool = False


class _XlsxStyles(NamedTuple):
    """By their numbers: the unit that each style shows, and the styles and shared texts that are struck through."""

    units: dict[str, str]
    struck: set[str]
    struck_texts: set[str]


def read_zipped_markup(archive: ZipFile) -> Markup:
    names = archive.namelist()
    if "content.xml" in names:
        with archive.open("content.xml") as content, suppress(ParseError):  # calamine forgives more
            return _ods_markup(content)
    return _xlsx_markup(archive) if "xl/workbook.xml" in names else Markup()


def read_xls_markup(content: bytes) -> Markup:
    import xlrd

    try:
        book = xlrd.open_workbook(file_contents=content, formatting_info=True, ragged_rows=True, logfile=io.StringIO())
    except Exception:  # of many kinds; calamine then says what is wrong, or reads the values all the same
        return Markup()
    markup = Markup(counts_from_1904=bool(book.datemode))
    codes = [
        book.format_map[each.format_key].format_str if each.format_key in book.format_map else ""
        for each in book.xf_list
    ]
    units = {style: unit for style, code in enumerate(codes) if (unit := unit_in_format(code or ""))}
    struck_fonts = {number for number, font in enumerate(book.font_list) if font.struck_out}
    struck = {style for style, each in enumerate(book.xf_list) if each.font_index in struck_fonts}
    for sheet in book.sheets():
        cells = [((row, column), cell) for row in range(sheet.nrows) for column, cell in enumerate(sheet.row(row))]
        markup.sheets[sheet.name] = SheetMarkup(
            errors=[place for place, cell in cells if cell.ctype == xlrd.XL_CELL_ERROR],
            units={place: units[cell.xf_index] for place, cell in cells if cell.xf_index in units},
            struck=[place for place, cell in cells if cell.xf_index in struck],
            hidden_rows={row for row, info in sheet.rowinfo_map.items() if info.hidden},
            hidden_columns={column for column, info in sheet.colinfo_map.items() if info.hidden},
        )
    return markup


def _xlsx_markup(archive: ZipFile) -> Markup:
    book, markup = fromstring(archive.read("xl/workbook.xml")), Markup()
    markup.counts_from_1904 = any(_is_set(each.get("date1904")) for each in book.iterfind("{*}workbookPr"))
    targets = {
        each.get("Id"): each.get("Target", "") for each in fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    }
    parts, styles = {name.casefold(): name for name in archive.namelist()}, _xlsx_styles(archive)
    for sheet in book.iterfind("{*}sheets/{*}sheet"):
        target = posixpath.normpath(posixpath.join("/xl", targets.get(_attributes(sheet).get("id"), "")))
        part = parts.get(target[1:].casefold(), "")
        content = archive.read(part) if part.endswith(".xml") else b""
        if content and (any(styles) or any(re.search(sign, content) for sign in _WORTH_READING)):
            markup.sheets[sheet.get("name", "")] = _xlsx_sheet(io.BytesIO(content), styles)
    # A program that cannot calculate writes 0 for every result, and asks the spreadsheet to work them out.
    is_stale = any(_is_set(each.get("fullCalcOnLoad")) for each in book.iterfind("{*}calcPr"))
    if is_stale and not any(each.has_results for each in markup.sheets.values()):
        for each in markup.sheets.values():
            each.uncalculated += each.zeros
    return markup


def _xlsx_sheet(content: IO[bytes], styles: _XlsxStyles) -> SheetMarkup:
    sheet, row = SheetMarkup(), -1
    for _, element in iterparse(content):
        tag = _local(element.tag)
        if tag == "col" and (_is_set(element.get("hidden")) or element.get("width") == "0"):
            last = min(int(element.get("max", "0")), 20_000)
            sheet.hidden_columns.update(range(max(int(element.get("min", "1")) - 1, 0), last))
        elif tag == "row":
            row, column = int(element.get("r", row + 2)) - 1, -1
            if _is_set(element.get("hidden")) or element.get("ht") == "0":
                sheet.hidden_rows.add(row)
            for cell in element:
                column = _column_of(cell.get("r", "")) if cell.get("r") else column + 1
                _note_xlsx_cell(sheet, cell, (row, column), styles)
            element.clear()
    return sheet


def _note_xlsx_cell(sheet: SheetMarkup, cell: Element, place: Place, styles: _XlsxStyles) -> None:
    parts = {_local(each.tag): each.text or "" for each in cell}
    if cell.get("t") == "e":
        sheet.errors.append(place)
    elif unit := styles.units.get(cell.get("s", "")):
        sheet.units[place] = unit
    has_struck_text = (
        parts.get("v") in styles.struck_texts if cell.get("t") == "s" else "is" in parts and _has_strike(cell)
    )
    if has_struck_text or cell.get("s") in styles.struck:
        sheet.struck.append(place)
    if "f" not in parts:
        return
    if "is" not in parts and not (parts.get("v") or ("v" in parts and cell.get("t") == "str")):
        sheet.uncalculated.append(place)
    elif parts.get("v") == "0":
        sheet.zeros.append(place)
    else:
        sheet.has_results = True


def _xlsx_styles(archive: ZipFile) -> _XlsxStyles:
    names = archive.namelist()
    styles = fromstring(archive.read("xl/styles.xml") if "xl/styles.xml" in names else "<styleSheet/>")
    own = {each.get("numFmtId", ""): each.get("formatCode", "") for each in styles.iterfind("{*}numFmts/{*}numFmt")}
    codes, cell_styles = _BUILT_IN_FORMATS | own, _numbered(styles.iterfind("{*}cellXfs/*"))
    units = {number: unit_in_format(codes.get(style.get("numFmtId", ""), "")) for number, style in cell_styles.items()}
    struck_fonts = {number for number, font in _numbered(styles.iterfind("{*}fonts/*")).items() if _has_strike(font)}
    texts = archive.read("xl/sharedStrings.xml") if "xl/sharedStrings.xml" in names else b""
    shared = _numbered(fromstring(texts)) if b"strike" in texts else {}
    return _XlsxStyles(
        {number: unit for number, unit in units.items() if unit},
        {number for number, style in cell_styles.items() if style.get("fontId") in struck_fonts},
        {number for number, text in shared.items() if _has_strike(text)},
    )


def _numbered(elements: Iterable[Element]) -> dict[str, Element]:
    return {str(number): element for number, element in enumerate(elements)}


def _has_strike(element: Element) -> bool:
    return any(_is_set(strike.get("val", "1")) for strike in element.iterfind(".//{*}strike"))


def unit_in_format(code: str) -> str:
    """Return the unit that a number format shows. With "%" the number is shown times 100, and with " %" as it is."""
    positive = code.partition(";")[0]
    text = "".join("".join(groups) for groups in _LITERAL.findall(positive)).strip()
    is_scaled = re.search(r"[0#],(?![0#])", positive)  # #,##0,"k" shows thousands, but holds the whole number
    if is_scaled or parse_unit(text) in (None, Unit()):
        return ""
    return " %" if text == "%" and re.search(r'"\s*%\s*"|\\%', positive) else text


def _ods_markup(content: IO[bytes]) -> Markup:
    markup, sheet, row, column = Markup(), SheetMarkup(), 0, 0
    struck_styles: set[str] = set()
    # A cell with no style of its own has that of its column.
    column_styles: list[str] = []
    for _, element in iterparse(content):
        tag, attributes = _local(element.tag), _attributes(element)
        is_hidden = attributes.get("visibility") in ("collapse", "filter")
        if tag == "null-date":
            markup.counts_from_1904 = attributes.get("date-value", "").startswith("1904")
        elif tag == "style":
            if any(_attributes(each).get("text-line-through-style", "none") != "none" for each in element):
                struck_styles.add(attributes.get("name", ""))
        elif tag == "table-column":
            count = int(attributes.get("number-columns-repeated", 1))
            sheet.hidden_columns.update(range(column, column + min(count, MAX_COLUMNS)) if is_hidden else ())
            column_styles += [attributes.get("default-cell-style-name", "")] * min(count, MAX_COLUMNS - column)
            column += count
        elif tag == "table-row":
            count = int(attributes.get("number-rows-repeated", 1))
            sheet.hidden_rows.update(range(row, min(row + count, MAX_ROWS)) if is_hidden else ())
            _note_ods_row(sheet, element, row, struck_styles, column_styles)
            row += count
            element.clear()
        elif tag == "table":
            markup.sheets[attributes.get("name", "")], sheet, row, column = sheet, SheetMarkup(), 0, 0
            column_styles = []
    return markup


def _note_ods_row(sheet: SheetMarkup, element: Element, row: int, struck: set[str], column_styles: list[str]) -> None:
    column = 0
    for cell in element:
        attributes, count = _attributes(cell), int(_attributes(cell).get("number-columns-repeated", 1))
        kinds = [value for name, value in cell.attrib.items() if _local(name) == "value-type"]
        places = [(row, at) for at in range(column, column + min(count, MAX_COLUMNS))] if kinds or len(cell) else []
        if "error" in kinds:
            sheet.errors += places
        elif "formula" in attributes and not kinds and not len(cell):
            sheet.uncalculated.append((row, column))
        elif "percentage" in kinds:
            sheet.units |= dict.fromkeys(places, "%")
        if struck and places:
            # Paragraphs and spans within the cell have styles too.
            own = {_attributes(each).get("style-name") for each in cell.iter()}
            default = column_styles[column : column + 1] if "style-name" not in attributes else []
            sheet.struck += places if struck & {*own, *default} else []
        if (height := int(attributes.get("number-rows-spanned", 1))) > 1:
            sheet.merges.append(((row, column), (row + height - 1, column)))
        column += count


def _column_of(reference: str) -> int:
    index = 0
    for letter in reference.rstrip("0123456789$").lstrip("$").upper():
        index = 26 * index + ord(letter) - ord("A") + 1
    return index - 1


def _attributes(element: Element) -> dict[str, str]:
    return {_local(name): value for name, value in element.attrib.items()}


def _local(name: str) -> str:
    """Return an XML name without its namespace, since programs differ in those that they write."""
    return name.rpartition("}")[2]


def _is_set(value: str | None) -> bool:
    return value in ("1", "true")
