"""One row's weighings as a determination, checked against the sheet's own results."""

from collections.abc import Iterator, Mapping
from datetime import datetime
from decimal import Decimal
from fractions import Fraction

from labtests.mechanics.display import Display
from labtests.mechanics.findings import Level
from labtests.mechanics.numbers import places_of, trimmed
from labtests.mechanics.units import UNITS, Amount
from labtests.methods import METHODS
from labtests.methods.base import Outcome
from labtests.methods.conditions import Conditions
from labtests.selectors.readings import Slot
from labtests.services.bench.entries import check_amount
from labtests.services.derivation.evaluation import measured_readings
from labtests.services.importing.incoming import Weighed

from .columns import check_meanings

Amounts = Mapping[str, list[Amount]]

_WITHOUT_TARE = {"wet_soil": "wet", "dry_soil": "dry"}
_NO_TARE = Amount(Decimal(0), UNITS["g"])


class BadCell(ValueError):
    def __init__(self, meaning: str, message: str) -> None:
        super().__init__(message)
        self.meaning = meaning


def weighed_in(
    amounts: Amounts, labels: Mapping[str, str], line: int, taken_at: datetime | None
) -> Weighed | None:
    """The row as a determination of the last method whose columns it fills in, if there is one."""
    given = {name: values for name, values in amounts.items() if name not in _WITHOUT_TARE}
    for name, with_tare in _WITHOUT_TARE.items():
        if name in amounts:
            given |= {with_tare: amounts[name], "tare": [_NO_TARE]}
    fitting = [each for each in METHODS.values() if each.sheet and each.sheet.signs & given.keys()]
    if not fitting:
        return None
    method = fitting[-1]
    options, renamed = method.from_sheet(given)
    cells = {cell.name: cell for cell in method.cells(options)}
    readings: dict[Slot, Amount | str] = {
        (name, 1): label for name, label in labels.items() if label and name in cells
    }
    for name, values in given.items():
        if cell := cells.get(renamed.get(name, name)):
            try:
                if len(values) > cell.most_readings:
                    raise ValueError(f"There is room for {cell.most_readings} of these.")
                for position, amount in enumerate(values, 1):
                    readings[cell.name, position] = check_amount(cell, amount)
            except ValueError as error:
                raise BadCell(name, str(error)) from None
    return Weighed(line, method.key, dict(options), readings, taken_at)


def outcome_of(weighed: Weighed, conditions: Conditions) -> Outcome:
    """Raises `BadCell` for readings that cannot all be right."""
    method = METHODS[weighed.method]
    amounts = {slot: value for slot, value in weighed.readings.items() if isinstance(value, Amount)}
    readings = measured_readings(amounts, method.cells(weighed.options), conditions)
    outcome = method.evaluate(readings, weighed.options, conditions)
    for finding in outcome.findings:
        if finding.level is Level.ERROR:
            raise BadCell(finding.cells[-1] if finding.cells else "", finding.message)
    return outcome


def disagreements(
    amounts: Amounts, outcome: Outcome, display: Display
) -> Iterator[tuple[str, str]]:
    """For each of the sheet's own results, a sentence if ours differs and nothing if it agrees."""
    for name in check_meanings():
        for theirs in amounts.get(name, []):
            says = f"The sheet says {trimmed(float(theirs.number), 4)} {theirs.unit.symbol}"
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
    last_digit = Fraction(1, 10 ** max(0, places_of(theirs.number)))
    return (
        abs(Fraction(theirs.number) - ours)
        <= max(last_digit * Fraction("0.51"), ours / 1000)
        < max(ours / 4, Fraction("0.06"))
    )
