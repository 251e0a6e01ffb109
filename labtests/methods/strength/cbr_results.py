"""Defines the CBR test's results and AGS4 groups, and how imported ones are read."""

from collections.abc import Sequence

from labtests.mechanics.formulas.strength.cbr import both_ends
from labtests.mechanics.measurement.uncertainty import Measured
from labtests.mechanics.measurement.units import Dimension
from labtests.mechanics.quantities import Quantity
from labtests.methods.framework.ags_groups import (
    AgsGroup,
    ChildGroup,
    listed_headings,
    usual_headings,
)
from labtests.methods.framework.method import Options, Outcome

from .quantities import BULK_DENSITY, DRY_DENSITY, INITIAL_W, percentage
from .reported_stages import ReportedStages

CBR = Quantity("cbr", "CBR", "California bearing ratio", Dimension.FRACTION, figures=2)
TOP = Quantity("cbr_top", "", "CBR of the top", Dimension.FRACTION, figures=2)
BASE = Quantity("cbr_base", "", "CBR of the base", Dimension.FRACTION, figures=2)
TOP_W = percentage("top_w", "Water content of the top")
BASE_W = percentage("base_w", "Water content of the base")
RISE = Quantity("rise", "", "Rise on soaking", Dimension.LENGTH)

_SPECIMENS = listed_headings(
    "CBRT",
    "*TESN TOP:2SF:% BASE:2SF:% MCT:X:% MCBT:X:% IMC:X:% BDEN:2DP:Mg/m3 DDEN:2DP:Mg/m3 "
    "SURC:0DP:kPa SKDT SWEL:1DP:mm REM",
    TOP=TOP,
    BASE=BASE,
    MCT=TOP_W,
    MCBT=BASE_W,
    IMC=INITIAL_W,
    BDEN=BULK_DENSITY,
    DDEN=DRY_DENSITY,
    SWEL=RISE,
)


class ReportedCbr(ReportedStages):
    noun = "Specimen"

    def conclude(self, outcome: Outcome, stages: Sequence[Outcome], options: Options) -> None:
        if len(stages) > 1:  # such as one for each point of a compaction curve
            outcome.values = {}
            outcome.state("several", "Result", "each specimen has its own, so none is chosen", "")
        else:
            add_one_cbr(outcome)


def add_one_cbr(outcome: Outcome) -> None:
    """Add the CBR of the only end, or the ends' mean if each lies within 10 % of it (BS 1377-4)."""
    top, base = (each and each.value for each in map(outcome.values.get, (TOP.name, BASE.name)))
    one = both_ends(top, base).mean if top and base else top or base
    if one:
        outcome.values[CBR.name] = Measured(one)
    elif top and base:
        outcome.state("ends", "Mean", "not given, since the ends are over 10 % from it", "")


CBR_GROUP = AgsGroup(
    "CBRG",
    usual_headings("CBRG", *listed_headings("CBRG", "COND:PA NMC:X:% 200:0DP:% STAB:2SF:% STYP")),
    ChildGroup("CBRT", _SPECIMENS),
    one_test_if_alike=("SPEC_REF", "SPEC_DPTH"),
)
