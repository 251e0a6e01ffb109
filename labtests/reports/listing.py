"""Samples' results by depth, from their stored summaries."""

from collections.abc import Iterable
from dataclasses import dataclass

from labtests.mechanics.display import Display
from labtests.mechanics.quantities import QUANTITIES
from labtests.models import Project, Sample

from .figures import Label, Value

COLUMNS = tuple(QUANTITIES[name] for name in ("w", "rho", "rho_d", "gamma", "e", "S", "Gs"))


@dataclass(frozen=True)
class ListedSample:
    sample: Sample
    depth: str
    values: list[Value]
    worst: str | None


@dataclass(frozen=True)
class Listing:
    columns: list[Label]
    rows: list[ListedSample]

    @property
    def has_assumed(self) -> bool:
        return any(value.assumed for row in self.rows for value in row.values)


def listing(project: Project, samples: Iterable[Sample]) -> Listing:
    display, rows = Display(project.units), []
    for sample in samples:
        data = sample.summary.data
        found = {} if sample.void_reason else data["values"]
        values = [
            Value(display.number(q, found[q.name]), q.name in data["assumed"])
            if q.name in found
            else Value()
            for q in COLUMNS
        ]
        depth = sample.top.under(project.depth_unit) if sample.top else ""
        rows.append(ListedSample(sample, depth, values, data["worst"]))
    return Listing([Label.of(quantity, display) for quantity in COLUMNS], rows)
