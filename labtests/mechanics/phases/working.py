"""A route from the knowns to the answer that can be checked by hand.

This chooses only the order of the steps. Every number in them is the solver's own.
"""

import math
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import combinations

from labtests.mechanics.measurement.units import Dimension
from labtests.mechanics.quantities import CYLINDER, QUANTITIES

from .possible_soils import Soils
from .relations import (
    CONVERSIONS,
    CYLINDER_VOLUME,
    DEFINITIONS,
    IDENTITIES,
    PART_NAMES,
    TERMS,
    Formula,
    Relation,
)

Values = dict[str, Fraction]

_REFERENCES = ("Vs", "V", "Ms", "Vv")


@dataclass(frozen=True)
class Step:
    """One quantity by a formula, or several from simultaneous equations."""

    found: Values
    known: Values  # what had been found before
    formula: Formula | None = None
    equations: Sequence[Relation] = ()


@dataclass
class StepGroup:
    title: str
    taking: Values = field(default_factory=dict)  # a size chosen because none was given
    steps: list[Step] = field(default_factory=list)


def working(
    knowns: Mapping[str, Fraction], gamma_w: Fraction, unit_sizes: Mapping[Dimension, Fraction]
) -> list[StepGroup]:
    """`knowns` are independent. `unit_sizes` gives the volume and the mass that read as 1."""
    return _Route(knowns, gamma_w, unit_sizes).stages()


