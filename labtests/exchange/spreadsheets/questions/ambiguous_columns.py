"""Finds the columns that a person must settle, because a guess could give a wrong number."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import combinations, islice, pairwise

from labtests.exchange.schedule_names import methods_named
from labtests.exchange.spreadsheets.opening.blanks_and_dittos import (
    DITTO,
    SIZE_UNIT,
    is_blank,
    is_error,
    rough_number,
    starts_as_a_number,
)
from labtests.exchange.spreadsheets.opening.grids import Rows, Value
from labtests.exchange.spreadsheets.table.layout import Doubt, FileColumn, TableLayout
from labtests.exchange.spreadsheets.table.non_data_rows import non_data_lines
from labtests.exchange.spreadsheets.vocabulary.headings import english, split_heading
from labtests.exchange.spreadsheets.vocabulary.meanings import (
    ADJUSTMENTS,
    check_meanings,
    dimension_of,
    ignores_its_remark,
    known_meanings,
    mentions,
    reading_meanings,
    spreadsheet_methods,
)
from labtests.exchange.spreadsheets.vocabulary.sizes_in_headings import (
    DASH_FOR_POINT,
    size_in_heading,
)
from labtests.mechanics.findings import listed
from labtests.mechanics.measurement.units import Dimension
from labtests.methods.framework.method import Aspect
from labtests.methods.framework.spreadsheet_columns import MASS_WORD

from .ambiguous_masses import EMPTY_CONTAINERS, doubts_about_containers, doubts_about_parts

_CELLS_TO_JUDGE = 300  # a column is judged by this many of its cells
_KEY = ("borehole", "top", "ref", "type", "client_id")
_NAMES = r"id|no|nr|num|number|code|label|plot|block|site|rep|replic\w+|treatment|order|row|index"
_CIRCUMSTANCES = (
    "temp|temperature|time|hours?|remarks?|comments?|notes?|operator|initials|technician|by"
    "|lat|latitude|lon|long|longitude|easting|northing|elevation|ph|ec"
)
_RESULTS = "moisture|content|density|porosity|voids?|saturation|ratio|passing|finer|gwc|vwc|bd"
_REPEATS = r"(?:trial|determination|test|run|repeat)(?: (?:no|number))?|no|number|row|s ?no|sl no"
# Each key matches what a title or a note may say about the sieving. Its value has the meaning of
# the column that would account for those words, and the end of the question to ask without one.
_OF_SIEVES = {
    r"cumulative|accumulat\w*|running totals?": ("cumulative", "each sieve's own"),
    r"riffl\w*|sub ?sampl\w*|quarter(?:ed|ing)|split": ("subsample", "of the whole specimen"),
}

# A tin that names no test may safely be taken for one of these.
OF_ANY_TIN = (Aspect.NATURAL_WATER, Aspect.DENSITY)


def doubts_about(layout: TableLayout) -> list[Doubt]:
    """Return the doubts about the table's columns.

    A doubt is left out if earlier doubts already ask about all of its columns.
    """
    if not layout.meanings:
        return []
    doubts: list[Doubt] = []
    for doubt in _Examiner(layout).doubts():
        asked = [column for other in doubts for column in other.columns]
        if any(column not in asked for column in doubt.columns):
            doubts.append(doubt)
    return doubts


class _Examiner:
    """Compares each column's heading with its cells and with the other columns."""

    def __init__(self, layout: TableLayout) -> None:
        notes = non_data_lines(layout)
        self.layout, self.rows = layout, [row for row in layout.rows if row[0] not in notes]
        noted = (layout.own_cells(cells) for line, cells in layout.rows if line in notes)
        self.remarks = " ".join([layout.titles, *(str(c) for cells in noted for c in cells)])
        self.unsettled = [column for column in layout.columns if not column.is_settled]
        self.unplaced = [column for column in self.unsettled if not column.meaning]
        self.weighed = [c for c in layout.meaning(*reading_meanings()) if dimension_of(c.meaning)]

    def doubts(self) -> Iterator[Doubt]:
        yield from self._columns_with_one_meaning()
        yield from doubts_about_containers(self.layout, list(filter(self._cells, self.unsettled)))
        for column in self.unsettled:
            if why := self._contents_against_heading(column) or self._names_tests(column):
                yield Doubt([column], why)
        yield from self._sizes_across()
        yield from self._remarks_about_sieves()
        yield from self._names_within_a_sample()
        if loose := [column for column in self.unplaced if self._could_matter(column)]:
            what = listed(map(str, loose))
            message = f"The numbers in {what} could change a result. What are they?"
            advice = "If they do and no meaning fits, work them into the sheet's readings first."
            yield Doubt(loose, f"{message} {advice}")
        else:  # asked only now, since an unknown column may be the part that seems to be missing
            yield from doubts_about_parts(self.layout)

    def _cells(self, column: FileColumn) -> list[Value]:
        """Return the column's first cells that are neither blank nor errors."""
        cells = (column.cell(cells) for _, cells in self.rows)
        return list(islice((c for c in cells if not (is_blank(c) or is_error(c))), _CELLS_TO_JUDGE))

    def _numbers(self, column: FileColumn) -> list[float]:
        """Return the numbers among the column's first cells, or [] unless most are numbers."""
        cells = self._cells(column)
        numbers = [number for cell in cells if (number := rough_number(cell)) is not None]
        return numbers if 2 * len(numbers) > len(cells) else []

    def _columns_with_one_meaning(self) -> Iterator[Doubt]:
        """Yield a doubt where several columns have one meaning, unless they clearly may."""
        for name in sorted(self.layout.meanings):
            columns, meaning = self.layout.meaning(name), known_meanings()[name]
            rivals = " and ".join(map(str, columns))
            if len(columns) == 1 or all(map(self.layout.is_across, columns)):
                continue
            is_settled = any(column.is_settled for column in columns)
            if meaning.repeats:
                words = {
                    re.sub(r"[0-9 ]|\b(?:st|nd|rd|th)\b", "", split_heading(c.heading).words)
                    for c in columns
                }
                if dimension_of(name) is Dimension.MASS and len(words) > 1 and not is_settled:
                    yield Doubt(columns, f"Are {rivals} successive weighings of the same soil?")
            elif name != "ref":
                advice = (
                    " Give each tin a row of its own." if name in ("tin", "tare", "wet") else ""
                )
                yield Doubt(
                    columns, f"“{meaning.title}” can be one column only, not {rivals}.{advice}"
                )
            elif not is_settled:
                yield Doubt(columns, f"Do {rivals} make the sample's reference together?")

    def _contents_against_heading(self, column: FileColumn) -> str:
        """Return a question if the column may not be what its heading suggests, or else ""."""
        name, cells, numbers = column.meaning, self._cells(column), self._numbers(column)
        if not (name and cells) or name in check_meanings():
            return ""
        title = known_meanings()[name].title
        fine = sum(bool(re.search(r"[.,][0-9]{2}", str(cell))) for cell in cells) if numbers else 0
        if (name == "tin" and any(n % 1 for n in numbers)) or (
            name == "ref" and fine == len(cells)
        ):
            return f"The cells of {column} look like masses, not names. What are they?"
        if not dimension_of(name):
            return ""
        if ignores_its_remark(column.heading) and (
            dimension_of(name) is Dimension.MASS or not column.unit
        ):
            return f"With the remark in its brackets, is {column} still “{title}”?"
        if column.is_stated and self._is_soil_of_several(column):
            return f"Does {column} hold for every sample under it? If so, it is “{title}”."
        spelled = known_meanings()[name].spelled is not str
        if len(cells) > 1 and not spelled and not any(map(starts_as_a_number, cells)):
            return f"There are no numbers in {column}. Is it “{title}”?"
        are_whole = len({*numbers}) > 1 and not any(re.search("[.,]", str(each)) for each in cells)
        if name == "tare" and are_whole and not column.unit and self._has_decimals():
            return f"Only whole numbers are in {column}. Are they masses, or the tins' numbers?"
        is_bare_size = spelled and numbers and not column.unit and name != "sieve_number"
        rises = are_whole and numbers[:3] == sorted(numbers[:3])
        if is_bare_size and (rises or max(numbers) > 125):
            return f"Are the sieves of {column} in millimetres? They may be ASTM numbers."
        if name == "blows" and "test" not in self.layout.meanings and self._is_one_row_each():
            return f"No sample has a second row. Are the blows of {column} a liquid limit's?"
        return ""

    def _names_tests(self, column: FileColumn) -> str:
        """Return a question if the column seems to name each row's test, and otherwise ""."""
        if column.meaning not in ("", "type") or not self.weighed or self.layout.meaning("test"):
            return ""
        of_other_tins = {
            method.key for method, _ in spreadsheet_methods() if method.gives not in OF_ANY_TIN
        }
        for cell in dict.fromkeys(map(str, self._cells(column))):
            if len(cell) < 20 and of_other_tins.intersection(methods_named(english(cell))):
                return f"There is “{cell}” in {column}. Is that the test that its row is of?"
        return ""

    def _is_soil_of_several(self, column: FileColumn) -> bool:
        """Return whether one stated mass of soil would hold for several samples.

        Samples often share a container, but seldom a mass of soil.
        """
        if dimension_of(column.meaning) is not Dimension.MASS or column.meaning in EMPTY_CONTAINERS:
            return False
        values = [column.cell(rows[0][1]) for rows in self._by_sample()]
        return len(set(values)) < len(values)

    def _has_decimals(self) -> bool:
        return any(n % 1 for column in self.weighed for n in self._numbers(column))

    def _is_one_row_each(self) -> bool:
        return all(len(rows) == 1 for rows in self._by_sample())

    def _sizes_across(self) -> Iterator[Doubt]:
        """Yield the doubts about columns whose headings were taken for sieve sizes."""
        across = [column for column in self.unsettled if self.layout.is_across(column)]
        sizes = {c: size for c in across if (size := size_in_heading(c.heading, "sieve"))}
        if any(size.to("mm") > 150 for size in sizes.values()):
            yield Doubt(across, "Are the headings the sizes of sieves? Write them with their unit.")
        if dashed := [column for column in across if DASH_FOR_POINT.search(column.heading)]:
            questions = (f"Is {each} the mass retained on {sizes[each]}?" for each in dashed)
            yield Doubt(dashed, " ".join(questions))
        down = sorted(sizes, key=lambda column: -sizes[column].base)
        for _, cells in self.rows[:1]:
            shown = [n for column in down if (n := rough_number(column.cell(cells))) is not None]
            falls = all(a >= b for a, b in pairwise(shown))
            if shown and falls and 90 <= shown[0] <= 100 and not any(c.unit for c in down):
                yield Doubt(
                    across,
                    "The figures under the sieves look like percentages passing, not masses.",
                )

    def _remarks_about_sieves(self) -> Iterator[Doubt]:
        """Yield a doubt if a title or a note speaks of running totals or a split that no column
        has.
        """
        masses = [
            column for column in self.unsettled if column.meaning in ("retained", "cumulative")
        ]
        for pattern, (heeded_by, what) in _OF_SIEVES.items() if masses else ():
            found = re.search(rf"\b(?:{pattern})\b", english(self.remarks[:5000]))
            if found and heeded_by not in self.layout.meanings:
                message = f"The sheet says “{found[0]}”."
                yield Doubt(
                    masses, f"{message} Are the masses in {listed(map(str, masses))} {what}?"
                )

    def _by_sample(self) -> list[Rows]:
        """Return the rows in groups that would each be one test.

        A blank part of a row's key is taken from the row above.
        """
        groups, columns = defaultdict(list), self.layout.meaning(*_KEY, "test", "effort")
        above = dict.fromkeys(columns, "")
        for row in self.rows:
            cells = {column: str(column.cell(row[1])).casefold() for column in columns}
            above |= {column: text for column, text in cells.items() if text and text not in DITTO}
            groups[tuple(above.values())].append(row)
        return list(groups.values())

    def _names_within_a_sample(self) -> Iterator[Doubt]:
        """Yield a doubt if the rows of one sample differ in a date, or in what could be a name.

        They may be different samples. A series has a row for each trial, and each may have a label
        of its own. So in a series, only two labels that each have several rows raise the doubt.
        """
        labels = [c for c in self.unsettled if c.meaning == "date" or self._could_be_a_name(c)]
        if not labels:
            return
        is_series = any(
            s.is_series and s.signs & self.layout.meanings for _, s in spreadsheet_methods()
        )
        is_series = is_series and not any(map(self.layout.is_across, self.layout.columns))
        groups, differing = [rows for rows in self._by_sample() if len(rows) > 1], {}
        for column in labels:
            for rows in groups:
                runs = Counter(str(column.cell(cells)) for _, cells in rows)
                values = [f"“{text[:30]}”" for text, n in runs.items() if text and n > is_series]
                if len(values) > 1:
                    differing[column] = f"{column}: {values[0]}, {values[1]}"
                    break
        if differing:
            message = (
                f"Rows that would be one sample differ in {'; and in '.join(differing.values())}."
            )
            advice = "Make any that tell samples apart the reference, and pass over the rest."
            yield Doubt(list(differing), f"{message} {advice}")

    def _could_be_a_name(self, column: FileColumn) -> bool:
        """Return whether a column with no meaning could be what tells samples apart."""
        words = split_heading(column.heading).words
        if column.meaning or column.unit or re.fullmatch(_REPEATS, words):
            return False
        if mentions(column.heading, f"{_CIRCUMSTANCES}|{_RESULTS}|{MASS_WORD}|{ADJUSTMENTS}"):
            return False
        return mentions(column.heading, _NAMES) or not any(n % 1 for n in self._numbers(column))

    def _could_matter(self, column: FileColumn) -> bool:
        """Return whether a column with no meaning holds numbers that could change a result."""
        cells, heading = self._cells(column), column.heading
        if column.is_stated and self.weighed:
            return any(map(starts_as_a_number, cells))
        are_numbers = 2 * sum(map(_is_an_amount, cells)) > len(cells)
        if not are_numbers or self._is_arithmetic(column):
            return False
        if not self.weighed:  # a list of samples, unless this is a weighing
            return mentions(heading, MASS_WORD) or column.unit.lower() in ("g", "kg")
        if mentions(heading, f"count|cores|samples|rings|pieces|{ADJUSTMENTS}"):
            return True
        if SIZE_UNIT.fullmatch(column.unit):
            return not mentions(heading, _CIRCUMSTANCES)
        if mentions(heading, r"density|perc\w*|pct"):
            return False
        if mentions(heading, f"{MASS_WORD}|volume|vol") and not column.unit:
            return True
        is_known_harmless = mentions(
            heading, f"{_NAMES}|{_CIRCUMSTANCES}|{_RESULTS}|year|month|day|week|date"
        )
        return not (
            column.unit or is_known_harmless or re.fullmatch(_REPEATS, split_heading(heading).words)
        )

    def _is_arithmetic(self, column: FileColumn) -> bool:
        """Return whether the column is one weighing less another, as the mass of the water is."""
        is_named_so = mentions(column.heading, r"water|moisture|soil|sample|loss|net|diff\w*")
        if not is_named_so and len({*self._numbers(column)}) < 2:  # one figure may agree by chance
            return False
        for a, b in combinations(self.weighed, 2):
            rows = [
                [rough_number(c.cell(cells)) for c in (column, a, b)]
                for _, cells in self.rows[:_CELLS_TO_JUDGE]
            ]
            agree = [abs(x - abs(y - z)) < 0.011 for x, y, z in rows if x and y and z]
            if agree and sum(agree) >= 0.9 * len(agree):
                return True
        return False


def _is_an_amount(cell: Value) -> bool:
    return rough_number(cell) is not None or bool(
        re.fullmatch(r"[0-9.,]+ ?(?:k?g|lb|cm3|cc)", str(cell))
    )
