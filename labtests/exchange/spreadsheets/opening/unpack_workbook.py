"""This script reads a workbook from standard input, and writes its cells out as JSON.

It runs in a process of its own, so that a workbook that exhausts memory ends that process alone.
Its arguments are the limits on rows, columns and unpacked megabytes.
"""

import io
import json
import re
import sys
import zipfile
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from datetime import date
from functools import partial
from typing import Any

import xlrd
from python_calamine import CalamineWorkbook, SheetVisibleEnum

MOST_MEMORY = 3 * 2**30
# These texts replace a formula that has no stored result, and a number that is struck through.
UNCALCULATED, STRUCK = "#UNCALCULATED", "#STRUCK"
# A formula that gave empty text has no value either, but its cell has a type.
_NO_RESULT = re.compile(
    rb'<c (r="\w+")(?: s="\d+")?(?: t="n")?><f\b[^<>]*(?:/>|>[^<]*</f>)(?:<v ?/>|<v></v>)?</c>'
)
_ERROR = re.compile(rb'(<c [^<>]*\bt=)"e"')
_NUMBER = re.compile(
    rb'<c (r="\w+") s="(\d+)"(?: t="n")?>(?:<f\b[^<>]*(?:/>|>[^<]*</f>))?<v>([^<]+)</v></c>'
)
_SHOWN_UNIT = re.compile(rb"[0#] ?&quot; ?(k?g|lbs?|[cm]?m|ft|in|cc|ml) ?&quot;$")
_ODS_ERROR = re.compile(rb'<table:table-cell [^<>]*calcext:value-type="error"[^<>]*>')
_STRIKE = re.compile(rb'<strike(?: val="(?:1|true)")? ?/?>')
_ODS_STRIKE = re.compile(rb'text-line-through-style="(?!none)')
_ODS_NUMBER = re.compile(
    rb'(<table:table-cell [^<>]*office:value-type="float"[^<>]*(?<!/)>).*?</table:table-cell>',
    re.DOTALL,
)
_ODS_PART = re.compile(rb"<table:table(-row|-column)?(?: [^<>]*)?>")
_XLSX_HIDDEN = re.compile(rb'<(row|col) [^<>]*\bhidden="(?:1|true)"[^<>]*>')

Hidden = dict[str, list[int]]  # the indexes of one sheet's hidden rows and columns


def _cell(value: Any) -> Any:
    """Return a cell's value in a form that JSON can hold."""
    if isinstance(value, date):
        return {"date": value.isoformat()[:10]}
    return value if type(value) in (str, int, float) else str(value)


def _as_shown(cell: re.Match[bytes]) -> bytes:
    """Return an ODS cell's tag without its stored value, so that the text it shows is read."""
    bare = re.sub(rb' (?:office|calcext):(?:string-)?value(?:-type)?="[^"]*"', b"", cell[0])
    return bare.replace(b"table-cell", b'table-cell office:value-type="string"', 1)


def _cell_styles(styles: bytes) -> list[bytes]:
    return re.findall(rb"<xf [^<>]*>", styles.partition(b"<cellXfs")[2])


def _struck_styles(styles: bytes) -> set[bytes]:
    """Return the numbers of the XLSX cell styles whose font is struck through."""
    fonts = re.split(rb"<font[ />]", styles.partition(b"<fonts")[2].partition(b"</fonts>")[0])[1:]
    struck = {b"%d" % at for at, font in enumerate(fonts) if _STRIKE.search(font)}
    used = (_attribute(tag, "fontId") for tag in _cell_styles(styles))
    return {b"%d" % at for at, font in enumerate(used) if font in struck}


