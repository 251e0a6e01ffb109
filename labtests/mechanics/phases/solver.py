"""Finds every phase quantity that a set of knowns determines."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from labtests.mechanics.findings import Finding, Level, listed
from labtests.mechanics.measurement.display import Display
from labtests.mechanics.measurement.units import GAMMA_W
from labtests.mechanics.quantities import CYLINDER, PARTS, Form

from .checks import impossibility, phase_findings
from .inequalities import clash
from .knowns import Given, Known, Unsolvable, read_gamma_w, read_known, with_cylinder_volume
from .missing_inputs import missing_input_hints
from .possible_soils import Soils

_ALWAYS_POSITIVE = [PARTS[part] for part in ("Vs", "Vv", "Ms", "1")]
_SI = Display()


@dataclass(frozen=True)
class Solution:
    """A Solution holds the values that the knowns determine, and the findings about them."""

    soils: Soils
    typed: dict[str, Known]
    used: list[Known]  # the independent knowns that gave the values
    checked: list[Known]  # the surplus knowns, which agree with the used ones
    display: Display

    @property
    def values(self) -> dict[str, Fraction]:
        """Return every quantity that is determined, exact and in base units."""
        return self.soils.values

    @cached_property
    def findings(self) -> list[Finding]:
        """Return the warnings and notes about the values, and hints on what to add."""
        gs_names = ("Gs", "rho_s", "gamma_s")
        without_gs = {k.name: k.value for k in self.used if k.name not in gs_names}
        saturated = Soils(self.soils.gamma_w).where_all(without_gs | {"S": Fraction(1)})
        gs = (
            saturated.value("Gs")
            if saturated.value("S") == 1 and len(without_gs) < len(self.used)
            else None
        )
        findings = phase_findings(self.values, self.display, saturating_gs=gs)
        absent = CYLINDER.keys() - self.typed.keys()
        if len(absent) == 1:
            message = f"Add the cylinder's {absent.pop()} to get its volume."
            findings.append(Finding(Level.NOTE, "half_a_cylinder", message))
        if self.checked:
            extra = listed(known.symbol for known in self.checked)
            message = (
                f"You gave more values than are needed, so {extra} served only as a check. "
                "All the values agree, to the digits that you typed."
            )
            findings.append(Finding(Level.NOTE, "redundant", message))
        return findings + missing_input_hints(self.soils)

    @property
    def starting_point(self) -> dict[str, Fraction]:
        """Return the independent knowns, with a cylinder's dimensions if they gave the volume."""
        typed = {name: self.typed[name].value for known in self.used for name in known.typed_as}
        return typed | {known.name: known.value for known in self.used}


def solve(
    knowns: Mapping[str, Given], gamma_w: Given = GAMMA_W, *, display: Display = _SI
) -> Solution:
    """Return the solution for knowns that are numbers in base units, or text with a unit.

    `display` chooses the units in messages. Raises `Unsolvable`, a `ValueError`, for knowns that
    are unreadable, impossible or in conflict.
    """
    every_soil = Soils(read_gamma_w(gamma_w))
    typed = {name: read_known(name, given, every_soil.gamma_w) for name, given in knowns.items()}
    given = with_cylinder_volume(typed)

    used, soils = _best_independent(given, every_soil)
    checked = [known for known in given if known not in used]
    if checked:
        _refuse_conflict(given, every_soil, display)
    _refuse_impossible(used, soils, display)

    return Solution(soils, typed, used, checked, display)


def _independent(knowns: Sequence[Known], soils: Soils) -> tuple[list[Known], Soils]:
    """Return the knowns that earlier ones do not determine, and the soils that fit them."""
    used = []
    for known in knowns:
        if soils.value(known.name) is None:
            used.append(known)
            soils = soils.where(known.name, known.value)
    return used, soils


def _best_independent(knowns: list[Known], every_soil: Soils) -> tuple[list[Known], Soils]:
    """Return the independent knowns that best reproduce the others, and the soils that fit them.

    The knowns that were typed first are kept, unless another choice fits better.
    """

    def misfit(choice: tuple[list[Known], Soils]) -> tuple[bool, Fraction]:
        values = choice[1].values
        half_digits = (
            abs(values[k.name] - k.value) / (k.high - k.value)
            for k in knowns
            if k.name in values and k.high > k.value
        )
        return bool(impossibility(values, _SI)), max([Fraction(1), *half_digits])

    exact = [known for known in knowns if known.low == known.high]
    rounded = [known for known in knowns if known not in exact]
    as_typed = _independent(exact + rounded, every_soil)
    if len(as_typed[0]) == len(knowns):
        return as_typed
    finest_first = sorted(rounded, key=lambda k: (k.high - k.low) / abs(k.value))
    orders = [finest_first, *(rounded[i:] + rounded[:i] for i in range(1, len(rounded)))]
    return min([as_typed, *(_independent(exact + o, every_soil) for o in orders)], key=misfit)


def _at_fault(knowns: Sequence[Known], soils: Soils, *, within_digits: bool) -> list[Known]:
    """Return a minimal set of knowns that no soil has together, or [] if some soil fits them all.

    With `within_digits`, each known may lie anywhere within half of its last digit.
    """
    forms: list[Form] = []
    for known in knowns:
        low, high = (known.low, known.high) if within_digits else (known.value, known.value)
        forms.append(soils.equation(known.name, low))
        forms.append(tuple(-term for term in soils.equation(known.name, high)))
    clashing = clash([*forms, PARTS["Vw"]], _ALWAYS_POSITIVE) or set()
    suspects = [known for i, known in enumerate(knowns) if {2 * i, 2 * i + 1} & clashing]
    for spared in suspects:
        others = [known for known in suspects if known is not spared]
        if fewer := _at_fault(others, soils, within_digits=within_digits):
            return fewer
    return suspects


def _refuse_conflict(knowns: list[Known], every_soil: Soils, display: Display) -> None:
    """Refuse knowns that disagree by more than their rounding can explain."""
    at_fault = _at_fault(knowns, every_soil, within_digits=True)
    if not at_fault:
        return
    *others, odd = at_fault
    used, soils = _independent(others, every_soil)
    _refuse_impossible(used, soils, display)
    implied = soils.value(odd.name)
    if implied is None:
        _refuse_impossible([*used, odd], soils.where(odd.name, odd.value), display)
        raise _no_such_soil(at_fault)
    sources, verb = listed(known.symbol for known in used), "give" if len(used) > 1 else "gives"
    message = (
        f"The values disagree: {sources} {verb} {odd.symbol} = {odd.like_this(implied)}, "
        f"not {odd.like_this(odd.value)}."
    )
    raise Unsolvable("conflict", message, _typed_names(at_fault))


def _refuse_impossible(used: list[Known], soils: Soils, display: Display) -> None:
    """Refuse independent knowns that no real soil has, such as a dry mass above the wet mass."""
    at_fault = _at_fault(used, soils, within_digits=False)
    if not at_fault:
        return
    narrowed = Soils(soils.gamma_w).where_all({known.name: known.value for known in at_fault})
    if reason := impossibility(narrowed.values, display):
        raise Unsolvable("impossible", reason, _typed_names(at_fault))
    raise _no_such_soil(at_fault)


def _no_such_soil(knowns: list[Known]) -> Unsolvable:
    facts = listed(f"{known.symbol} = {known.like_this(known.value)}" for known in knowns)
    message = f"No soil has {facts}. Check each value and its unit."
    return Unsolvable("impossible", message, _typed_names(knowns))


def _typed_names(knowns: list[Known]) -> tuple[str, ...]:
    return tuple(name for known in knowns for name in known.typed_as)
