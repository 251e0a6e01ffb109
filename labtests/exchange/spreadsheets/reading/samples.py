"""Makes each group of rows into a sample, with its weighings and the tests that it needs."""

import re

from labtests import progress
from labtests.exchange.import_choices import Question
from labtests.exchange.spreadsheets.table.layout import TableLayout
from labtests.exchange.spreadsheets.vocabulary.meanings import (
    check_meanings,
    dimension_of,
    reading_meanings,
    spreadsheet_methods,
)
from labtests.methods.framework.conditions import Conditions
from labtests.methods.framework.method import Aspect, Method
from labtests.methods.framework.spreadsheet_columns import BadCell, Entered, SpreadsheetRow
from labtests.models import Borehole, Laboratory, Project, Sample
from labtests.services.importing.incoming import (
    Asked,
    Incoming,
    IncomingBorehole,
    IncomingSample,
    Verdict,
)

from .grouping import GroupedRows, SampleRow, identity
from .notices import Tally, place_of, refuse_row, sample_title
from .weighings import disagreements, make_determination, methods_called, with_shared_cells


def make_samples(
    grouped: GroupedRows, layout: TableLayout, project: Project, incoming: Incoming
) -> Tally:
    """Add a sample to `incoming` for each group of rows, and return what was noticed on the way.

    Each group is removed from `grouped` once it is used, to keep a large file's memory down.
    """
    maker, groups = _SampleMaker(layout, project, incoming, grouped.left_out), grouped.by_sample
    for sample in progress.counted("Reading samples", [*groups], len(groups)):
        maker.add_sample(groups.pop(sample))
    return maker.tally


