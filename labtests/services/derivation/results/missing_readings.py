"""This module says, in whole sentences, which readings a determination still lacks."""

from collections.abc import Sequence

from labtests.mechanics.findings import listed
from labtests.methods.framework.cells import Cell, Readings, tins_among
from labtests.methods.framework.method import Missing, Outcome
from labtests.selectors.readings import cell_key


def missing_from(
    noun: str, number: int, cells: Sequence[Cell], readings: Readings, outcome: Outcome
) -> list[Missing]:
    """Return what one determination lacks: its empty cells, and whatever its method asks for.

    Each `field` is the key of an input on the test's page.
    """
    empty = [cell for cell in cells if cell.required and cell.name not in readings]
    if not (empty or outcome.missing):
        return []
    keys = {cell.name: cell_key(1 if cell.once else number, cell.name) for cell in cells}
    missing = []
    for tin in tins_among(cells):
        its_cells = [cell for cell in empty if cell.name in (tin.tare, tin.wet, tin.dry)]
        if tin.title and len(its_cells) == 3:
            sentence = f"{noun} {number} has no readings for {tin.title[0].lower()}{tin.title[1:]}."
            missing.append(Missing(sentence, keys[tin.tare]))
            empty = [cell for cell in empty if cell not in its_cells]
    shared, own = ([cell for cell in empty if cell.once is once] for once in (True, False))
    for subject, some in ((f"{noun} {number}", own), ("The test", shared)):
        if some:
            labels = listed((f"“{cell.label}”" for cell in some), "or")
            missing.insert(0, Missing(f"{subject} has no value for {labels}.", keys[some[0].name]))
    return missing + [each._replace(field=keys.get(each.field, "")) for each in outcome.missing]
