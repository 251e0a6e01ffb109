"""Workbooks of each format, made for a test."""

import io
import zipfile

import xlwt
from openpyxl import Workbook
from openpyxl.styles import Font


def workbook(hidden_row=None, hidden_sheet=None, struck_row=None, **sheets):
    book = Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
        if hidden_row:
            sheet.row_dimensions[hidden_row].hidden = True
        for cell in sheet[struck_row] if struck_row else ():
            cell.font = Font(strike=True)
        if name == hidden_sheet:
            sheet.sheet_state = "hidden"
    book.save(file := io.BytesIO())
    return file.getvalue()


def zipped(**parts):
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return file.getvalue()


def xls(hidden_row=None, hidden_sheet=None, struck_row=None, **sheets):
    book = xlwt.Workbook()
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        sheet.visibility = name == hidden_sheet
        for at, row in enumerate(rows):
            sheet.row(at).hidden = at + 1 == hidden_row
            for index, cell in enumerate(row):
                write = sheet.row(at).set_cell_error if cell == "#REF!" else sheet.row(at).write
                write(index, cell, xlwt.easyxf(f"font: struck_out {at + 1 == struck_row}"))
    book.save(file := io.BytesIO())
    return file.getvalue()


def ods(hidden_row=None, hidden_sheet=None, struck_row=None, **sheets):
    """With its errors as LibreOffice writes them."""

    def cell(value, is_struck):
        if is_struck and not isinstance(value, str):
            tag = 'table:table-cell table:style-name="struck" office:value-type="float"'
            return f'<{tag} office:value="{value}"><text:p>{value}</text:p></table:table-cell>'
        error = ' office:string-value="" calcext:value-type="error"' if value == "#REF!" else ""
        tag = f'table:table-cell office:value-type="string"{error}'
        return f"<{tag}><text:p>{value}</text:p></table:table-cell>"

    xml = (
        '<style:style style:name="hidden" style:family="table">'
        '<style:table-properties table:display="false"/></style:style>'
        '<style:style style:name="struck" style:family="table-cell">'
        '<style:text-properties style:text-line-through-style="solid"/></style:style>'
    )
    for name, rows in sheets.items():
        style = "hidden" if name == hidden_sheet else "shown"
        xml += f'<table:table table:name="{name}" table:style-name="{style}">'
        for line, row in enumerate(rows, 1):
            hidden = ' table:visibility="collapse"' if line == hidden_row else ""
            cells = "".join(cell(value, line == struck_row) for value in row)
            xml += f"<table:table-row{hidden}>{cells}</table:table-row>"
        xml += "</table:table>"
    parts = {
        "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
        "META-INF/manifest.xml": "<m/>",
    }
    return zipped(**parts, **{"content.xml": xml})
