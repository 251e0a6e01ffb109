"""Defines the undrained triaxial test's results and AGS4 groups, and how imported ones are read."""

from collections.abc import Sequence

from labtests.methods.framework.ags_groups import (
    AgsGroup,
    ChildGroup,
    SpecimenGroup,
    density_headings,
    listed_headings,
    usual_headings,
)
from labtests.methods.framework.method import Options, Outcome

from .quantities import (
    BULK_DENSITY,
    CELL_PRESSURE,
    DEVIATOR,
    DIAMETER,
    DRY_DENSITY,
    FINAL_W,
    HEIGHT,
    INITIAL_W,
    STRAIN,
    stress,
)
from .reported_stages import ReportedStages

UNDRAINED_STRENGTH = stress("su", "Undrained shear strength", "c_u")
UNCONFINED_STRENGTH = stress("qu", "Unconfined compressive strength", "q_u")

_STAGES = listed_headings(
    "TRIT",
    "*TESN SDIA:2DP:mm SLEN:2DP:mm IMC:X:% FMC:X:% CELL:0DP:kPa DEVF:0DP:kPa BDEN:2DP:Mg/m3 "
    "DDEN:2DP:Mg/m3 STRN:2SF:% CU:0DP:kPa MODE:PA REM FZWC:X:% RATE:2SF:%/min",
    SDIA=DIAMETER,
    SLEN=HEIGHT,
    IMC=INITIAL_W,
    FMC=FINAL_W,
    CELL=CELL_PRESSURE,
    DEVF=DEVIATOR,
    BDEN=BULK_DENSITY,
    DDEN=DRY_DENSITY,
    STRN=STRAIN,
    CU=UNDRAINED_STRENGTH,
)


class ReportedTriaxial(ReportedStages):
    def conclude(self, outcome: Outcome, stages: Sequence[Outcome], options: Options) -> None:
        """Add the strength of the first stage. Laboratories do not agree on one for several."""
        names = {UNDRAINED_STRENGTH.name, DEVIATOR.name}
        failed = [each.values for each in stages if names & each.values.keys()]
        if not failed:
            return
        first = failed[0]
        strength = first.get(UNDRAINED_STRENGTH.name) or first[DEVIATOR.name] / 2
        outcome.values[UNDRAINED_STRENGTH.name] = strength
        if options["type"].upper().startswith("UNC"):
            outcome.values[UNCONFINED_STRENGTH.name] = first.get(DEVIATOR.name) or strength * 2
        if len(failed) > 1:
            outcome.state("stage", "Strength", f"that of the first of {len(failed)} stages", "1")


TRIAXIAL_GROUP = AgsGroup(
    "TRIG",
    usual_headings("TRIG", *listed_headings("TRIG", "TYPE:PA COND:PA")),
    ChildGroup("TRIT", _STAGES),
    specimen=SpecimenGroup("TRIT", "TRIG", "triaxial", density_headings("TRIT", "IMC")),
    one_test_if_alike=("SPEC_REF", "SPEC_DPTH"),
)
