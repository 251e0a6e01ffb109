"""Judges compacted fill against its specification. All figures are fractions of one."""

from dataclasses import dataclass
from fractions import Fraction

from labtests.mechanics.measurement.numbers import trimmed

# Every page and document prints this after the label "Decision rule:", and adds the full stop.
RULE = (
    "each result must meet its limit when rounded to 0.1 %, "
    "and no allowance is made for uncertainty"
)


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
        """Return the limits on water content in words. At least one of them must be set."""
        driest, wettest = (_from_optimum(each) for each in (self.driest, self.wettest))
        if driest and wettest:
            return f"water content from {driest} to {wettest}"
        return (
            f"water content no drier than {driest}"
            if driest
            else f"water content no wetter than {wettest}"
        )

    def __str__(self) -> str:
        return "; ".join(each.text for each in self.requirements)


def _from_optimum(offset: Fraction | None) -> str:
    """Return a limit such as `2 % below the optimum`, or "" if the limit is not set."""
    if offset is None:
        return ""
    if offset == 0:
        return "the optimum"
    return f"{trimmed(100 * abs(offset))} % {'above' if offset > 0 else 'below'} the optimum"
