"""Which one further quantity would determine more."""

from collections import defaultdict
from collections.abc import Collection

from labtests.mechanics.findings import Finding, Level, listed
from labtests.mechanics.quantities import QUANTITIES

from .possible_soils import Soils

_WEIGHTS = (1009, 2713, 7919, 15331, 40009)  # any soil without coincidences will do
_SIZES = {name for name, quantity in QUANTITIES.items() if quantity.is_size}
_MOST_HINTS = 2
_MOST_NAMED = 12


def what_would_unlock_more(soils: Soils) -> list[Finding]:
    unknown = [name for name in QUANTITIES if name not in soils.values]
    if not unknown:
        return []
    weighted = [[w * x for x in vector] for w, vector in zip(_WEIGHTS, soils.basis, strict=False)]
    one_soil = Soils(soils.gamma_w, (tuple(map(sum, zip(*weighted, strict=True))),))

    choices = defaultdict(list)
    for name in unknown:
        if (value := one_soil.value(name)) is not None:
            gained = soils.where(name, value).values.keys() - soils.values.keys()
            if len({_what_it_says(each) for each in gained}) > 1:
                choices[frozenset(gained)].append(name)
    best = sorted(choices, key=len, reverse=True)[:_MOST_HINTS]
    messages = [_hint(choices[gained], gained, unknown) for gained in best]
    fallback = (
        "One more value would not be enough to get more results. "
        "Give three independent ratios, such as ρ, w and Gs."
    )
    return [Finding(Level.NOTE, "underdetermined", message) for message in messages or [fallback]]


def _what_it_says(name: str) -> tuple[str, str]:
    """The same for ρd and γd, which are one fact."""
    return QUANTITIES[name].top, QUANTITIES[name].bottom


def _hint(choices: list[str], gained: Collection[str], unknown: list[str]) -> str:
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
