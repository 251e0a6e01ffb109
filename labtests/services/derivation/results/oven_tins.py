"""This module works out from the readings which tins hold soil, and since when."""

from collections.abc import Mapping
from datetime import datetime

from labtests.methods.framework.cells import Cell, Tin
from labtests.models import Drying, OvenTin, Status

from .evaluation import DeterminationResult, TestResult


def oven_tins(result: TestResult) -> list[OvenTin]:
    """Return an unsaved record for each of a test's tins that has a number or is drying."""
    cells = {cell.name: cell for cell in result.cells}
    is_open = result.test.status == Status.TESTING and not result.test.sample.void_reason
    records = []
    for determination in result.determinations:
        filled = determination.stored.filled
        tins = [
            cell.tin
            for cell in cells.values()
            if cell.tin and (determination.number == 1 or not cell.once)
        ]
        # Soil that goes in twice, as for washed sieving, leaves its first tin for the second.
        emptied = [tin.after for tin in tins if (tin.number, 1) in filled]
        for tin in tins:
            is_dry = tin.dry in determination.readings and not _dries_on(tin.dry, determination)
            if is_dry and (tin.number, 1) not in filled:
                continue
            record = OvenTin(
                determination=determination.stored.record,
                dry_cell=tin.dry,
                number=str(filled.get((tin.number, 1), "")),
                loaded_at=_loaded_at(tin, determination, cells),
            )
            if is_open and determination.counts and tin not in emptied:
                record.drying = _drying(record, determination)
            named = filled.get((tin.number, 1))
            if record.drying == Drying.FIRST and named and named.transcribed_by_id:
                record.drying = Drying.PAPER
            if record.number or record.drying:
                records.append(record)
    return records


def _loaded_at(
    tin: Tin, determination: DeterminationResult, cells: Mapping[str, Cell]
) -> datetime | None:
    """Return when the tin went into the oven, which is when it was last weighed before drying."""
    if tin.after:
        slot = (tin.number, 1)
    elif tin.wet in cells and cells[tin.wet].required:
        slot = (tin.wet, 1)
    else:
        slot = (tin.tare, 1)
    stored = determination.stored
    return stored.versions(slot)[0].taken_at if slot in stored.filled else None


def _drying(record: OvenTin, determination: DeterminationResult) -> Drying:
    if record.dry_cell not in determination.readings:
        return Drying.FIRST if record.number or record.loaded_at else Drying.NO
    return Drying.AGAIN if _dries_on(record.dry_cell, determination) else Drying.NO


def _dries_on(cell: str, determination: DeterminationResult) -> bool:
    """Say whether the soil is still losing mass, and so must go back into the oven."""
    findings = determination.outcome.findings
    return any(each.code == "not_constant_mass" and cell in each.cells for each in findings)
