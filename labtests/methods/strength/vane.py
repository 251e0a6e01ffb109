"""Defines the laboratory vane test, whose results come only from other laboratories."""

from labtests.methods.framework.ags_groups import AgsGroup, listed_headings, usual_headings
from labtests.methods.framework.reported_results import OnlyReported

from .quantities import percentage, stress
from .reported_stages import ReportedStages

VANE_STRENGTH = stress("su_vane", "Vane shear strength", "c_u,v")
REMOULDED_STRENGTH = stress("su_remoulded", "Remoulded vane strength", "c_u,r")

_TEST = listed_headings(
    "LVAN",
    "VNPK:XN:kPa VNRM:XN:kPa MC:X:% SIZE:1DP:mm VLEN:1DP:mm",
    VNPK=VANE_STRENGTH,
    VNRM=REMOULDED_STRENGTH,
    MC=percentage("local_w", "Water content at the vane"),
)


class ReportedVane(ReportedStages):
    noun = "Result"


class Vane(OnlyReported):
    key = "vane"
    title = "Laboratory vane"
    results = (VANE_STRENGTH, REMOULDED_STRENGTH)
    headlines = columns = (VANE_STRENGTH.name,)
    reported_as = ReportedVane
    ags = AgsGroup("LVAN", usual_headings("LVAN", *_TEST, later=listed_headings("LVAN", "TYPE:PA")))
