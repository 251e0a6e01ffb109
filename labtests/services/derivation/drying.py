"""Which tins hold soil, and since when."""

from datetime import datetime

from labtests.models import Drying, Status

from .evaluation import DeterminationResult, TestResult

OVEN_FIELDS = ("tin", "dry_cell", "drying", "loaded_at")


def oven_state(
    result: TestResult, determination: DeterminationResult
) -> tuple[str, str, str, datetime | None]:
    """The values of `OVEN_FIELDS` for one determination."""
    cells, filled = {cell.name: cell for cell in result.cells}, determination.stored.filled
    dryings = [
        c for c in cells.values() if c.dried_in and (determination.number == 1 or not c.once)
    ]
    if not dryings:
        return "", "", Drying.NO, None
    # Soil that goes in twice, as for washed sieving, is at the last stage that names its tin.
    dry = next((c for c in reversed(dryings) if (c.dried_in, 1) in filled), dryings[0])
    tin = str(filled.get((dry.dried_in, 1), ""))
    if dry is not dryings[0]:
        loading = dry.dried_in
    else:
        loading = "wet" if "wet" in cells and cells["wet"].required else "tare"
    loaded_at = (
        determination.stored.versions((loading, 1))[0].taken_at if (loading, 1) in filled else None
    )

    drying = Drying.NO
    if (
        determination.counts
        and result.test.status == Status.TESTING
        and not result.test.sample.void_reason
    ):
        if dry.name not in determination.readings and (tin or loaded_at):
            drying = Drying.FIRST
        elif any(finding.code == "not_constant_mass" for finding in determination.outcome.findings):
            drying = Drying.AGAIN
    return tin, dry.name, drying, loaded_at
