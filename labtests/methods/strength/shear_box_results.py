"""Defines the shear box test's results and AGS4 groups, and how imported ones are read."""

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
from labtests.methods.framework.method import Options, Outcome

from .quantities import (
    BULK_DENSITY,
    COHESION,
    DRY_DENSITY,
    FINAL_W,
    FRICTION_ANGLE,
    HEIGHT,
    INITIAL_W,
    angle,
    length,
    stress,
)
from .reported_stages import ReportedStages

RESIDUAL_COHESION = stress("c_residual", "Residual cohesion", "c′_r")
RESIDUAL_ANGLE = angle("phi_residual", "Residual friction angle", "φ′_r")
NORMAL, SHEAR = stress("normal_stress", "Normal stress"), stress("shear_stress", "Shear stress")
PEAK, RESIDUAL = stress("peak", "Peak shear stress"), stress("residual", "Residual shear stress")
PEAK_TRAVEL = length("peak_travel", "Travel at the peak")
RESIDUAL_TRAVEL = length("residual_travel", "Travel at the residual")
# Each has a name, the stress of each specimen, and the envelope's intercept and angle.
_ENVELOPES = (
    ("Peak", PEAK, COHESION, FRICTION_ANGLE),
    ("Residual", RESIDUAL, RESIDUAL_COHESION, RESIDUAL_ANGLE),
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
    NORM=NORMAL,
    PEAK=PEAK,
    RES=RESIDUAL,
    PDIS=PEAK_TRAVEL,
    RDIS=RESIDUAL_TRAVEL,
    MCI=INITIAL_W,
    MCF=FINAL_W,
    HGT=HEIGHT,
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
        outcome.graphs = [Graph("Failure envelopes", NORMAL, SHEAR, traces, is_from_zero=True)]


def _envelope(
    outcome: Outcome,
    specimens: Sequence[Outcome],
    colour: int,
    title: str,
    shear: Quantity,
    cohesion: Quantity,
    friction: Quantity,
) -> Iterator[Trace]:
    sheared = (each.values for each in specimens if {NORMAL.name, shear.name} <= each.values.keys())
    points = [(each[NORMAL.name].value, each[shear.name].value) for each in sheared]
    yield Trace(f"{title} stress", points, has_line=False, colour=colour)
    if points and {cohesion.name, friction.name} <= outcome.values.keys():
        intercept, degrees = (float(outcome.values[q.name].value) for q in (cohesion, friction))
        end = float(max(points)[0])
        line = [(0.0, intercept), (end, intercept + end * math.tan(math.radians(degrees)))]
        if degrees < 80:  # a steeper line is a slip, and would flatten the points
            yield Trace(f"{title} envelope", line, has_symbols=False, colour=colour)


SHEAR_BOX_GROUP = AgsGroup(
    "SHBG",
    usual_headings("SHBG", *_TEST),
    ChildGroup("SHBT", _SPECIMENS),
    one_test_if_alike=("SHBG_PCOH", "SHBG_PHI", "SHBG_RCOH", "SHBG_RPHI"),
)
