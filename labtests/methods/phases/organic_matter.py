"""Defines the organic matter test, whose result comes only from another laboratory's file."""

from collections.abc import Sequence

from labtests.mechanics.measurement.units import Dimension
from labtests.mechanics.quantities import Quantity
from labtests.methods.framework.ags_groups import chemistry_group
from labtests.methods.framework.cells import Cell, Readings
from labtests.methods.framework.conditions import Conditions
from labtests.methods.framework.method import Method, Options, Outcome

ORGANIC_MATTER = Quantity("organic_matter", "OM", "Organic matter", Dimension.FRACTION)


class OrganicMatter(Method):
    """Stands for the chemical test of organic matter, which is not the loss on ignition."""

    key = "organic_matter"
    title = "Organic matter"
    noun = "Result"
    is_only_reported = True
    determination_results = results = (ORGANIC_MATTER,)
    headlines = columns = (ORGANIC_MATTER.name,)
    ags = chemistry_group("OGM", "Organic matter content (as %)", ORGANIC_MATTER)

    def cells(self, options: Options) -> tuple[Cell, ...]:
        return ()

    def evaluate(self, readings: Readings, options: Options, conditions: Conditions) -> Outcome:
        return Outcome()

    def combine(
        self, outcomes: Sequence[Outcome], options: Options, conditions: Conditions
    ) -> Outcome:
        return Outcome()
