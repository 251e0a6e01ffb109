"""Makes determinations of a sample's rows, and checks them against the file's own results."""

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction

from labtests.exchange.schedule_names import methods_named
from labtests.exchange.spreadsheets.vocabulary.headings import english
from labtests.exchange.spreadsheets.vocabulary.meanings import spreadsheet_methods
from labtests.mechanics.findings import Level, listed
from labtests.mechanics.measurement.display import Display
from labtests.mechanics.measurement.numbers import places_of, trimmed
from labtests.mechanics.measurement.units import Amount
from labtests.methods.framework.conditions import Conditions
from labtests.methods.framework.method import Method, Options, Outcome
from labtests.methods.framework.spreadsheet_columns import BadCell, Entered, SpreadsheetRow, Taken
from labtests.selectors.readings import Slot
from labtests.services.bench.entries import check_amount, read_label
from labtests.services.derivation.results.evaluation import measured_readings
from labtests.services.importing.incoming import Weighed


def methods_called(name: str) -> list[str]:
    """Return the keys of the methods that a test's name means, in any language of words.toml."""
    words = "moisture" if name in ("w", "wn", "natural") else english(name)
    return methods_named(name) or methods_named(words)


def method_of_row(row: SpreadsheetRow) -> Method | None:
    """Return the method that takes the row's readings, or None if the row has none.

    That is the method that the row names, or else the last one whose `signs` are among the row's
    cells. Raise `BadCell` if the method is unclear, or the named one does not take these readings.
    """
    methods, given = spreadsheet_methods(), {*row.amounts, *row.texts}
    signed = [(method, columns) for method, columns in methods if columns.signs & given]
    if not signed:
        return None
    series = [
        m
        for m, columns in methods
        if columns.is_series and not columns.signs.isdisjoint(row.columns)
    ]
    method, columns = signed[-1]
    if not row.test:
        if columns.is_series or not series:
            return method
        if not {"mass", "retained", "cumulative"}.isdisjoint(row.columns):  # it adds to that test
            return series[-1]
        message = f"It may be a {series[-1].title.lower()} trial, or a tin of another test."
        raise BadCell("", f"{message} Say which in a column headed “Test”.")
    called = methods_called(row.test)
    if method.key in called:
        return method
    named = [
        m for m, its in methods if m.key in called and columns.signs & given <= its.readings.keys()
    ]
    if len(named) == 1:
        return named[0]
    names = listed(each.title.lower() for each, _ in methods)
    raise BadCell(
        "test", f"“{row.test}” is not a test that takes these readings. There are: {names}."
    )


def with_shared_cells(method: Method, entered: Sequence[Entered]) -> Iterator[Entered]:
    """Yield each determination with the cells that its whole test shares, such as the mould.

    Those need be given only once. Raise `BadCell` if a later row gives another value.
    """
    shared: dict[str, dict[str, Taken]] = {}
    for each in entered:
        options = _checked_options(method, each)
        once = shared.setdefault(str(options), {})
        for cell in method.cells(options):
            taken = each.cells.get(cell.name) if cell.once else None
            if taken and once.setdefault(cell.name, taken).values != taken.values:
                message = (
                    f"Line {once[cell.name].line} has another, and a test has one for all its rows."
                )
                raise BadCell(taken.meaning, message, taken.line)
        yield each._replace(options=options, cells={**once, **each.cells})


def _checked_options(method: Method, entered: Entered) -> Options:
    chosen = method.chosen(entered.options)
    try:
        return {each.name: each.valid(chosen[each.name]) for each in method.options}
    except ValueError as error:
        raise BadCell("", str(error), entered.rows[0].line) from None


def make_determination(
    method: Method, entered: Entered, conditions: Conditions
) -> tuple[Weighed, Outcome, set[str]]:
    """Return the determination to store, its outcome, and the meanings of the columns that it used.

    Raise `BadCell` for readings that cannot all be right.
    """
    cells, first = method.cells(entered.options), entered.rows[0]
    readings: dict[Slot, Amount | str] = {}
    used = set()
    for cell in cells:
        if not (taken := entered.cells.get(cell.name)):
            continue
        used.add(taken.meaning)
        try:
            if isinstance(taken.values, str):
                readings[cell.name, 1] = read_label(taken.values)
                continue
            if len(taken.values) > cell.most_readings:
                raise ValueError(f"There is room for {cell.most_readings} of these.")
            for position, amount in enumerate(taken.values, 1):
                readings[cell.name, position] = check_amount(cell, amount)
        except ValueError as error:
            raise BadCell(taken.meaning, str(error), taken.line) from None
    amounts = {slot: value for slot, value in readings.items() if isinstance(value, Amount)}
    outcome = method.evaluate(
        measured_readings(amounts, cells, conditions), entered.options, conditions
    )
    for finding in outcome.findings:
        if finding.level is Level.ERROR:
            taken = entered.cells.get(finding.cells[-1] if finding.cells else finding.about)
            raise BadCell(taken.meaning if taken else "", finding.message, (taken or first).line)
    weighed = Weighed(first.line, method.key, dict(entered.options), readings, first.taken_at)
    return weighed, outcome, used


def disagreements(
    results: Mapping[str, list[Amount]], outcome: Outcome, display: Display
) -> Iterator[tuple[str, str]]:
    """Yield the name of each of the spreadsheet's own results, with a sentence if ours differs.

    The sentence is "" where the two agree.
    """
    for name, (theirs, *_) in results.items():
        says = f"The sheet says {trimmed(float(theirs.number), 4)} {theirs.unit.symbol}"
        # To a soil scientist the bulk density is the dry one.
        dry = outcome.values.get("rho_d") if name == "rho" else None
        if dry and _agrees(theirs, dry.value / theirs.unit.size):
            yield name, ""
            continue
        if name not in outcome.values:
            yield name, f"{says}, but it lacks the readings to give that."
            continue
        ours = outcome.values[name].value
        # A water content may be a percentage or a fraction.
        scales = (theirs.unit.size, Fraction(1)) if name == "w" else (theirs.unit.size,)
        if any(_agrees(theirs, ours / scale) for scale in scales):
            yield name, ""
            continue
        on_wet_mass = name == "w" and any(
            _agrees(theirs, ours / (1 + ours) / scale) for scale in scales
        )
        why = " The sheet divides by the wet mass." if on_wet_mass else ""
        yield name, f"{says}; its readings give {display.text(name, ours)}.{why}"


def _agrees(theirs: Amount, ours: Fraction) -> bool:
    """Return whether their figure is ours, within its rounding or 0.1 %.

    A figure that is rounded too coarsely to prove anything does not agree.
    """
    last_digit = Fraction(1, 10 ** max(0, places_of(theirs.number)))
    return (
        abs(Fraction(theirs.number) - ours)
        <= max(last_digit * Fraction("0.51"), ours / 1000)
        < max(ours / 4, Fraction("0.06"))
    )
