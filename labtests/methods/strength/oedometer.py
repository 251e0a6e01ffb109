"""Defines the oedometer test, which loads a specimen in stages."""

from collections.abc import Sequence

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
from labtests.methods.framework.reported_results import OnlyReported

from .reported_stages import BULK_DENSITY, DRY_DENSITY, INITIAL_W, ReportedStages, stress

INITIAL_VOIDS = Quantity("e_initial", "e_0", "Oedometer's initial void ratio", Dimension.RATIO)
_STRESS = stress("stress", "Vertical stress")
_AT_THE_START = Quantity("e_start", "", "Void ratio at the start", Dimension.RATIO)
_AT_THE_END = Quantity("e_end", "", "Void ratio at the end", Dimension.RATIO)


def _cv(name: str, how: str) -> Quantity:
    return Quantity(name, "", f"cv, by {how}", Dimension.CONSOLIDATION)


_TEST = listed_headings(
    "CONG",
    "TYPE:PA COND:PA SDIA:2DP:mm HIGT:2DP:mm MCI:X:% MCF:X:% BDEN:2DP:Mg/m3 DDEN:2DP:Mg/m3 "
    "PDEN:XN:Mg/m3 SATR:0DP:% SPRS:2SF:kPa SATH:1DP:% IVR:3DP",
    MCI=INITIAL_W,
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
        IVR=_AT_THE_START,
        INCF=_STRESS,
        INCE=_AT_THE_END,
        INMV=Quantity("mv", "", "mv", Dimension.COMPRESSIBILITY),
        CVRT=_cv("cv_root", "root time"),
        CVLG=_cv("cv_log", "log time"),
    ),
    AgsHeading("CONS_INCV", quantity=_cv("cv", "an unstated method"), is_written=False),
)


class ReportedOedometer(ReportedStages):
    def conclude(self, outcome: Outcome, stages: Sequence[Outcome], options: Options) -> None:
        """Draw the void ratio at the end of each stage. The laboratory's mv and cv stay its own."""
        if stages and (start := stages[0].values.get(_AT_THE_START.name)):
            outcome.values.setdefault(INITIAL_VOIDS.name, start)
        # Some laboratories give only the void ratio that each stage starts with.
        following = [each.values.get(_AT_THE_START.name) for each in stages[1:]]
        for stage, next_start in zip(stages, [*following, None], strict=False):
            end = stage.values.get(_AT_THE_END.name) or next_start
            if end and _STRESS.name in stage.values:
                outcome.points.append((stage.values[_STRESS.name].value, end.value))
        traces = [Trace("End of each stage", outcome.points)]
        outcome.graph = Graph(_STRESS, QUANTITIES["e"], traces, is_log_x=True)


class Oedometer(OnlyReported):
    key = "oedometer"
    title = "Oedometer"
    results = (INITIAL_VOIDS,)
    columns = (INITIAL_VOIDS.name,)
    reported_as = ReportedOedometer
    ags = AgsGroup(
        "CONG",
        usual_headings("CONG", *_TEST, later=listed_headings("CONG", "MCIS CORR:YN")),
        ChildGroup("CONS", _STAGES),
        specimen=SpecimenGroup("CONG", "CONG", "oedometer", density_headings("CONG", "MCI")),
        one_test_if_alike=("CONG_MCI", "CONG_MCF", "CONG_BDEN", "CONG_DDEN"),
    )