def _struck_in_ods(content: bytes) -> bytes:
    """Return an ODS file's content with `STRUCK` in place of each number that is struck through."""
    styles = re.findall(rb"<style:style [^<>]*[^/]>.*?</style:style>", content, re.DOTALL)
    struck = {_attribute(each, "name") for each in styles if _ODS_STRIKE.search(each)}

    def replacement(cell: re.Match[bytes]) -> bytes:
        if _attribute(cell[1], "style-name") not in struck:
            return cell[0]
        repeats = _attribute(cell[1], "number-columns-repeated", b"1")
        return (
            b'<table:table-cell office:value-type="string" table:number-columns-repeated="%s">'
            b"<text:p>%s</text:p></table:table-cell>" % (repeats, STRUCK.encode())
        )

    return _ODS_NUMBER.sub(replacement, content) if struck else content


def _units_of_styles(styles: bytes) -> dict[bytes, bytes]:
    """Return, by a style's number, the unit that its format shows, as `0.0" ft"` does."""
    shown = {
        _attribute(tag, "numFmtId"): found[1]
        for tag in re.findall(rb"<numFmt [^<>]*>", styles)
        if (found := _SHOWN_UNIT.search(_attribute(tag, "formatCode").replace(b"\\", b"")))
    }
    formats = (_attribute(tag, "numFmtId") for tag in _cell_styles(styles))
    return {b"%d" % at: shown[each] for at, each in enumerate(formats) if each in shown}


def _as_styled(units: dict[bytes, bytes], struck: set[bytes], cell: re.Match[bytes]) -> bytes:
    """Return an XLSX number cell as text, if its style strikes it through or shows a unit."""
    if cell[2] in struck:
        return b'<c %s t="str"><v>%s</v></c>' % (cell[1], STRUCK.encode())
    if not (unit := units.get(cell[2])):
        return cell[0]
    return b'<c %s t="str"><v>%.12g %s</v></c>' % (cell[1], float(cell[3]), unit)


def _with_faults_as_text(archive: zipfile.ZipFile) -> bytes:
    """Return a copy of the workbook in which errors, struck numbers and shown units are text.

    calamine reads an error, or a formula with no stored result, as an empty cell. It reads no
    styles.
    """
    styles = archive.read("xl/styles.xml") if "xl/styles.xml" in archive.namelist() else b""
    file, units, struck = io.BytesIO(), _units_of_styles(styles), _struck_styles(styles)
    with zipfile.ZipFile(file, "w") as copy:
        for entry in archive.infolist():
            part = archive.read(entry)
            if entry.filename.startswith("xl/worksheets/"):
                replacement = rb'<c \1 t="str"><v>' + UNCALCULATED.encode() + b"</v></c>"
                part = _NO_RESULT.sub(replacement, _ERROR.sub(rb'\1"str"', part))
                if units or struck:
                    part = _NUMBER.sub(partial(_as_styled, units, struck), part)
            elif entry.filename == "content.xml":
                part = _struck_in_ods(_ODS_ERROR.sub(_as_shown, part))
            copy.writestr(entry.filename, part)
    return file.getvalue()


def _attribute(tag: bytes, name: str, usual: bytes = b"") -> bytes:
    found = re.search(rb'[ :]%s="([^"]*)"' % name.encode(), tag)
    return found[1] if found else usual


def _hidden_in_xlsx(archive: zipfile.ZipFile, most: int) -> Iterator[Hidden]:
    """Yield the hidden rows and columns of each tab, in order. `most` limits the columns."""
    links = re.findall(rb"<Relationship [^<>]*>", archive.read("xl/_rels/workbook.xml.rels"))
    parts = {_attribute(link, "Id"): _attribute(link, "Target").decode() for link in links}
    for sheet in re.findall(rb"<(?:\w+:)?sheet [^<>]*>", archive.read("xl/workbook.xml")):
        path = "xl/" + parts[_attribute(sheet, "id")].removeprefix("/xl/")
        hidden: Hidden = {"hidden_rows": [], "hidden_columns": []}
        for tag in _XLSX_HIDDEN.finditer(archive.read(path)):
            if tag[1] == b"row":
                hidden["hidden_rows"].append(int(_attribute(tag[0], "r", b"0")) - 1)
            else:
                first, last = (int(_attribute(tag[0], end)) for end in ("min", "max"))
                hidden["hidden_columns"] += range(first - 1, min(last, most))
        yield hidden


