"""Classifies a soil by the Unified Soil Classification System (ASTM D2487).

Every comparison is exact, so a value on a boundary falls on the side that the standard says.
"""

from dataclasses import dataclass
from fractions import Fraction

from labtests.mechanics.measurement.numbers import Number, measurement, percentages, trimmed

from .classes import SoilClass
from .plasticity import NON_PLASTIC, a_line, is_organic, plots_as

SYSTEM = "USCS (ASTM D2487)"
SIEVING = "sieving"  # the test that a class is waiting for when there is no grading
PEAT = SoilClass(SYSTEM, (("PT", "peat"),), "The sample is marked as peat.")
ORGANIC_BY_DRYING = "Oven drying lowers LL to less than 75 % of its undried value."

_BOUNDARIES = ("1", "3", "4", "5", "6", "7", "12", "50")
_FINE_NAMES = {
    "CL": "lean clay",
    "CL-ML": "silty clay",
    "ML": "silt",
    "CH": "fat clay",
    "MH": "elastic silt",
}


@dataclass(frozen=True)
class _Fines:
    zone: str
    organic: bool


def uscs(
    *,
    gravel: Number | None = None,
    sand: Number | None = None,
    fines: Number | None = None,
    ll: Number | str | None = None,
    pl: Number | str | None = None,
    cu: Number | None = None,
    cc: Number | None = None,
    ll_dried: Number | None = None,
    peat: bool = False,
    looks_organic: bool = False,
    cobbles: bool = False,
) -> SoilClass:
    """Return the USCS class, from percentages of the soil under 75 mm.

    `cobbles` says that the soil also has particles over 75 mm. If data are lacking, the class's
    `symbol` lists the candidates, and its `needs` names the test that would decide.
    """
    if _is_non_plastic(ll):
        ll, pl = None, NON_PLASTIC
    if gravel is None and sand is None and fines is None:
        return PEAT if peat else _without_a_grading(ll, pl, ll_dried, looks_organic)
    if gravel is None or sand is None or fines is None:
        raise ValueError("Give the percentages of gravel, sand and fines together.")
    g, s, f = percentages(gravel=gravel, sand=sand, fines=fines)
    if peat:
        return PEAT
    reasons, needs = [_composition(g, s, f)], list[str]()
    gradings = _gradings(g > s, cu, cc, reasons, needs) if f <= 12 else [""]
    kinds = [_Fines("", False)]
    if f >= 5:
        zones = fines_zones(ll, pl, reasons, needs)
        organic = _organic(ll, ll_dried, looks_organic, reasons, needs) if f > 12 else [False]
        kinds = [_Fines(zone, each) for each in organic for zone in zones]
    found = (
        _fine(kind, g, s, f) if f >= 50 else _coarse(grading, kind, g, s, f)
        for kind in kinds
        for grading in gradings
    )
    named = ((symbol, _with_cobbles(name) if cobbles else name) for symbol, name in found)
    return SoilClass.among(SYSTEM, named, reasons, needs)


def _composition(gravel: Fraction, sand: Fraction, fines: Fraction) -> str:
    """Return a sentence that gives the fines and, for a coarse soil, its larger fraction."""
    if fines >= 50:
        return f"The soil has {_short(fines)} % fines."
    if gravel > sand:
        return f"The soil has {_short(fines)} % fines, and more gravel than sand."
    if gravel < sand:
        return f"The soil has {_short(fines)} % fines, and more sand than gravel."
    return f"The soil has {_short(fines)} % fines, and as much sand as gravel."


def _is_non_plastic(limit: Number | str | None) -> bool:
    return isinstance(limit, str) and limit.strip().upper() == NON_PLASTIC


def _without_a_grading(
    ll: Number | str | None, pl: Number | str | None, dried: Number | None, looks_organic: bool
) -> SoilClass:
    """Return a class whose candidates are every symbol that some grading could give the soil."""
    gradings = (
        (0, 0, 100),
        (0, 70, 30),
        (70, 0, 30),
        (0, 92, 8),
        (92, 0, 8),
        (0, 100, 0),
        (100, 0, 0),
    )
    classes = [
        uscs(gravel=g, sand=s, fines=f, ll=ll, pl=pl, ll_dried=dried, looks_organic=looks_organic)
        for g, s, f in gradings
    ]
    found = ((symbol, "") for each in classes for symbol, _ in each.candidates)
    needs = [SIEVING, *filter(None, [classes[0].needs])]
    return SoilClass.among(SYSTEM, found, ["The soil has no grading."], needs)


def _with_cobbles(name: str) -> str:
    if " with " not in name:
        return f"{name} with cobbles"
    return f"{name.replace(' and ', ', ')} and cobbles"


