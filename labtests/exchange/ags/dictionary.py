"""The headings that we read and write, in the order of the AGS 4.1.1 dictionary."""

from typing import NamedTuple


class Heading(NamedTuple):
    name: str
    type: str = "X"
    unit: str = ""


def _headings(text: str) -> tuple[Heading, ...]:
    return tuple(Heading(*each.split(":")) for each in text.split())


_SAMPLE = "LOCA_ID:ID SAMP_TOP:2DP:m SAMP_REF SAMP_TYPE:PA SAMP_ID:ID"
_SPECIMEN = f"{_SAMPLE} SPEC_REF SPEC_DPTH:2DP:m"
SAMPLE_KEY = tuple(heading.name for heading in _headings(_SAMPLE))
SPECIMEN_KEY = tuple(heading.name for heading in _headings(_SPECIMEN))


def _test(group: str, results: str) -> str:
    remarks = " ".join(f"{group}_{each}" for each in ("REM", "METH", "LAB", "CRED"))
    return f"{_SPECIMEN} SPEC_DESC SPEC_PREP {results} {remarks}"


_FRACTIONS = " ".join(
    f"GRAG_{each}:1DP:%" for each in ("VCRE", "GRAV", "SAND", "SILT", "CLAY", "FINE")
)
GROUPS = {
    name: _headings(text)
    for name, text in {
        "PROJ": "PROJ_ID:ID PROJ_NAME PROJ_LOC PROJ_CLNT",
        "TRAN": "TRAN_ISNO TRAN_DATE:DT:yyyy-mm-dd TRAN_PROD TRAN_STAT TRAN_AGS TRAN_RECV "
        "TRAN_DLIM TRAN_RCON",
        "ABBR": "ABBR_HDNG ABBR_CODE ABBR_DESC",
        "UNIT": "UNIT_UNIT UNIT_DESC",
        "TYPE": "TYPE_TYPE TYPE_DESC",
        "LOCA": "LOCA_ID:ID LOCA_TYPE:PA LOCA_NATE:2DP:m LOCA_NATN:2DP:m LOCA_GL:2DP:m",
        "GEOL": "LOCA_ID:ID GEOL_TOP:2DP:m GEOL_BASE:2DP:m GEOL_DESC GEOL_GEOL:PA",
        "SAMP": f"{_SAMPLE} SAMP_BASE:2DP:m SAMP_DTIM:DT:yyyy-mm-dd SAMP_DESC SAMP_COND",
        "LBSG": "LBSG_REF",
        "LBST": f"{_SAMPLE} LBSG_REF LBST_TEST LBST_STAT:PA",
        "LNMC": _test("LNMC", "LNMC_MC:X:%"),
        "LDEN": _test("LDEN", "LDEN_MC:X:% LDEN_BDEN:2DP:Mg/m3 LDEN_DDEN:2DP:Mg/m3"),
        "LPDN": _test("LPDN", "LPDN_PDEN:XN:Mg/m3"),
        "GRAG": _test("GRAG", _FRACTIONS),
        "GRAT": f"{_SPECIMEN} GRAT_SIZE:3SF:mm GRAT_PERP:0DP:%",
        "LLPL": _test("LLPL", "LLPL_LL:0DP:% LLPL_PL:XN:% LLPL_PI:0DP LLPL_425:0DP:%"),
    }.items()
}

# Each group of results: our method, and the cell that each of its headings fills.
RESULTS = {
    "LNMC": ("water_content", {"LNMC_MC": "w"}),
    "LDEN": ("density", {"LDEN_MC": "w", "LDEN_BDEN": "rho", "LDEN_DDEN": "rho_d"}),
    "LPDN": ("particle_density", {"LPDN_PDEN": "rho_s"}),
    "GRAG": (
        "sieving",
        {"GRAG_VCRE": "cobbles", "GRAG_GRAV": "gravel", "GRAG_SAND": "sand"}
        | {"GRAG_SILT": "silt", "GRAG_CLAY": "clay", "GRAG_FINE": "fines"},
    ),
    "LLPL": ("liquid_limit", {"LLPL_LL": "LL", "LLPL_PL": "PL", "LLPL_PI": "PI"}),
}
