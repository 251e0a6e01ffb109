"""The cells and checks of a tin in the oven, shared by every method that dries soil."""

from dataclasses import replace

from labtests.mechanics.measured import Measured
from labtests.mechanics.water_content import constant_mass_findings, water_content

from .base import Outcome
from .cells import Cell, Readings, weighing

TIN = Cell("tin", "Tin number", None, required=False, fills=(("tare", "tare"),))
TARE = weighing("tare", "Tare", may_be_zero=True)
WET = weighing("wet", "Wet + tare")
DRY = weighing("dry", "Dry + tare", grows=True, dried_in="tin")
TIN_CELLS = (TIN, TARE, WET, DRY)


def under(group: str, *cells: Cell) -> tuple[Cell, ...]:
    return tuple(replace(cell, group=group) for cell in cells)


def dry_soil(readings: Readings, outcome: Outcome) -> Measured | None:
    """Grams at the last dry weighing. Findings go to `outcome`."""
    if not readings.has("tare", "dry"):
        return None
    masses = [dry - readings["tare"] for dry in readings.series("dry")]
    if masses[-1].value <= 0:
        message = "The dry mass is not above the tare, which leaves no soil."
        outcome.error("dry_not_above_tare", message, "tare", "dry")
        return None
    outcome.findings += constant_mass_findings([mass.value for mass in masses])
    return masses[-1]


def tin_water_content(readings: Readings, outcome: Outcome) -> Measured | None:
    """w from the tare, the wet weighing and the last dry one. Findings go to `outcome`."""
    if readings.has("tare", "wet") and readings["wet"].value <= readings["tare"].value:
        message = "The wet mass is not above the tare, which leaves no soil."
        outcome.error("wet_not_above_tare", message, "tare", "wet")
        return None
    if readings.has("wet", "dry") and readings["dry"].value > readings["wet"].value:
        message = "The dry mass is above the wet mass."
        outcome.error("dry_above_wet", message, "wet", "dry")
        return None
    dry = dry_soil(readings, outcome)
    if not (dry and "wet" in readings):
        return None
    w = water_content(readings["wet"] - readings["tare"], dry)
    if w.value > 10 and readings["wet"].value >= 10 * readings["dry"].value:
        outcome.doubt("The wet mass is ten times the dry one, which even peat seldom gives.")
    return w
