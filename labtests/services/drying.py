"""Which tins hold soil, and since when. It follows from the readings, and is kept in step."""

from datetime import datetime

from django.db import IntegrityError, transaction

from labtests.models import Determination, Drying, Status

from .entries import cell_key
from .evaluation import RowResult, TestResult, place_of
from .guards import Refusal
from .methods import METHODS

OVEN_FIELDS = ("tin", "drying", "loaded_at")


def oven_state(result: TestResult, row: RowResult) -> tuple[str, str, datetime | None]:
    """The values of `OVEN_FIELDS` for one determination."""
    cells, filled = {cell.name for cell in result.cells}, row.stored.filled
    is_open = result.test.status == Status.TESTING and not result.test.sample.void_reason
    tin = str(filled.get(("tin", 1), ""))
    loading = ("wet" if "wet" in cells else "tare", 1)
    loaded_at = None
    if "dry" in cells and loading in filled:
        loaded_at = row.stored.versions(loading)[0].taken_at

    drying = Drying.NO
    if is_open and row.counts and "dry" not in row.row and (tin or loaded_at):
        drying = Drying.FIRST
    elif (
        is_open and row.counts and any(f.code == "not_constant_mass" for f in row.outcome.findings)
    ):
        drying = Drying.AGAIN
    return tin, drying, loaded_at


def keep_oven_in_step(result: TestResult) -> None:
    """Refuses a tin that already holds another undried specimen."""
    states = [(row.stored.determination, oven_state(result, row)) for row in result.rows]
    moved = [(d, new) for d, new in states if new != (d.tin, d.drying, d.loaded_at)]
    # Two rows may have exchanged tins, so empty them all first.
    if len(moved) > 1:
        Determination.objects.filter(pk__in=[d.pk for d, _ in moved]).update(drying=Drying.NO)
    for determination, state in moved:
        determination.tin, determination.drying, determination.loaded_at = state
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
