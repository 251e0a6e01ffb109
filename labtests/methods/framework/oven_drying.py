"""Holds the cells and checks of a tin in the oven, for every method that dries soil."""

from dataclasses import replace

from labtests.mechanics.formulas.water_content import constant_mass_findings, water_content
from labtests.mechanics.measurement.uncertainty import Measured
from labtests.mechanics.measurement.units import UNITS

from .cells import Cell, Readings, Tin, weighing
from .method import Outcome

ONLY_TIN = Tin()


def tin_cells(tin: Tin) -> tuple[Cell, Cell, Cell, Cell]:
    """Return the cells for a tin's number, tare, wet weighing and dry weighings."""

    def label(text: str) -> str:
        return f"{tin.title}: {text.lower()}" if tin.title else text

    # "Tin 2: dry + tare 2" would have two numbers that mean different things.
    reading_noun = "weighing" if tin.title else ""
    number_label = label("Number") if tin.title else "Tin number"
    return (
        Cell(tin.number, number_label, None, required=False, fills=((tin.tare, "tare"),)),
        weighing(tin.tare, label("Tare"), may_be_zero=True),
        weighing(tin.wet, label("Wet + tare")),
        weighing(tin.dry, label("Dry + tare"), grows=True, tin=tin, reading_noun=reading_noun),
    )


TIN_CELLS = TIN, TARE, WET, DRY = tin_cells(ONLY_TIN)


def under(group: str, *cells: Cell) -> tuple[Cell, ...]:
    """Return the cells, placed under that heading on the bench sheet."""
    return tuple(replace(cell, group=group) for cell in cells)


def dry_soil(readings: Readings, outcome: Outcome, tin: Tin = ONLY_TIN) -> Measured | None:
    """Return the grams of soil at the last dry weighing, and add any findings to `outcome`."""
    if not readings.has(tin.tare, tin.dry):
        return None
    masses = [dry - readings[tin.tare] for dry in readings.series(tin.dry)]
    if masses[-1].value <= 0:
        message = tin.titled("The dry mass is not above the tare, which leaves no soil.")
        outcome.error("dry_not_above_tare", message, tin.tare, tin.dry)
        return None
    check_constant_mass(masses, readings, outcome, tin)
    return masses[-1]


def check_constant_mass(
    dry_masses: list[Measured], readings: Readings, outcome: Outcome, tin: Tin
) -> None:
    """Add a warning to `outcome` if the tin's last two dry weighings differ too much."""
    unit = readings.given[tin.dry].unit if tin.dry in readings.given else UNITS["g"]
    for finding in constant_mass_findings([mass.value for mass in dry_masses], unit):
        outcome.findings.append(
            replace(finding, message=tin.titled(finding.message), cells=(tin.dry,), about=tin.dry)
        )


def tin_water_content(readings: Readings, outcome: Outcome, tin: Tin = ONLY_TIN) -> Measured | None:
    """Return w from the tare, the wet weighing and the last dry one. Add findings to `outcome`."""
    tare, wet, dry = (readings.get(cell) for cell in (tin.tare, tin.wet, tin.dry))
    if tare and wet and wet.value <= tare.value:
        message = tin.titled("The wet mass is not above the tare, which leaves no soil.")
        outcome.error("wet_not_above_tare", message, tin.tare, tin.wet)
        return None
    if wet and dry and dry.value > wet.value:
        message = tin.titled("The dry mass is above the wet mass.")
        outcome.error("dry_above_wet", message, tin.wet, tin.dry)
        return None
    soil = dry_soil(readings, outcome, tin)
    if not (soil and tare and wet and dry):
        return None
    w = water_content(wet - tare, soil)
    if w.value > 10 and wet.value >= 10 * dry.value:
        outcome.doubt(
            tin.wet,
            tin.titled(
                "The wet mass is at least ten times the dry mass, which is rare even in peat."
            ),
            w.value,
        )
    return w
