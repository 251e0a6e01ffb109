"""Imports sample lists and weighings from spreadsheets.

Start at `importing.read_spreadsheet`, which lists the steps. Each package holds some of them:

1. `opening` turns the file into grids of cells.
2. `table` finds the header, and works out what each column means.
3. `questions` asks a person about whatever is ambiguous.
4. `reading` reads the rows, makes samples of them, and says how it did so.

`vocabulary` knows the words of headings, and serves every step. A column's *meaning* is a name such
as "tare" or "top". A *tab* is one sheet of a workbook.
"""
