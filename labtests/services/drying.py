"""Which tins hold soil, and since when. It follows from the readings, and is kept in step."""

from datetime import datetime

from django.db import IntegrityError, transaction

from labtests.methods import METHODS
from labtests.models import Determination, Drying, Status

from .bench.entries import cell_key
from .derivation.evaluation import RowResult, TestResult, place_of
from .guards import Refusal

OVEN_FIELDS = ("tin", "dry_cell", "drying", "loaded_at")


def oven_state(result: TestResult, row: RowResult) -> tuple[str, str, str, datetime | None]:
    """The values of `OVEN_FIELDS` for one determination."""
    cells, filled = {cell.name: cell for cell in result.cells}, row.stored.filled
    dryings = [c for c in cells.values() if c.dried_in and (row.number == 1 or not c.once)]
    if not dryings:
        return "", "", Drying.NO, None
    # Soil that goes in twice, as for washed sieving, is at the last stage that names its tin.
    dry = next((c for c in reversed(dryings) if (c.dried_in, 1) in filled), dryings[0])
    tin = str(filled.get((dry.dried_in, 1), ""))
    if dry is not dryings[0]:
        loading = dry.dried_in
    else:
        loading = "wet" if "wet" in cells and cells["wet"].required else "tare"
    loaded_at = row.stored.versions((loading, 1))[0].taken_at if (loading, 1) in filled else None

    drying = Drying.NO
    if row.counts and result.test.status == Status.TESTING and not result.test.sample.void_reason:
        if dry.name not in row.row and (tin or loaded_at):
            drying = Drying.FIRST
        elif any(finding.code == "not_constant_mass" for finding in row.outcome.findings):
            drying = Drying.AGAIN
    return tin, dry.name, drying, loaded_at


def keep_oven_in_step(result: TestResult) -> None:
    """Refuses a tin that already holds another undried specimen."""
    states = [(row.stored.determination, oven_state(result, row)) for row in result.rows]
    moved = [(d, new) for d, new in states if new != (d.tin, d.dry_cell, d.drying, d.loaded_at)]
    # Two rows may have exchanged tins, so empty them all first.
    if len(moved) > 1:
        Determination.objects.filter(pk__in=[d.pk for d, _ in moved]).update(drying=Drying.NO)
    for determination, state in moved:
        for name, value in zip(OVEN_FIELDS, state, strict=True):
            setattr(determination, name, value)
        try:
            with transaction.atomic():
                determination.save(update_fields=OVEN_FIELDS)
        except IntegrityError:
            raise _occupied(determination) from None


def _occupied(determination: Determination) -> Refusal:
    holder = Determination.objects.filter(tin=determination.tin, drying=Drying.FIRST).first()
    message = f"Tin {determination.tin} holds an undried specimen"
    if holder:
        place = place_of(METHODS[holder.test.method], holder.number).lower()
        message += f" of {holder.test.sample} ({place})"
    return Refusal(by_field={cell_key(determination.number, "tin"): f"{message}."})
