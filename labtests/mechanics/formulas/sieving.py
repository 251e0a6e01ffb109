"""Holds the formulas of sieving. Sizes are in mm, masses in g, and shares are fractions of one."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import accumulate, pairwise

SIEVE_SETS = {
    "ISO": "75 63 37.5 20 10 6.3 3.35 2 1.18 0.63 0.425 0.3 0.2 0.15 0.063",
    "ASTM": "75 50 37.5 25 19 9.5 4.75 2 0.85 0.425 0.25 0.15 0.106 0.075",
    "IS": "80 40 20 10 4.75 2.36 2 1.18 0.6 0.425 0.3 0.15 0.075",
}
ASTM_NAMES = {  # ASTM E11, by size
    **{"75": "3 in", "50": "2 in", "37.5": "1½ in", "25": "1 in", "19": "¾ in", "12.5": "½ in"},
    **{"9.5": "3/8 in", "6.3": "¼ in", "4.75": "No. 4", "2.36": "No. 8", "2": "No. 10"},
    **{"1.18": "No. 16", "0.85": "No. 20", "0.6": "No. 30", "0.425": "No. 40", "0.3": "No. 50"},
    **{"0.25": "No. 60", "0.18": "No. 80", "0.15": "No. 100", "0.106": "No. 140"},
    **{"0.075": "No. 200", "0.063": "No. 230", "0.053": "No. 270", "0.045": "No. 325"},
    **{"4": "No. 5", "3.35": "No. 6", "1.7": "No. 12", "1.4": "No. 14", "1": "No. 18"},
    **{"0.71": "No. 25", "0.5": "No. 35", "0.355": "No. 45", "0.212": "No. 70"},
    **{"0.125": "No. 120", "0.09": "No. 170", "0.038": "No. 400", "63": "2½ in"},
}


def each_from_cumulative(totals: Iterable[Fraction]) -> list[Fraction]:
    """Return the mass on each sieve, given the running totals."""
    return [later - earlier for earlier, later in pairwise([Fraction(0), *totals])]


def passing(retained: Sequence[Fraction], dry_mass: Fraction) -> list[Fraction]:
    """Return the share that passes each sieve, from the coarsest down.

    `dry_mass` is the specimen's mass before any washing.
    """
    return [max(Fraction(0), 1 - total / dry_mass) for total in accumulate(retained)]


def loss(dry_mass: Fraction, sieved_mass: Fraction, collected: Iterable[Fraction]) -> Fraction:
    """Return the share of the dry mass that was lost in sieving, which is negative for a gain.

    Lost soil went onto the sieves, but was found neither on a sieve nor in the pan.
    """
    return (sieved_mass - sum(collected)) / dry_mass
