"""Lists the standard codes that we write, with the descriptions that AGS 4.1.1 gives them."""

from labtests.models import Borehole, BoreholeKind

NOT_BEGUN, BEGUN, COMPLETED = "AWAITING START", "IN PROGRESS", "COMPLETED"
HOLE_TYPES = {BoreholeKind.BOREHOLE.value: "EH", BoreholeKind.TRIAL_PIT.value: "TP"}

_CONDITIONS = {"REMOULDED": "Remoulded", "UNDISTURBED": "Undisturbed"}

STANDARD_CODES = {
    **dict.fromkeys(("CBRG_COND", "CONG_COND", "SHBG_COND", "TRIG_COND"), _CONDITIONS),
    "CONG_TYPE": {"OEDOMETER": "Oedometer"},
    "SHBG_TYPE": {"LARGE SBOX": "Large Shearbox", "SMALL SBOX": "Small Shearbox"},
    "TRIG_TYPE": {
        "UNC": "Unconfined Compressive test",
        "UU": "Unconsolidated quick undrained (single stage)",
        "UUM": "Unconsolidated quick undrained (multi-stage)",
    },
    "LBST_STAT": {NOT_BEGUN: "Await start", BEGUN: "In progress", COMPLETED: "Completed"},
    "LOCA_TYPE": {
        "CP": "Cable percussion (shell and auger)",
        "DP": "Dynamic probe sampling",
        "EH": "Exploratory Hole",
        "HA": "Hand Auger",
        "IP": "Inspection pit",
        "RC": "Rotary cored",
        "RO": "Rotary open hole",
        "TP": "Trial pit/trench",
        "WLS": "Dynamic (windowless) sampler",
        "WS": "Window Sampler",
    },
    "SAMP_TYPE": {
        "AMAL": "Amalgamated sample",
        "B": "Bulk disturbed sample",
        "BLK": "Block sample",
        "C": "Core sample",
        "CBR": "CBR mould sample",
        "D": "Small disturbed sample",
        "ES": "Soil sample for environmental testing",
        "EW": "Water sample for environmental testing",
        "G": "Gas sample",
        "L": "Liner sample (dynamic)",
        "LB": "Large bulk disturbed sample (for earthworks testing)",
        "M": "Mazier type sample",
        "MOS": "Mostap sample",
        "P": "Piston sample",
        "SPTLS": "Standard penetration test liner sample",
        "TW": "Thin walled push in sample",
        "U": "Undisturbed sample - open drive",
        "UT": "Thin wall open drive tube sampler",
        "W": "Water sample",
    },
}


def kind_of_hole(hole_type: str) -> str:
    """Return whether a LOCA_TYPE code is a trial pit's or a borehole's, as a `BoreholeKind`."""
    is_pit = hole_type.strip().upper().endswith(("TP", "IP"))
    return BoreholeKind.TRIAL_PIT if is_pit else BoreholeKind.BOREHOLE


def hole_type(hole: Borehole) -> str:
    """Return the LOCA_TYPE code to export.

    That is the client's own code, unless someone has since changed the kind of hole.
    """
    sent: str | None = hole.as_sent.get("LOCA_TYPE")
    return sent if sent is not None and kind_of_hole(sent) == hole.kind else HOLE_TYPES[hole.kind]