def _hidden_in_ods(archive: zipfile.ZipFile, most: int) -> list[Hidden]:
    """Return the hidden rows and columns of each tab, in order. `most` limits both."""
    sheets: list[Hidden] = []
    passed: Counter[str] = Counter()
    for tag in _ODS_PART.finditer(archive.read("content.xml")):
        if not tag[1]:
            sheets.append({"hidden_rows": [], "hidden_columns": []})
            passed.clear()
            continue
        kind = f"{tag[1][1:].decode()}s"
        start = passed[kind]
        passed[kind] += int(_attribute(tag[0], f"number-{kind}-repeated", b"1"))
        if _attribute(tag[0], "visibility", b"visible") != b"visible":
            sheets[-1][f"hidden_{kind}"] += range(start, min(passed[kind], most))
    return sheets


def _xls_sheets(content: bytes) -> dict[str, Any]:
    """Return the tabs of an XLS workbook.

    xlrd reads it, because xlrd reports errors and what is hidden. No limit is checked, since the
    format's own limits are small.
    """
    book = xlrd.open_workbook(
        file_contents=content, formatting_info=True, ragged_rows=True, logfile=sys.stderr
    )

    def value(cell: Any) -> Any:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code.get(cell.value, "#VALUE!")
        font = book.font_list[book.xf_list[cell.xf_index].font_index]
        if cell.ctype == xlrd.XL_CELL_NUMBER and font.struck_out:
            return STRUCK
        if cell.ctype == xlrd.XL_CELL_DATE:
            return _cell(xlrd.xldate_as_datetime(cell.value, book.datemode))
        return _cell(bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value)

    return {
        sheet.name: {
            "rows": [[value(cell) for cell in row] for row in sheet.get_rows()],
            "is_hidden": bool(sheet.visibility),
            "hidden_rows": [at for at, row in sheet.rowinfo_map.items() if row.hidden],
            "hidden_columns": [at for at, column in sheet.colinfo_map.items() if column.hidden],
        }
        for sheet in book.sheets()
    }


def unpack(
    content: bytes, most_rows: int, most_columns: int, most_megabytes: int
) -> dict[str, Any]:
    """Return the workbook's tabs under "sheets", or why it is not read under "refusal"."""
    if not content.startswith(b"PK"):
        return {"sheets": _xls_sheets(content)}
    archive = zipfile.ZipFile(io.BytesIO(content))
    if sum(entry.file_size for entry in archive.infolist()) > most_megabytes * 2**20:
        return {
            "refusal": f"The workbook is over the limit of {most_megabytes} MB once it is "
            "unpacked. Copy the table into a new workbook, and import that."
        }
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(_with_faults_as_text(archive)))
    is_ods, sheets = "content.xml" in archive.namelist(), {}
    hidden = (
        _hidden_in_ods(archive, most_rows) if is_ods else _hidden_in_xlsx(archive, most_columns)
    )
    for about, its_hidden in zip(workbook.sheets_metadata, hidden, strict=False):
        sheet = workbook.get_sheet_by_name(about.name)
        last_row, last_column = sheet.end or (0, 0)
        if last_row >= most_rows or last_column >= most_columns:
            return {
                "refusal": f"Sheet “{about.name}” is over the limit of {most_rows:,} rows or "
                f"{most_columns} columns. Delete any stray cells, or split the workbook."
            }
        rows = [[_cell(value) for value in row] for row in sheet.to_python(skip_empty_area=False)]
        is_hidden = about.visible != SheetVisibleEnum.Visible
        sheets[about.name] = {"rows": rows, "is_hidden": is_hidden, **its_hidden}
    return {"sheets": sheets}


if __name__ == "__main__":
    with suppress(ImportError, ValueError):  # Windows has no such limit
        import resource

        resource.setrlimit(resource.RLIMIT_AS, (MOST_MEMORY, MOST_MEMORY))
    json.dump(unpack(sys.stdin.buffer.read(), *map(int, sys.argv[1:])), sys.stdout)
