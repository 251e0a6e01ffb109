"""Finds each hole's first water strike, and the level that the water rose to."""

import re
from collections import defaultdict
from fractions import Fraction

from labtests.mechanics.measurement.units import Amount

from .fields import amount_in
from .parsing import AgsRow

HEADINGS = {
    "WSTG": ("LOCA_ID", "WSTG_DPTH"),
    "WSTD": ("LOCA_ID", "WSTG_DPTH", "WSTD_NMIN", "WSTD_POST"),
}
_DRY = re.compile(r"(?i)\W*(dry|none|no (ground ?)?water|not encountered)\b")


class Strikes:
    """Collects the strikes of WSTG, and the levels that WSTD gives for each."""

    def __init__(self) -> None:
        self.struck: dict[str, list[Amount]] = defaultdict(list)
        self.risen: dict[tuple[str, Fraction], list[tuple[Fraction, Amount]]] = defaultdict(list)

    def add_level(self, row: AgsRow) -> None:
        depth, level = amount_in(row, "WSTG_DPTH", "m"), amount_in(row, "WSTD_POST", "m")
        minutes = amount_in(row, "WSTD_NMIN", "min")
        if depth and level:
            self.risen[row["LOCA_ID"], depth.base].append(
                (minutes.base if minutes else Fraction(0), level)
            )

    def add_strike(self, row: AgsRow) -> None:
        """Collect a strike, unless the row stands for a dry hole.

        Some files write 0.00, and nothing else, for a dry hole.
        """
        depth, remark = amount_in(row, "WSTG_DPTH", "m"), row["WSTG_REM"].strip()
        if depth and not _DRY.match(remark) and (depth.base or remark):
            self.struck[row["LOCA_ID"]].append(depth)

    def fields_of(self, hole: str) -> dict[str, Amount]:
        """Return the hole's shallowest strike, and its last level if the water rose, by field."""
        if not self.struck[hole]:
            return {}
        first = min(self.struck[hole], key=lambda depth: depth.base)
        levels = self.risen[hole, first.base]
        last = max(levels, key=lambda each: each[0])[1] if levels else first
        return {"water_strike": first} | ({"water_rose_to": last} if last.base < first.base else {})
