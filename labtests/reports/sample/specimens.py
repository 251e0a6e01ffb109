"""Builds the table that sets a sample's specimens side by side."""

from labtests.mechanics.classification.british_iso_indian import OWN_CLASSES
from labtests.mechanics.measurement.display import Display
from labtests.mechanics.quantities import NATURAL_W, QUANTITIES, Quantity
from labtests.methods.framework.result_words import worded
from labtests.reports.figures import Label, Line, ReportTable, Value
from labtests.reports.site.properties import CLASSES, main_columns, properties
from labtests.selectors.standing import Standing, worst
from labtests.services.derivation.results.sample_results import SampleResults
from labtests.services.derivation.results.specimen_rows import repeated_w


def by_specimen(results: SampleResults, display: Display) -> ReportTable | None:
    """Return the main results with a column for each specimen, or None if there is only one."""
    specimens = [each for each in results.each_specimen if each is results or each.own_names]
    if len(specimens) < 2:
        return None
    names = main_columns()
    lines = [
        Line(Label.of(quantity, display), [_value(each, quantity, display) for each in specimens])
        for quantity in (properties()[name] for name in names)
    ]
    for name in OWN_CLASSES[results.soil.family]:
        classes = [Value(each.combined.words.get(name, "")) for each in specimens]
        lines.append(Line(Label(CLASSES[name]), classes))
    notes = []
    for each in specimens:
        if (standing := worst(each.resting_on)) is not Standing.GOOD:
            notes.append(f"{each.specimen}: some results are {standing.words}.")
    lines = [line for line in lines if any(value.text for value in line.values)]
    if any(value.assumed for line in lines for value in line.values):
        notes.append("* Based on an assumed value.")
    return ReportTable([each.specimen for each in specimens], lines, notes)


def _value(results: SampleResults, quantity: Quantity, display: Display) -> Value:
    name, combined = quantity.name, results.combined
    if name not in results.own_names or name == repeated_w(results):
        return Value()
    if name not in combined.numbers:
        return Value(worded(combined.words.get(name, "")))
    rounded_as = QUANTITIES["w"] if name == NATURAL_W else quantity
    return Value(display.number(rounded_as, combined.numbers[name]), name in combined.assumed)
