"""This module checks the balance and the oven that a test used."""

from collections.abc import Iterable, Iterator, Sequence

from labtests.mechanics.findings import Finding, Level, listed
from labtests.mechanics.formulas.water_content import oven_findings
from labtests.mechanics.measurement.units import Dimension
from labtests.methods.framework.cells import Cell, tins_among
from labtests.methods.framework.conditions import Conditions
from labtests.methods.framework.method import Outcome
from labtests.models import EquipmentKind, Status, Test


def unrecorded_equipment(
    test: Test, cells: Sequence[Cell], conditions: Conditions
) -> Iterator[Finding]:
    """Warn if a test names no balance or oven, but only where the laboratory registers them."""
    registered, lacking = conditions.equipment_kinds.split(), {}
    weighs, dries = any(cell.kind is Dimension.MASS for cell in cells), bool(tins_among(cells))
    if weighs and EquipmentKind.BALANCE in registered and not test.balance_id:
        lacking["balance"] = "balance"
    if dries and EquipmentKind.OVEN in registered and not test.oven_id:
        lacking["oven"] = "oven"
    if dries and registered and not test.oven_temperature:
        lacking["oven_temperature"] = "drying temperature"
    if lacking:
        yield Finding(
            Level.WARNING,
            "equipment_not_recorded",
            f"No {listed(lacking.values(), 'or')} is recorded for this test.",
            advice="Fill this in under Equipment." if test.status == Status.TESTING else "",
            figures=tuple(lacking),
        )


def equipment_findings(
    test: Test, cells: Iterable[Cell], whole: Outcome, conditions: Conditions
) -> Iterator[Finding]:
    """Warn of an overdue calibration, and of a drying temperature that does not suit the soil."""
    for kind, message in sorted(test.overdue.items()):
        yield Finding(Level.WARNING, f"{kind}_overdue", message)
    if test.oven_temperature and tins_among(cells):
        temperature = test.oven_temperature.base
        w = whole.values["w"].value if "w" in whole.values else None
        yield from oven_findings(temperature, bool(conditions.organic), w, conditions.standard)
