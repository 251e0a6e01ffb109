"""Sorts a project's strata into groups, so that each group can be given one geological unit."""

import hashlib
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from labtests.mechanics.classification.stratum_descriptions import formation_in
from labtests.models import Stratum
from labtests.selectors.samples import natural_order

LONGEST_UNIT = 100
GROUPINGS: dict[str, tuple[str, Callable[[Stratum], str]]] = {
    "soil": ("Principal soil", lambda stratum: stratum.soil),
    "legend": ("Legend code", lambda stratum: stratum.legend),
    "formation": ("Name in brackets", lambda stratum: formation_in(stratum.description)),
    "unit": ("Present unit", lambda stratum: stratum.unit),
}


@dataclass
class StrataGroup:
    """Holds the strata that are on one row of the form, and the unit that was typed for them."""

    name: str
    strata: list[Stratum]
    suggestion: str
    typed: str | None = None

    @property
    def key(self) -> str:
        """Return the name of the group's field.

        The name changes when the strata do, so a form that is out of date cannot overwrite them.
        """
        state = repr([(each.pk, each.unit) for each in self.strata])
        return "unit-" + hashlib.sha256(state.encode()).hexdigest()[:16]

    @property
    def units(self) -> list[str]:
        return list(dict.fromkeys(each.unit for each in self.strata))

    @property
    def text(self) -> str:
        """Return what the group's box shows: the typed unit, its one unit, or a suggestion."""
        if self.typed is not None:
            return self.typed
        return "" if len(self.units) > 1 else self.units[0] or self.suggestion

    @property
    def depths(self) -> str:
        deepest = max(self.strata, key=lambda each: each.base.base)
        return f"{self.strata[0].top} to {deepest.base}"


class UnitsForm:
    """Reads a unit for each group of strata. `by` names the grouping, from `GROUPINGS`."""

    def __init__(self, strata: Sequence[Stratum], by: str, data: Mapping[str, str] | None) -> None:
        self.choices = {
            key: title for key, (title, name_of) in GROUPINGS.items() if any(map(name_of, strata))
        }
        self.by = by if by in self.choices else next(iter(self.choices), "soil")
        found = defaultdict(list)
        for stratum in strata:
            found[GROUPINGS[self.by][1](stratum)].append(stratum)
        self.groups = [
            StrataGroup(name, found[name], self._suggestion(name, found[name]))
            for name in sorted(found, key=lambda name: (not name, natural_order(name)))
        ]
        for group in self.groups if data else ():
            typed = (data or {}).get(group.key)
            group.typed = None if typed is None else " ".join(typed.split())[:LONGEST_UNIT]
        sent = {name for name in data or () if name.startswith("unit-")}
        self.is_stale = bool(sent - {group.key for group in self.groups})

    def _suggestion(self, name: str, strata: list[Stratum]) -> str:
        soils = {each.soil for each in strata}
        if self.by == "legend":
            name = soils.pop() if name and len(soils) == 1 else ""
        return name if self.by in ("formation", "unit") else name.capitalize()

    @property
    def units(self) -> dict[int, tuple[str, str]]:
        """Return each stratum's present unit and its new one, by the stratum's ID.

        A group with several units keeps them if its box is left empty.
        """
        return {
            stratum.pk: (stratum.unit, group.typed)
            for group in self.groups
            if group.typed is not None and (group.typed or len(group.units) == 1)
            for stratum in group.strata
        }
