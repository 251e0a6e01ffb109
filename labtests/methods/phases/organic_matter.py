"""Defines the organic matter test, whose result comes only from another laboratory's file."""

from labtests.mechanics.measurement.units import Dimension
from labtests.mechanics.quantities import Quantity
from labtests.methods.framework.ags_groups import chemistry_group
from labtests.methods.framework.reported_results import OnlyReported

ORGANIC_MATTER = Quantity("organic_matter", "OM", "Organic matter", Dimension.FRACTION)


class OrganicMatter(OnlyReported):
    """Stands for the chemical test of organic matter, which is not the loss on ignition."""

    key = "organic_matter"
    title = "Organic matter"
    determination_results = results = (ORGANIC_MATTER,)
    headlines = columns = (ORGANIC_MATTER.name,)
    ags = chemistry_group("OGM", "Organic matter content (as %)", ORGANIC_MATTER)
