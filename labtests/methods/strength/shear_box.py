"""Defines the shear box test, which gives c′ and φ′ from several specimens."""

import math
from collections.abc import Iterator, Sequence

from labtests.mechanics.quantities import Quantity
from labtests.methods.framework.ags_groups import (
    AgsGroup,
    ChildGroup,
    listed_headings,
    usual_headings,
)
from labtests.methods.framework.graphs import Graph, Trace
from labtests.methods.framework.method import Aspect, Options, Outcome
from labtests.methods.framework.reported_results import OnlyReported

from .reported_stages import (
    BULK_DENSITY,
    COHESION,
    DRY_DENSITY,
    FRICTION_ANGLE,
    INITIAL_W,
    ReportedStages,
    angle,
    stress,
)

RESIDUAL_COHESION = stress("c_residual", "Residual cohesion", "c′_r")
RESIDUAL_ANGLE = angle("phi_residual", "Residual friction angle", "φ′_r")
_NORMAL, _SHEAR = stress("normal_stress", "Normal stress"), stress("shear_stress", "Shear stress")
_PEAK, _RESIDUAL = stress("peak", "Peak shear stress"), stress("residual", "Residual shear stress")
# Each has a name, the stress of each specimen, and the envelope's intercept and angle.
_ENVELOPES = (
    ("Peak", _PEAK, COHESION, FRICTION_ANGLE),
    ("Residual", _RESIDUAL, RESIDUAL_COHESION, RESIDUAL_ANGLE),
)

_TEST = listed_headings(
    "SHBG",
    "TYPE:PA COND:PA CONS PCOH:2SF:kPa PHI:1DP:deg RCOH:2SF:kPa RPHI:1DP:deg ENCA",
    PCOH=COHESION,
    PHI=FRICTION_ANGLE,
    RCOH=RESIDUAL_COHESION,
    RPHI=RESIDUAL_ANGLE,
)
_SPECIMENS = listed_headings(
    "SHBT",
    "*TESN BDEN:2DP:Mg/m3 DDEN:2DP:Mg/m3 NORM:0DP:kPa DISP:2SF:mm/min DISR:2SF:mm/min REVS:0DP "
    "PEAK:1DP:kPa RES:1DP:kPa PDIS:2DP:mm RDIS:2DP:mm PDIN:2DP:mm RDIN:2DP:mm PDEN:XN:Mg/m3 "
    "IVR:3DP MCI:X:% MCF:X:% DIA1:2DP:mm DIA2:2DP:mm HGT:2DP:mm CRIT REM PVST:0DP:kPa RVST:0DP:kPa",
    BDEN=BULK_DENSITY,
    DDEN=DRY_DENSITY,
    NORM=_NORMAL,
    PEAK=_PEAK,
    RES=_RESIDUAL,
    MCI=INITIAL_W,
)


class ReportedShearBox(ReportedStages):
    noun = "Specimen"

    def conclude(self, outcome: Outcome, stages: Sequence[Outcome], options: Options) -> None:
        """Draw the specimens' stresses, with the envelopes as the laboratory gave them."""
        traces = [
            trace
            for colour, each in enumerate(_ENVELOPES)
            for trace in _envelope(outcome, stages, colour, *each)
        ]
        outcome.graph = Graph(_NORMAL, _SHEAR, traces, is_from_zero=True)


def _envelope(
    outcome: Outcome,
    specimens: Sequence[Outcome],
    colour: int,
    title: str,
    shear: Quantity,
    cohesion: Quantity,
    friction: Quantity,
) -> Iterator[Trace]:
    sheared = (
        each.values for each in specimens if {_NORMAL.name, shear.name} <= each.values.keys()
    )
    points = [(each[_NORMAL.name].value, each[shear.name].value) for each in sheared]
    yield Trace(f"{title} stress", points, has_line=False, colour=colour)
    if points and {cohesion.name, friction.name} <= outcome.values.keys():
        intercept, degrees = (float(outcome.values[q.name].value) for q in (cohesion, friction))
        end = float(max(points)[0])
        line = [(0.0, intercept), (end, intercept + end * math.tan(math.radians(degrees)))]
        if degrees < 80:  # a steeper line is a slip, and would flatten the points
            yield Trace(f"{title} envelope", line, has_symbols=False, colour=colour)


class ShearBox(OnlyReported):
    key = "shear_box"
    title = "Shear box"
    gives = Aspect.EFFECTIVE_STRENGTH
    results = (COHESION, FRICTION_ANGLE, RESIDUAL_COHESION, RESIDUAL_ANGLE)
    headlines = (COHESION.name, FRICTION_ANGLE.name)
    columns = (*headlines, RESIDUAL_COHESION.name, RESIDUAL_ANGLE.name)
    reported_as = ReportedShearBox
    ags = AgsGroup(
        "SHBG",
        usual_headings("SHBG", *_TEST),
        ChildGroup("SHBT", _SPECIMENS),
        one_test_if_alike=("SHBG_PCOH", "SHBG_PHI", "SHBG_RCOH", "SHBG_RPHI"),
    )
