"""Defines the California bearing ratio test."""

from collections.abc import Sequence

from labtests.mechanics.measurement.uncertainty import mean
from labtests.mechanics.measurement.units import Dimension
from labtests.mechanics.quantities import Quantity
from labtests.methods.framework.ags_groups import (
    AgsGroup,
    ChildGroup,
    listed_headings,
    usual_headings,
)
from labtests.methods.framework.method import Options, Outcome
from labtests.methods.framework.reported_results import OnlyReported

from .reported_stages import BULK_DENSITY, DRY_DENSITY, INITIAL_W, ReportedStages, percentage

CBR = Quantity("cbr", "CBR", "California bearing ratio", Dimension.FRACTION, figures=2)
TOP = Quantity("cbr_top", "", "CBR of the top", Dimension.FRACTION, figures=2)
BASE = Quantity("cbr_base", "", "CBR of the base", Dimension.FRACTION, figures=2)

_SPECIMENS = listed_headings(
    "CBRT",
    "*TESN TOP:2SF:% BASE:2SF:% MCT:X:% MCBT:X:% IMC:X:% BDEN:2DP:Mg/m3 DDEN:2DP:Mg/m3 "
    "SURC:0DP:kPa SKDT SWEL:1DP:mm REM",
    TOP=TOP,
    BASE=BASE,
    MCT=percentage("top_w", "Water content of the top"),
    MCBT=percentage("base_w", "Water content of the base"),
    IMC=INITIAL_W,
    BDEN=BULK_DENSITY,
    DDEN=DRY_DENSITY,
    SWEL=Quantity("swell", "", "Swell", Dimension.LENGTH),
)


class ReportedCbr(ReportedStages):
    noun = "Specimen"

    def conclude(self, outcome: Outcome, stages: Sequence[Outcome], options: Options) -> None:
        """Keep both ends, and add their mean if each lies within 10 % of it, as BS 1377 allows."""
        if len(stages) > 1:  # such as one for each point of a compaction curve
            outcome.values = {}
            outcome.state("several", "Result", "each specimen has its own, so none is chosen", "")
        elif ends := list(outcome.values.values()):
            average = mean(ends)
            if all(abs(each.value - average.value) <= average.value / 10 for each in ends):
                outcome.values[CBR.name] = average
            else:
                outcome.state("ends", "Mean", "not given, since the ends are over 10 % from it", "")


class Cbr(OnlyReported):
    key = "cbr"
    title = "CBR"
    results = (CBR, TOP, BASE)
    headlines = columns = (TOP.name, BASE.name)
    reported_as = ReportedCbr
    ags = AgsGroup(
        "CBRG",
        usual_headings(
            "CBRG", *listed_headings("CBRG", "COND:PA NMC:X:% 200:0DP:% STAB:2SF:% STYP")
        ),
        ChildGroup("CBRT", _SPECIMENS),
        one_test_if_alike=("SPEC_REF", "SPEC_DPTH"),
    )