class _SampleMaker:
    def __init__(
        self, layout: TableLayout, project: Project, incoming: Incoming, left_out: dict[object, int]
    ) -> None:
        self.layout, self.incoming, self.left_out = layout, incoming, left_out
        self.readings = {name for name in reading_meanings() if dimension_of(name)}
        self.checks = check_meanings()
        self.has_series_across = any(map(layout.is_across, layout.columns))
        sample = Sample(borehole=Borehole(project=project))
        self.conditions = Conditions.today(sample, Laboratory.current())
        self.tally = Tally()

    def add_sample(self, reads: list[SampleRow]) -> None:
        """Add the sample that these rows are of, unless all of them are refused.

        Nothing of a row is kept unless all of it can be.
        """
        first, kept = reads[0], {read.row.line for read in reads if not read.method}
        sample = IncomingSample(first.row.line, first.key)
        for method in dict.fromkeys(read.method for read in reads if read.method):
            kept |= self._add_weighings(
                sample, method, [each.row for each in reads if each.method is method]
            )
        if not kept:
            return
        sample.line = min(kept)
        self.incoming.samples.append(sample)
        self.incoming.boreholes.setdefault(first.key.borehole, IncomingBorehole(sample.line))
        if not first.key.top and "top" in self.layout.meanings:
            self.incoming.say(
                Verdict.FINDING, f"{sample_title(first.key)} has no depth.", sample.line
            )
        for read in (each for each in reads if each.row.line in kept):
            self._add_details_and_schedule(sample, read)

    def _add_details_and_schedule(self, sample: IncomingSample, read: SampleRow) -> None:
        """Give the sample the row's details, such as its description, and the tests that it asks
        for.
        """
        row = read.row
        for name, value in read.fields.items():
            if sample.fields.setdefault(name, value) != value:
                message = f"The sample keeps “{sample.fields[name]}” from above, not “{value}”."
                self.incoming.say(Verdict.PASSED_OVER, message, row.line)
        for column in ("test", "tests"):
            for test in filter(str.strip, re.split(r"[,;+]", row.texts.get(column, ""))):
                methods = methods_called(test.strip().lower())
                is_weighed = column == "test" and any(w.method in methods for w in sample.weighed)
                asked = (Asked(method, test) for method in methods if not is_weighed)
                sample.scheduled += [each for each in asked if each not in sample.scheduled]
                if not methods:
                    message = f"SoilWeb has no method for “{test.strip()}”."
                    self.incoming.say(
                        Verdict.PASSED_OVER, message, row.line, place_of(self.layout, column)
                    )
        if not read.method:
            for name in row.amounts.keys() & self.readings:
                self.tally.unused[name].append(row.line)
            if row.amounts.keys() & self.checks.keys():
                message = "A result without its weighings is not imported."
                self.incoming.say(Verdict.PASSED_OVER, message, row.line)

    def _add_weighings(
        self, sample: IncomingSample, method: Method, rows: list[SpreadsheetRow]
    ) -> set[int]:
        """Give the sample the determinations in one method's rows, and return the lines that are
        kept.
        """
        assert method.spreadsheet
        self._ask_if_another_method(sample, method, rows)
        kept: set[int] = set()
        together = [rows] if method.spreadsheet.is_series else [[row] for row in rows]
        for some in together:
            try:
                gathered = list(method.spreadsheet.gather(some, self.conditions.standard))
                entered = list(with_shared_cells(method, gathered))
            except BadCell as error:
                self._refuse_with_the_rest(error, some)
                continue
            for each in entered:
                try:
                    self._add_determination(sample, method, each)
                    kept.update(row.line for row in each.rows)
                except BadCell as error:
                    self._refuse_with_the_rest(error, list(each.rows))
        return kept

    def _refuse_with_the_rest(self, error: BadCell, rows: list[SpreadsheetRow]) -> None:
        """Refuse the row at fault, and the other rows that cannot be used without it."""
        refuse_row(self.incoming, self.layout, error, rows[0].line)
        for row in rows:
            if row.line != (error.line or rows[0].line):
                message = f"It belongs with line {error.line or rows[0].line}, which is refused."
                self.incoming.say(Verdict.REFUSED, message, row.line)

    def _ask_if_another_method(
        self, sample: IncomingSample, method: Method, rows: list[SpreadsheetRow]
    ) -> None:
        """Ask which test the rows are of, if they name none and also resemble another method's."""
        if rows[0].test:
            return
        self.tally.has_bare_tins |= method.gives is Aspect.NATURAL_WATER
        for other, columns in spreadsheet_methods() if len(rows) > 1 else ():
            if other is not method and columns.resembles and columns.resembles(rows):
                kinds = f"{other.title.lower()} test, or repeats of a {method.title.lower()} test"
                raise Question("test", f"Are the rows of {sample_title(sample.key)} one {kinds}?")

    def _add_determination(self, sample: IncomingSample, method: Method, entered: Entered) -> None:
        """Give the sample one determination, and compare it with the spreadsheet's own results."""
        assert method.spreadsheet
        is_in_one_piece = (
            method.spreadsheet.is_series and method.most_determinations(entered.options) == 1
        )
        if (
            is_in_one_piece
            and not self.has_series_across
            and (line := self.left_out.get(identity(sample.key)))
        ):
            raise BadCell("", f"It belongs with line {line}, which is left out.")
        weighed, outcome, used = make_determination(method, entered, self.conditions)
        if weighed.readings:
            sample.weighed.append(weighed)
        if entered.assumption:
            self.tally.assumptions.setdefault(entered.assumption, weighed.line)
        for row in entered.rows:
            for name in (row.amounts.keys() & self.readings) - used - method.spreadsheet.steering:
                self.tally.unused[name].append(row.line)
        # A result beside one of several rows is that row's alone, so it cannot be compared.
        amounts = entered.rows[0].amounts if len(entered.rows) == 1 else {}
        theirs = {
            name: amounts[name] for name in self.checks if name in amounts and name not in used
        }
        for name, sentence in disagreements(theirs, outcome, self.conditions.display):
            self.tally.agreed[name] += not sentence
            if sentence:
                message = f"{sample_title(sample.key)}. {sentence}"
                self.incoming.say(
                    Verdict.FINDING, message, weighed.line, place_of(self.layout, name)
                )
