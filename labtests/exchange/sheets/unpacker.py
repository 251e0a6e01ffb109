"""A script: a workbook on standard input, its cells as JSON on standard output.

It runs in a process of its own, so that a workbook that exhausts memory ends that process alone.
"""

import io
import json
import re
import sys
import zipfile
from contextlib import suppress
from datetime import date
from typing import Any

from python_calamine import CalamineWorkbook

MOST_MEMORY = 3 * 2**30
UNCALCULATED = "#UNCALCULATED"
# A formula that gave empty text has no value either, but its cell has a type.
_NO_RESULT = re.compile(
    rb'<c (r="\w+")(?: s="\d+")?(?: t="n")?><f\b[^<>]*(?:/>|>[^<]*</f>)(?:<v ?/>|<v></v>)?</c>'
)
_ERROR = re.compile(rb'(<c [^<>]*\bt=)"e"')


def _cell(value: Any) -> Any:
    if isinstance(value, date):
        return {"date": value.isoformat()[:10]}
    return value if type(value) in (str, int, float) else str(value)


def _with_faults_as_text(archive: zipfile.ZipFile) -> bytes:
    """calamine reads an error, or a formula with no stored result, as an empty cell."""
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as copy:
        for entry in archive.infolist():
            part = archive.read(entry)
            if entry.filename.startswith("xl/worksheets/"):
                marked = rb'<c \1 t="str"><v>' + UNCALCULATED.encode() + b"</v></c>"
                part = _NO_RESULT.sub(marked, _ERROR.sub(rb'\1"str"', part))
            copy.writestr(entry.filename, part)
    return file.getvalue()


def unpack(
    content: bytes, most_rows: int, most_columns: int, most_megabytes: int
) -> dict[str, Any]:
    if content.startswith(b"PK"):
        archive = zipfile.ZipFile(io.BytesIO(content))
        if sum(entry.file_size for entry in archive.infolist()) > most_megabytes * 2**20:
            return {"refusal": f"Unpacked, the workbook is over the limit of {most_megabytes} MB."}
        content = _with_faults_as_text(archive)
    workbook, sheets = CalamineWorkbook.from_filelike(io.BytesIO(content)), {}
    for name in workbook.sheet_names:
        sheet = workbook.get_sheet_by_name(name)
        last_row, last_column = sheet.end or (0, 0)
        if last_row >= most_rows or last_column >= most_columns:
            limit = f"{most_rows:,} rows or {most_columns} columns"
            return {"refusal": f"Sheet “{name}” is over the limit of {limit}."}
        sheets[name] = [
            [_cell(value) for value in row] for row in sheet.to_python(skip_empty_area=False)
        ]
    return {"sheets": sheets}


if __name__ == "__main__":
    with suppress(ImportError, ValueError):  # Windows has no such limit
        import resource

        resource.setrlimit(resource.RLIMIT_AS, (MOST_MEMORY, MOST_MEMORY))
    json.dump(unpack(sys.stdin.buffer.read(), *map(int, sys.argv[1:])), sys.stdout)
