"""Finds a route from the knowns to the answer that a person can check by hand.

This module chooses only the order of the steps. Every number in them comes from the solver.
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

_REFERENCES = ("Vs", "V", "Ms", "Vv")  # the sizes that may be taken as 1


@dataclass(frozen=True)
class Step:
    """A Step finds one quantity by a formula, or several from simultaneous equations."""

    found: Values
    known: Values  # what had been found before
    formula: Formula | None = None
    equations: Sequence[Relation] = ()


@dataclass
class StepGroup:
    """A StepGroup is a run of steps that are shown under one heading."""

    title: str
    taking: Values = field(default_factory=dict)  # a size chosen because none was given
    steps: list[Step] = field(default_factory=list)


def working(
    knowns: Mapping[str, Fraction], gamma_w: Fraction, unit_sizes: Mapping[Dimension, Fraction]
) -> list[StepGroup]:
    """Return the steps that lead from the knowns to the answer, in groups.

    `knowns` must be independent. `unit_sizes` gives the volume and the mass that are shown as 1.
    """
    return _Route(knowns, gamma_w, unit_sizes).groups()


class _Route:
    """Builds the working step by step. `known` holds all that has been given or found so far."""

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

    def groups(self) -> list[StepGroup]:
        groups = [self._prepare(), *self._through_parts(None)]
        while reference := self._best_reference():
            groups += self._through_parts(reference)
        last = StepGroup("The remaining quantities")
        self._follow(last, CONVERSIONS.values(), self.answer)
        if left := {name: self.answer[name] for name in self._unexplained()}:
            # A special value, such as Gs = 1, can determine a ratio but neither of its parts.
            last.steps.append(Step(left, dict(self.known), equations=self._part_relations()))
        return [group for group in [*groups, last] if group.steps]

    def _prepare(self) -> StepGroup:
        """Return the steps that turn the knowns into masses, volumes and densities."""
        group = StepGroup("The given values, as masses, volumes and densities")
        if self.has_cylinder:
            self._follow(group, [CYLINDER_VOLUME], self.answer)
        for name in reversed(CONVERSIONS):  # γsub gives ρsub, and then that gives ρsat
            if name in self.known and name not in DEFINITIONS:
                self._follow(group, [CONVERSIONS[name]], self.answer)
        return group

    def _through_parts(self, reference: str | None) -> list[StepGroup]:
        """Return the steps that find the masses and volumes, and then the ratios of those.

        With a `reference`, the masses and volumes are those of a soil in which that size is 1.
        """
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
        """Return the size that gives the most ratios when taken as 1, or None if none helps."""

        def gain(reference: str) -> int:
            found = _with_parts(self._sized(reference))
            ratios = (QUANTITIES[name] for name in self._open_ratios())
            return sum(q.top in found and bool(found.get(q.bottom)) for q in ratios)

        gains = {name: gain(name) for name in _REFERENCES} if self._open_ratios() else {}
        return max(gains, key=gains.__getitem__) if any(gains.values()) else None

    def _follow(self, group: StepGroup, relations: Iterable[Relation], wanted: Values) -> None:
        """Add a step for each relation that has one unknown, until no such relation is left."""
        for relation in (relations := list(relations)):
            unknown = [name for name in relation.names if name not in self.known]
            if len(unknown) == 1 and unknown[0] in wanted:
                formula = relation.solved_for(unknown[0])
                if all(self.known[name] for name in formula.over):
                    self._add(
                        group, Step({unknown[0]: wanted[unknown[0]]}, dict(self.known), formula)
                    )
                    return self._follow(group, relations, wanted)
        return None

    def _solve_together(self, group: StepGroup, relations: list[Relation], wanted: Values) -> bool:
        """Add a step that solves the fewest simultaneous equations. Return whether it could."""
        if wanted.keys() <= self.known.keys():
            return False
        rows = {relation: self._unknown_terms(relation) for relation in relations}
        useful = [relation for relation, row in rows.items() if row]
        for count in range(1, len(useful) + 1):
            for chosen in combinations(useful, count):
                settled = _settled([rows[relation] for relation in chosen])
                if found := {name: wanted[name] for name in wanted if name in settled}:
                    self._add(group, Step(found, dict(self.known), equations=chosen))
                    return True
        return False

    def _unknown_terms(self, relation: Relation) -> Values:
        """Return the coefficient of each unknown part in the relation."""
        terms: Values = {}
        for sign, side in ((1, relation.left), (-1, relation.right)):
            for product in side:
                factor = math.prod(
                    (self.known[n] for n in product if n in self.known), start=Fraction(sign)
                )
                terms |= dict.fromkeys(set(product) - self.known.keys(), factor)
        return {name: factor for name, factor in terms.items() if factor}

    def _add(self, group: StepGroup, step: Step) -> None:
        group.steps.append(step)
        self.known |= step.found

    def _part_relations(self) -> list[Relation]:
        return [*(DEFINITIONS[name] for name in DEFINITIONS if name in self.known), *IDENTITIES]

    def _unexplained(self) -> list[str]:
        """Return the quantities that the solver determined but no step has found yet."""
        return [name for name in self.soils.values if name not in self.known]

    def _open_ratios(self) -> list[str]:
        return [name for name in self._unexplained() if name in DEFINITIONS]

    def _without_parts(self) -> Values:
        return {name: value for name, value in self.known.items() if name not in PART_NAMES}

    def _sized(self, reference: str) -> Soils:
        """Return the soils with the ratios found so far, and the size `reference` taken as 1."""
        ratios = {name: self.known[name] for name in DEFINITIONS if name in self.known}
        return self._soils_with(ratios | {reference: self.unit_sizes[TERMS[reference].kind]})

    def _soils_with(self, knowns: Mapping[str, Fraction]) -> Soils:
        return Soils(self.gamma_w).where_all({n: v for n, v in knowns.items() if n in QUANTITIES})


def _with_parts(soils: Soils) -> Values:
    """Return the determined quantities, and the saturated mass that the working also needs."""
    saturated_mass = soils.ratio("Msat")
    return soils.values | ({} if saturated_mass is None else {"Msat": 1000 * saturated_mass})


def _settled(rows: list[Values]) -> Collection[str]:
    """Return the unknowns that these linear equations determine, by Gauss–Jordan elimination."""
    for i in range(len(rows)):
        if pivot_row := rows[i]:
            pivot = next(iter(pivot_row))
            for j, row in enumerate(rows):
                if j != i and pivot in row:
                    scale = row[pivot] / pivot_row[pivot]
                    left = {n: row.get(n, 0) - scale * pivot_row.get(n, 0) for n in row | pivot_row}
                    rows[j] = {name: factor for name, factor in left.items() if factor}
    return {name for row in rows if len(row) == 1 for name in row}
