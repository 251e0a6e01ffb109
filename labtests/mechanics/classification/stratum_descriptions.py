"""Finds the main soil and the formation in a logger's description of a stratum."""

import re
from string import capwords

_SURFACE = ("MADE GROUND", "TOPSOIL", "CONCRETE", "BITUMINOUS", "TARMAC", "ASPHALT", "FILL")
_SOILS = ("CLAY", "SILT", "SAND", "GRAVEL", "COBBLES", "BOULDERS", "PEAT")
_ROCKS = (
    *("CHALK", "LIMESTONE", "MUDSTONE", "CLAYSTONE", "SHALE", "SILTSTONE", "SANDSTONE"),
    *("CONGLOMERATE", "COAL", "BASALT", "GRANITE"),
)
_NAME = "|".join(sorted((*_SOILS, *_ROCKS), key=len, reverse=True))
_MIXTURE = rf"({_NAME})(?: ?(?:and|AND|&|/) ?({_NAME}))?"

# These legend codes are from the AGS abbreviations list. Any other is read by its first digit.
_CODES = {"101": "TOPSOIL", "103": "BITUMINOUS", "104": "CONCRETE", "430": "SAND and GRAVEL"}
_CODES |= {"730": "BOULDERS", "801": "MUDSTONE", "802": "SILTSTONE", "803": "SANDSTONE"}
_CODES |= {"804": "LIMESTONE", "805": "CHALK", "806": "COAL"}
_HUNDREDS = {"1": "MADE GROUND", "2": "CLAY", "3": "SILT", "4": "SAND", "5": "GRAVEL"}
_HUNDREDS |= {"6": "PEAT", "7": "COBBLES", "8": "ROCK"}


def principal_soil(description: str, legend: str = "") -> str:
    """Return the main soil, such as `CLAY`, `SAND and GRAVEL` or `MADE GROUND`, or else "".

    Loggers write the main soil in capitals, so those are tried first. The legend code is tried
    next, and then the description's first clause.
    """
    for name in _SURFACE:
        if re.search(rf"^\W*(?i:{name})\b|\b{name}\b", description):
            return "MADE GROUND" if name == "FILL" else name
    # "PEATwith" counts, since a space is often lost; "SANDY", in a log all in capitals, does not.
    if found := re.search(rf"(?<![A-Z]){_MIXTURE}(?![A-Z])", description):
        return _mixture(found)
    if re.fullmatch("[0-9]{3}", legend) and (
        name := _CODES.get(legend) or _HUNDREDS.get(legend[0], "")
    ):
        return name
    clause = re.split(r"(?i)[.;(]|\bwith\b", description)[0]
    found = re.search(rf"\b{_MIXTURE}\b", clause, re.IGNORECASE)
    return _mixture(found) if found else ""


def _mixture(found: re.Match[str]) -> str:
    return " and ".join(dict.fromkeys(each.upper() for each in found.groups() if each))


def formation_in(description: str) -> str:
    """Return the name in brackets at the end of a description, such as `[Alluvium]`, or else ""."""
    found = re.search(r"[\[(]\s*([^\W\d_][^\d\[\]()]{2,40}?)\s*[\])][\s.]*$", description)
    return capwords(found[1]) if found else ""
