"""Judges compacted fill against its specification. All figures are fractions of one."""

from dataclasses import dataclass
from fractions import Fraction

from labtests.mechanics.measurement.numbers import trimmed

RULE = "each result, rounded to 0.1 %, must meet its limit; no allowance is made for uncertainty"


@dataclass(frozen=True)
class Requirement:
    """A Requirement is the specification's limits on one result."""

    name: str  # of the result that it limits
    text: str
    least: Fraction | None = None
    most: Fraction | None = None

    def is_met_by(self, value: Fraction) -> bool:
        """Return whether the value, rounded to 0.1 % as it is reported, lies within the limits."""
        reported = round(value, 3)
        too_low = self.least is not None and reported < self.least
        too_high = self.most is not None and reported > self.most
        return not (too_low or too_high)


@dataclass(frozen=True)
class Specification:
    """A Specification holds a project's limits for compacted fill. Any of them may be unset."""

    least_compaction: Fraction | None = None
    driest: Fraction | None = None  # w minus the optimum, so it is negative on the dry side
    wettest: Fraction | None = None
    most_air_voids: Fraction | None = None

    @property
    def requirements(self) -> list[Requirement]:
        found = []
        if (least := self.least_compaction) is not None:
            text = f"relative compaction at least {trimmed(100 * least)} %"
            found.append(Requirement("relative_compaction", text, least=least))
        if self.driest is not None or self.wettest is not None:
            found.append(Requirement("w_offset", self._water, self.driest, self.wettest))
        if (most := self.most_air_voids) is not None:
            found.append(Requirement("A", f"air voids at most {trimmed(100 * most)} %", most=most))
        return found

    @property
    def _water(self) -> str:
        driest, wettest = (_signed(each) for each in (self.driest, self.wettest))
        if driest and wettest:
            return f"w from {driest} to {wettest} points about the optimum"
        return f"w at {'least' if driest else 'most'} {driest or wettest} points from the optimum"

    def __str__(self) -> str:
        return "; ".join(each.text for each in self.requirements)


def _signed(offset: Fraction | None) -> str:
    if offset is None:
        return ""
    return ("+" if offset > 0 else "") + trimmed(100 * offset).replace("-", "−")