class _Route:
    def __init__(
        self,
        knowns: Mapping[str, Fraction],
        gamma_w: Fraction,
        unit_sizes: Mapping[Dimension, Fraction],
    ) -> None:
        self.gamma_w, self.unit_sizes = gamma_w, unit_sizes
        self.has_cylinder = CYLINDER.keys() <= knowns.keys()
        self.soils = self._soils_with(knowns)
        self.answer = _with_parts(self.soils)
        constants = {"rho_w": Fraction(1), "gamma_w": gamma_w, "g": gamma_w / 1000}
        self.known = {**knowns, **constants, "pi": Fraction(math.pi), "4": Fraction(4)}
        if self.has_cylinder:
            del self.known["V"]

    def stages(self) -> list[StepGroup]:
        stages = [self._prepare(), *self._through_parts(None)]
        while reference := self._best_reference():
            stages += self._through_parts(reference)
        last = StepGroup("The remaining quantities")
        self._follow(last, CONVERSIONS.values(), self.answer)
        if left := {name: self.answer[name] for name in self._unexplained()}:
            # Only a coincidence, such as Gs = 1, settles a ratio and none of its parts.
            last.steps.append(Step(left, dict(self.known), equations=self._part_relations()))
        return [stage for stage in [*stages, last] if stage.steps]

    def _prepare(self) -> StepGroup:
        stage = StepGroup("The given values, as masses, volumes and densities")
        if self.has_cylinder:
            self._follow(stage, [CYLINDER_VOLUME], self.answer)
        for name in reversed(CONVERSIONS):  # γsub gives ρsub, and then that gives ρsat
            if name in self.known and name not in DEFINITIONS:
                self._follow(stage, [CONVERSIONS[name]], self.answer)
        return stage

    def _through_parts(self, reference: str | None) -> list[StepGroup]:
        """Find the masses and volumes, real or for a chosen size, then their ratios."""
        parts, ratios = StepGroup("Volumes and masses"), StepGroup("Ratios, from their definitions")
        real = {name: self.known[name] for name in PART_NAMES if name in self.known}
        values = self.answer
        if reference:
            values = _with_parts(self._sized(reference))
            parts.taking = {reference: values[reference]}
            self.known = self._without_parts() | parts.taking
        relations = self._part_relations()
        wanted = {name: values[name] for name in PART_NAMES if name in values}
        self._follow(parts, relations, wanted)
        while self._solve_together(parts, relations, wanted):
            self._follow(parts, relations, wanted)
        self._follow(ratios, DEFINITIONS.values(), {n: self.answer[n] for n in self._open_ratios()})
        if reference:
            self.known = self._without_parts() | real
        return [parts, ratios]

    def _best_reference(self) -> str | None:
        """The size that, taken as 1, explains the most ratios."""

        def gain(reference: str) -> int:
            found = _with_parts(self._sized(reference))
            ratios = (QUANTITIES[name] for name in self._open_ratios())
            return sum(q.top in found and bool(found.get(q.bottom)) for q in ratios)

        gains = {name: gain(name) for name in _REFERENCES} if self._open_ratios() else {}
        return max(gains, key=gains.__getitem__) if any(gains.values()) else None

    def _follow(self, stage: StepGroup, relations: Iterable[Relation], wanted: Values) -> None:
        """Take every step that has one unknown, until there is none."""
        for relation in (relations := list(relations)):
            unknown = [name for name in relation.names if name not in self.known]
            if len(unknown) == 1 and unknown[0] in wanted:
                formula = relation.solved_for(unknown[0])
                if all(self.known[name] for name in formula.over):
                    self._add(
                        stage, Step({unknown[0]: wanted[unknown[0]]}, dict(self.known), formula)
                    )
                    return self._follow(stage, relations, wanted)
        return None

    def _solve_together(self, stage: StepGroup, relations: list[Relation], wanted: Values) -> bool:
        """Take the fewest equations that settle something more, if anything is left."""
        if wanted.keys() <= self.known.keys():
            return False
        rows = {relation: self._unknown_terms(relation) for relation in relations}
        useful = [relation for relation, row in rows.items() if row]
        for count in range(1, len(useful) + 1):
            for chosen in combinations(useful, count):
                settled = _settled([rows[relation] for relation in chosen])
                if found := {name: wanted[name] for name in wanted if name in settled}:
                    self._add(stage, Step(found, dict(self.known), equations=chosen))
                    return True
        return False

    def _unknown_terms(self, relation: Relation) -> Values:
        """The coefficient of each unknown part."""
        terms: Values = {}
        for sign, side in ((1, relation.left), (-1, relation.right)):
            for product in side:
                factor = math.prod(
                    (self.known[n] for n in product if n in self.known), start=Fraction(sign)
                )
                terms |= dict.fromkeys(set(product) - self.known.keys(), factor)
        return {name: factor for name, factor in terms.items() if factor}

    def _add(self, stage: StepGroup, step: Step) -> None:
        stage.steps.append(step)
        self.known |= step.found

    def _part_relations(self) -> list[Relation]:
        return [*(DEFINITIONS[name] for name in DEFINITIONS if name in self.known), *IDENTITIES]

    def _unexplained(self) -> list[str]:
        return [name for name in self.soils.values if name not in self.known]

    def _open_ratios(self) -> list[str]:
        return [name for name in self._unexplained() if name in DEFINITIONS]

    def _without_parts(self) -> Values:
        return {name: value for name, value in self.known.items() if name not in PART_NAMES}

    def _sized(self, reference: str) -> Soils:
        ratios = {name: self.known[name] for name in DEFINITIONS if name in self.known}
        return self._soils_with(ratios | {reference: self.unit_sizes[TERMS[reference].kind]})

    def _soils_with(self, knowns: Mapping[str, Fraction]) -> Soils:
        return Soils(self.gamma_w).where_all({n: v for n, v in knowns.items() if n in QUANTITIES})


def _with_parts(soils: Soils) -> Values:
    saturated_mass = soils.ratio("Msat")
    return soils.values | ({} if saturated_mass is None else {"Msat": 1000 * saturated_mass})


def _settled(rows: list[Values]) -> Collection[str]:
    """The unknowns that these linear equations determine, by Gauss–Jordan elimination."""
    for i in range(len(rows)):
        if pivot_row := rows[i]:
            pivot = next(iter(pivot_row))
            for j, row in enumerate(rows):
                if j != i and pivot in row:
                    scale = row[pivot] / pivot_row[pivot]
                    left = {n: row.get(n, 0) - scale * pivot_row.get(n, 0) for n in row | pivot_row}
                    rows[j] = {name: factor for name, factor in left.items() if factor}
    return {name for row in rows if len(row) == 1 for name in row}
