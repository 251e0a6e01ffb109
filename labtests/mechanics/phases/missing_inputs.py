"""Suggests the one extra value that would let the solver find more quantities."""

from collections import defaultdict
from collections.abc import Collection

from labtests.mechanics.findings import Finding, Level, listed
from labtests.mechanics.quantities import QUANTITIES

from .possible_soils import Soils

_WEIGHTS = (1009, 2713, 7919, 15331, 40009)  # arbitrary, to pick a soil with no special values
_SIZES = {name for name, quantity in QUANTITIES.items() if quantity.is_size}
_MOST_HINTS = 2
_MOST_NAMED = 12


def missing_input_hints(soils: Soils) -> list[Finding]:
    """Return notes that say which value to add, or no notes if everything is known.

    It picks one soil that fits the knowns, and tries each unknown quantity of that soil as an extra
    known.
    """
    unknown = [name for name in QUANTITIES if name not in soils.values]
    if not unknown:
        return []
    weighted = [[w * x for x in vector] for w, vector in zip(_WEIGHTS, soils.basis, strict=False)]
    one_soil = Soils(soils.gamma_w, (tuple(map(sum, zip(*weighted, strict=True))),))

    choices = defaultdict(list)
    for name in unknown:
        if (value := one_soil.value(name)) is not None:
            gained = soils.where(name, value).values.keys() - soils.values.keys()
            if len({_defining_parts(each) for each in gained}) > 1:
                choices[frozenset(gained)].append(name)
    best = sorted(choices, key=len, reverse=True)[:_MOST_HINTS]
    messages = [_hint(choices[gained], gained, unknown) for gained in best]
    fallback = (
        "One more value would not be enough to get more results. "
        "Give three independent ratios, such as ρ, w and Gs."
    )
    return [Finding(Level.NOTE, "underdetermined", message) for message in messages or [fallback]]


def _defining_parts(name: str) -> tuple[str, str]:
    """Return a quantity's top and bottom parts. ρd and γd share theirs, since they are one fact."""
    return QUANTITIES[name].top, QUANTITIES[name].bottom


def _hint(choices: list[str], gained: Collection[str], unknown: list[str]) -> str:
    """Return a sentence that says what adding any one of `choices` would give."""

    def symbols(names: Collection[str], joiner: str) -> str:
        return listed((q.symbol for name, q in QUANTITIES.items() if name in names), joiner)

    is_any_size = {*choices} == _SIZES
    value = "any one mass or volume" if is_any_size else f"any one of {symbols(choices, 'or')}"
    if len(gained) == len(unknown):
        return f"Add {value} to get everything else."
    if {*gained} >= {*unknown} - _SIZES:
        return f"Add {value} to get all the other ratios."
    if {*choices} == {*gained}:
        return f"Add any one of {symbols(choices, 'or')} to get the others in this list."
    if len(gained) > _MOST_NAMED:
        return f"Add {value} to get {len(gained)} more quantities."
    return f"Add {value} to get {symbols(gained, 'and')}."