def fines_zones(
    ll: Number | str | None, pl: Number | str | None, reasons: list[str], needs: list[str]
) -> list[str]:
    """Return the zones of the plasticity chart in which the fines may lie.

    It also appends a sentence to `reasons`, or the missing test to `needs`.
    """
    liquid = None if ll is None else measurement("ll", ll)
    is_np = _is_non_plastic(pl)
    plastic = None if pl is None or is_np else measurement("pl", pl)
    if is_np or (liquid is not None and plastic is not None and plastic >= liquid):
        reasons.append("The fines are non-plastic.")
        return ["MH" if liquid and liquid >= 50 else "ML"]
    if liquid is None:
        needs.append("the liquid limit" if plastic is not None else "the liquid and plastic limits")
        return list(_FINE_NAMES)
    if plastic is None:
        needs.append("the plastic limit")
        return ["CH", "MH"] if liquid >= 50 else ["CL", "CL-ML", "ML"]
    pi = liquid - plastic
    side = "above" if pi > a_line(liquid) else "below"
    if pi == a_line(liquid):
        side = "on"
    reasons.append(
        f"With LL {_short(liquid)} and PI {_short(pi)}, the soil plots {side} the A-line."
    )
    return [plots_as(liquid, pi)]


def _short(number: Fraction) -> str:
    """Return the number to three figures, or to more if three would round it onto a boundary."""
    text = trimmed(number, 3)
    return trimmed(number, 6) if text in _BOUNDARIES else text


def _organic(
    ll: Number | str | None,
    dried: Number | None,
    suspected: bool,
    reasons: list[str],
    needs: list[str],
) -> list[bool]:
    """Return whether the soil is organic (both, if unsure), and add to `reasons` or `needs`."""
    if ll is not None and dried is not None:
        organic = is_organic(measurement("ll", ll), measurement("ll_dried", dried))
        reasons += [ORGANIC_BY_DRYING] if organic else []
        return [organic]
    if suspected:
        needs.append("the liquid limit after oven drying")
    return [False, True] if suspected else [False]


def _gradings(
    is_gravel: bool, cu: Number | None, cc: Number | None, reasons: list[str], needs: list[str]
) -> list[str]:
    """Return the possible gradings, W (well) or P (poorly graded), and add to `reasons` and
    `needs`.
    """
    tests = []
    if cu is not None:
        tests.append((uniformity := measurement("cu", cu)) >= (4 if is_gravel else 6))
        reasons.append(f"Cu is {_short(uniformity)}.")
    if cc is not None:
        tests.append(1 <= (curvature := measurement("cc", cc)) <= 3)
        reasons.append(f"Cc is {_short(curvature)}.")
    if all(tests) and len(tests) < 2:
        needs.append("sedimentation, for Cu and Cc")
        return ["W", "P"]
    return ["W" if all(tests) else "P"]


def _fine(fines: _Fines, g: Fraction, s: Fraction, f: Fraction) -> tuple[str, str]:
    """Return the symbol and name of a fine-grained soil, given its gravel, sand and fines."""
    symbol, name = fines.zone, _FINE_NAMES[fines.zone]
    if fines.organic:
        symbol = "OH" if fines.zone.endswith("H") else "OL"
        name = "organic clay" if fines.zone.startswith("C") else "organic silt"
    main, adjective, other, other_share = (
        ("sand", "sandy", "gravel", g) if s >= g else ("gravel", "gravelly", "sand", s)
    )
    if 100 - f >= 30:
        return symbol, f"{adjective} {name}" + (f" with {other}" if other_share >= 15 else "")
    return symbol, name + (f" with {main}" if 100 - f >= 15 else "")


def _coarse(grading: str, fines: _Fines, g: Fraction, s: Fraction, f: Fraction) -> tuple[str, str]:
    """Return the symbol and name of a coarse-grained soil, given its gravel, sand and fines."""
    letter, main, other, other_share = (
        ("G", "gravel", "sand", s) if g > s else ("S", "sand", "gravel", g)
    )
    second = "C" if fines.zone.startswith("C") else "M"
    extras = ["organic fines"] if fines.organic else []
    if f <= 12:
        symbol, name = (
            letter + grading,
            f"{'well-graded' if grading == 'W' else 'poorly graded'} {main}",
        )
        if f >= 5:
            symbol += f"-{letter}{second}"
            extras.append(
                {"CL-ML": "silty clay"}.get(fines.zone, "clay" if second == "C" else "silt")
            )
    elif fines.zone == "CL-ML":
        symbol, name = f"{letter}C-{letter}M", f"silty, clayey {main}"
    else:
        symbol, name = letter + second, f"{'clayey' if second == 'C' else 'silty'} {main}"
    extras += [other] if other_share >= 15 else []
    return symbol, name + (f" with {' and '.join(extras)}" if extras else "")
