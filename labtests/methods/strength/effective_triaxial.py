"""Defines the effective stress triaxial test, whose results come only from other laboratories."""

from labtests.methods.framework.ags_groups import (
    AgsGroup,
    ChildGroup,
    SpecimenGroup,
    density_headings,
    listed_headings,
    usual_headings,
)
from labtests.methods.framework.method import Aspect
from labtests.methods.framework.reported_results import OnlyReported

from .quantities import (
    BULK_DENSITY,
    CELL_PRESSURE,
    COHESION,
    DEVIATOR,
    DRY_DENSITY,
    FRICTION_ANGLE,
    INITIAL_W,
    STRAIN,
    stress,
)
from .reported_stages import ReportedStages

_TEST = listed_headings(
    "TREG", "TYPE:PA COND:PA COH:0DP:kPa PHI:1DP:deg FCR", COH=COHESION, PHI=FRICTION_ANGLE
)
_STAGES = listed_headings(
    "TRET",
    "*TESN SDIA:2DP:mm LEN:2DP:mm IMC:X:% FMC:X:% BDEN:2DP:Mg/m3 DDEN:2DP:Mg/m3 SAT CONS "
    "CONP:0DP:kPa CELL:0DP:kPa PWPI:0DP:kPa STRR:1DP:%/hr STRN:1DP:% DEVF:0DP:kPa PWPF:0DP:kPa "
    "STV:2DP:% MODE:PA REM BACK:0DP:kPa VERT:1DP:% VOLM:1DP:% RATE:1DP:%/hr BVAL:2DP DRN "
    "MEMB:0DP:kPa FILC:0DP:kPa IVR:3DP SATR:0DP:% CVP:0DP:kPa CRP:0DP:kPa MEAN:0DP:kPa "
    "CU:0DP:kPa EP50:2DP:% E50:2DP:MPa",
    IMC=INITIAL_W,
    BDEN=BULK_DENSITY,
    DDEN=DRY_DENSITY,
    CONP=stress("consolidation", "Effective stress after consolidation"),
    CELL=CELL_PRESSURE,
    PWPI=stress("initial_pore_pressure", "Initial pore pressure"),
    STRN=STRAIN,
    DEVF=DEVIATOR,
    PWPF=stress("pore_pressure", "Pore pressure at failure"),
)


class EffectiveTriaxial(OnlyReported):
    key = "effective_triaxial"
    title = "Effective stress triaxial"
    gives = Aspect.EFFECTIVE_STRENGTH
    results = (COHESION, FRICTION_ANGLE)
    headlines = columns = (COHESION.name, FRICTION_ANGLE.name)
    reported_as = ReportedStages
    ags = AgsGroup(
        "TREG",
        usual_headings("TREG", *_TEST),
        ChildGroup("TRET", _STAGES),
        specimen=SpecimenGroup(
            "TRET", "TREG", "effective stress triaxial", density_headings("TRET", "IMC")
        ),
        one_test_if_alike=("TREG_COH", "TREG_PHI"),
    )
