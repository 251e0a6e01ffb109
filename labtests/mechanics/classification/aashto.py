"""Classifies a soil by AASHTO M 145.

The standard's table leaves gaps between whole numbers, so the inputs are rounded first.
"""

from fractions import Fraction

from .classes import SoilClass

SYSTEM = "AASHTO M 145"

# One (LL, PI) from each cell of the table. They give the candidates when the limits are unknown.
_ANY_LIMITS = ((None, 0), (30, 5), (30, 8), (45, 5), (45, 8), (30, 15), (60, 20), (45, 20))


def aashto(
    p10: Fraction, p40: Fraction, p200: Fraction, ll: Fraction | None, pi: Fraction | None
) -> SoilClass:
    """Return the group and group index, or the candidate groups if the limits are unknown.

    `p10`, `p40` and `p200` are the percentages passing 2, 0.425 and 0.075 mm. A `pi` of zero means
    non-plastic, and None means unknown.
    """
    passing = round(p10), round(p40), round(p200)
    reasons = ["{} % passes 2 mm, {} % passes 0.425 mm and {} % passes 0.075 mm.".format(*passing)]
    if pi is None:
        fitting = (
            each for each in _ANY_LIMITS if ll is None or (round(ll) > 40) == ((each[0] or 0) > 40)
        )
        found = sorted({(_group(*passing, *limits), "") for limits in fitting})
        needs = "the liquid and plastic limits" if ll is None else "the plastic limit"
        return SoilClass.among(SYSTEM, found, reasons, [needs])
    liquid, index = None if ll is None else round(ll), round(pi)
    group = _group(*passing, liquid, index)
    reasons.append(f"LL is {liquid} and PI is {index}." if index else "The soil is non-plastic.")
    symbol = f"{group} ({group_index(group, passing[2], liquid, index)})"
    return SoilClass.among(SYSTEM, [(symbol, "")], reasons, [])


def _group(p10: int, p40: int, p200: int, ll: int | None, pi: int) -> str:
    if p10 <= 50 and p40 <= 30 and p200 <= 15 and pi <= 6:
        return "A-1-a"
    if p40 <= 50 and p200 <= 25 and pi <= 6:
        return "A-1-b"
    if p40 >= 51 and p200 <= 10 and pi == 0:
        return "A-3"
    liquid = ll or 0
    low, high = (6, 7) if pi > 10 else (4, 5)
    number = high if liquid > 40 else low
    if p200 <= 35:
        return f"A-2-{number}"
    if number < 7:
        return f"A-{number}"
    return "A-7-5" if pi <= liquid - 30 else "A-7-6"


def group_index(group: str, fines: int, ll: int | None, pi: int) -> int:
    """Return the group index by the current formula, which has no clamped terms and no ceiling."""
    plasticity = Fraction((fines - 15) * (pi - 10), 100)
    if group in ("A-2-6", "A-2-7"):
        return max(0, round(plasticity))
    if ll is None or group.startswith(("A-1", "A-2", "A-3")):
        return 0
    return max(0, round((fines - 35) * (Fraction(1, 5) + Fraction(ll - 40, 200)) + plasticity))
