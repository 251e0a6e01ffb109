"""Lists the headings that we read and write, in the order of the AGS 4.1.1 dictionary."""

from collections import defaultdict

from labtests.methods import METHODS
from labtests.methods.framework.ags_groups import AgsGroup, AgsHeading, listed_headings
from labtests.methods.framework.method import Method

from .codes import STANDARD_CODES

_SAMPLE = "*LOCA_ID:ID *SAMP_TOP:2DP:m *SAMP_REF *SAMP_TYPE:PA *SAMP_ID:ID"
_SPECIMEN = listed_headings("SAMP", f"{_SAMPLE} *SPEC_REF *SPEC_DPTH:2DP:m")
SAMPLE_KEY = tuple(heading.name for heading in listed_headings("SAMP", _SAMPLE))
SPECIMEN_KEY = tuple(heading.name for heading in _SPECIMEN)

_OF_THE_SITE = {
    name: listed_headings(name, text)
    for name, text in {
        "PROJ": "PROJ_ID:ID PROJ_NAME PROJ_LOC PROJ_CLNT",
        "TRAN": "TRAN_ISNO TRAN_DATE:DT:yyyy-mm-dd TRAN_PROD TRAN_STAT TRAN_DESC TRAN_AGS "
        "TRAN_RECV TRAN_DLIM TRAN_RCON",
        "ABBR": "ABBR_HDNG ABBR_CODE ABBR_DESC",
        "UNIT": "UNIT_UNIT UNIT_DESC",
        "TYPE": "TYPE_TYPE TYPE_DESC",
        "LOCA": "*LOCA_ID:ID LOCA_TYPE:PA LOCA_NATE:2DP:m LOCA_NATN:2DP:m LOCA_GL:2DP:m "
        "LOCA_REM LOCA_FDEP:2DP:m LOCA_STAR:DT:yyyy-mm-dd LOCA_ENDD:DT:yyyy-mm-dd",
        "GEOL": "*LOCA_ID:ID *GEOL_TOP:2DP:m *GEOL_BASE:2DP:m GEOL_DESC GEOL_LEG:PA GEOL_GEOL:PA",
        "SAMP": f"{_SAMPLE} SAMP_BASE:2DP:m SAMP_DTIM:DT:yyyy-mm-dd SAMP_DESC SAMP_COND",
        "LBSG": "*LBSG_REF",
        "LBST": f"{_SAMPLE} *LBSG_REF *LBST_TEST LBST_STAT:PA",
    }.items()
}


def result_groups() -> dict[AgsGroup, list[Method]]:
    """Return each group of results, with the methods that share it."""
    groups: dict[AgsGroup, list[Method]] = {}
    for method in METHODS.values():
        if method.ags:
            groups.setdefault(method.ags, []).append(method)
    return groups


def all_groups() -> dict[str, tuple[AgsHeading, ...]]:
    """Return the headings of every group, by the group's name."""
    groups = dict(_OF_THE_SITE)
    for group in result_groups():
        groups[group.name] = (_SPECIMEN[:1] if group.is_in_situ else _SPECIMEN) + group.headings
        if group.child:
            written = (each for each in group.child.headings if each.is_written)
            groups[group.child.name] = (*_SPECIMEN, *written)
    return groups


def coded_headings() -> set[str]:
    """Return the headings whose values are codes, which the ABBR group explains."""
    return {each.name for some in all_groups().values() for each in some if each.type == "PA"}


def standard_codes() -> dict[str, dict[str, str]]:
    """Return the description of each of our own codes, by heading and then by code."""
    codes = defaultdict(dict, {name: dict(some) for name, some in STANDARD_CODES.items()})
    for group in result_groups():
        for heading in (*group.headings, *(group.child.headings if group.child else ())):
            codes[heading.name] |= heading.codes
    return codes
