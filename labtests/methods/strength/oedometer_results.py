"""Defines the oedometer test's results and AGS4 groups, and how imported ones are read."""

from collections.abc import Sequence

from labtests.mechanics.formulas.strength.curves import Scale
from labtests.mechanics.measurement.units import Dimension
from labtests.mechanics.quantities import QUANTITIES, Quantity
from labtests.methods.framework.ags_groups import (
    AgsGroup,
    AgsHeading,
    ChildGroup,
    SpecimenGroup,
    density_headings,
    listed_headings,
    usual_headings,
)
from labtests.methods.framework.graphs import Graph, Trace
from labtests.methods.framework.method import Options, Outcome

from .quantities import (
    BULK_DENSITY,
    DIAMETER,
    DRY_DENSITY,
    FINAL_W,
    HEIGHT,
    INITIAL_SATURATION,
    INITIAL_VOIDS,
    INITIAL_W,
    stress,
)
from .reported_stages import ReportedStages

STRESS = stress("stress", "Vertical stress")
AT_THE_START = Quantity("e_start", "", "Void ratio at the start", Dimension.RATIO)
AT_THE_END = Quantity("e_end", "", "Void ratio at the end", Dimension.RATIO)


def _cv(name: str, how: str) -> Quantity:
    return Quantity(name, "", f"cv, by {how}", Dimension.CONSOLIDATION, figures=2)


MV = Quantity("mv", "", "mv", Dimension.COMPRESSIBILITY, figures=2)
CV_ROOT, CV_LOG = _cv("cv_root", "root time"), _cv("cv_log", "log time")
COMPRESSION_INDEX = Quantity("compression_index", "", "Compression index", Dimension.RATIO)
SWELLING_INDEX = Quantity("swelling_index", "", "Swelling index", Dimension.RATIO)
PRECONSOLIDATION = stress("sigma_p", "Preconsolidation pressure", "σ′_p")

_TEST = listed_headings(
    "CONG",
    "TYPE:PA COND:PA SDIA:2DP:mm HIGT:2DP:mm MCI:X:% MCF:X:% BDEN:2DP:Mg/m3 DDEN:2DP:Mg/m3 "
    "PDEN:XN:Mg/m3 SATR:0DP:% SPRS:2SF:kPa SATH:1DP:% IVR:3DP",
    SDIA=DIAMETER,
    HIGT=HEIGHT,
    MCI=INITIAL_W,
    MCF=FINAL_W,
    SATR=INITIAL_SATURATION,
    BDEN=BULK_DENSITY,
    DDEN=DRY_DENSITY,
    SPRS=stress("swelling_pressure", "Swelling pressure"),
    IVR=INITIAL_VOIDS,
)
_STAGES = (
    *listed_headings(
        "CONS",
        "*INCN IVR:3DP INCF:0DP:kPa INCE:3DP INMV:2SF:m2/MN INSC:2SF CVRT:2SF:m2/yr "
        "CVLG:2SF:m2/yr TEMP:1DP:DegC REM",
        IVR=AT_THE_START,
        INCF=STRESS,
        INCE=AT_THE_END,
        INMV=MV,
        CVRT=CV_ROOT,
        CVLG=CV_LOG,
    ),
    AgsHeading("CONS_INCV", quantity=_cv("cv", "an unstated method"), is_written=False),
)


class ReportedOedometer(ReportedStages):
    def conclude(self, outcome: Outcome, stages: Sequence[Outcome], options: Options) -> None:
        """Draw the void ratio at the end of each stage. The laboratory's mv and cv stay its own."""
        if stages and (start := stages[0].values.get(AT_THE_START.name)):
            outcome.values.setdefault(INITIAL_VOIDS.name, start)
        # Some laboratories give only the void ratio that each stage starts with.
        following = [each.values.get(AT_THE_START.name) for each in stages[1:]]
        for stage, next_start in zip(stages, [*following, None], strict=False):
            end = stage.values.get(AT_THE_END.name) or next_start
            if end and STRESS.name in stage.values:
                outcome.points.append((stage.values[STRESS.name].value, end.value))
        traces = [Trace("End of each stage", outcome.points)]
        outcome.graphs = [
            Graph("Void ratio against stress", STRESS, QUANTITIES["e"], traces, Scale.LOG)
        ]


OEDOMETER_GROUP = AgsGroup(
    "CONG",
    usual_headings("CONG", *_TEST, later=listed_headings("CONG", "MCIS CORR:YN")),
    ChildGroup("CONS", _STAGES),
    specimen=SpecimenGroup("CONG", "CONG", "oedometer", density_headings("CONG", "MCI")),
    one_test_if_alike=("CONG_MCI", "CONG_MCF", "CONG_BDEN", "CONG_DDEN"),
)
