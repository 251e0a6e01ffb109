"""A sample's phase properties, from the results of its tests."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property

from labtests.mechanics.findings import Finding, Level
from labtests.mechanics.measured import Measured, Source
from labtests.mechanics.numbers import trimmed
from labtests.mechanics.phases.checks import impossibility, phase_findings
from labtests.mechanics.phases.propagation import propagate
from labtests.mechanics.phases.soils import Soils
from labtests.mechanics.units import Amount
from labtests.methods.base import Aspect
from labtests.methods.conditions import Conditions
from labtests.methods.reported import ASSUMED_GS
from labtests.models import Status

from .evaluation import DeterminationResult, TestFinding, TestResult, place_of

Knowns = dict[str, Measured]


@dataclass(frozen=True)
class Phases:
    """What follows from some measured knowns and, after them, some assumed ones."""

    measured: Knowns
    assumptions: Knowns
    gamma_w: Fraction

    @cached_property
    def knowns(self) -> Knowns:
        """Those that were needed: an assumption never overrides a measurement."""
        soils, needed = Soils(self.gamma_w), {}
        for name, known in [*self.measured.items(), *self.assumptions.items()]:
            if soils.value(name) is None:
                soils, needed[name] = soils.where(name, known.value), known
        return needed

    @cached_property
    def values(self) -> dict[str, Fraction]:
        return self._solved(self.knowns)

    @cached_property
    def assumed(self) -> set[str]:
        """The quantities that rest on an assumption."""
        return self.values.keys() - self._solved(self.measured) if self.assumptions else set()

    @cached_property
    def uncertain(self) -> dict[str, Measured]:
        return propagate(self.knowns, self.gamma_w)

    def _solved(self, knowns: Knowns) -> dict[str, Fraction]:
        return Soils(self.gamma_w).where_all({n: k.value for n, k in knowns.items()}).values


@dataclass
class SamplePhases:
    whole: Phases
    conditions: Conditions
    specimens: dict[int, Phases] = field(default_factory=dict)  # by number, if there are several
    natural_w: Measured | None = None  # where it is not the w of the phase results
    findings: list[TestFinding] = field(default_factory=list)
    sources: dict[str, TestResult] = field(default_factory=dict)  # of each measured known

    @property
    def has_uncertainty(self) -> bool:
        """Another laboratory's figures come without theirs, and a part of one would mislead."""
        return not any(each.test.source for each in self.sources.values())

    def measured(self, names: Iterable[str]) -> dict[str, Fraction]:
        """Those of the quantities that are known without an assumption."""
        values, assumed = self.whole.values, self.whole.assumed
        return {name: values[name] for name in names if name in values and name not in assumed}

    def resting_on(self, tests: Collection[int]) -> set[str]:
        """The quantities that would be unknown without those tests."""
        whole = self.whole
        others = {n: k for n, k in whole.measured.items() if self.sources[n].test.pk not in tests}
        if len(others) == len(whole.measured):
            return set()
        assumptions = {
            name: known
            for name, known in whole.assumptions.items()
            if name in whole.knowns and name not in whole.measured
        }
        return whole.values.keys() - Phases(others, assumptions, whole.gamma_w).values.keys()

    @property
    def assumption(self) -> str:
        """What the marked values rest on, as a phrase."""
        whole, conditions = self.whole, self.conditions
        used = whole.knowns.keys() & whole.assumptions.keys() - whole.measured.keys()
        phrases = {
            "S": "the specimen being saturated, as declared",
            "Gs": f"Gs = {conditions.assumed_gs}, assumed for the {conditions.assumed_for}",
        }
        return ", and on ".join(phrase for name, phrase in phrases.items() if name in used)


def derive_phases(tests: Mapping[str, TestResult], today: Conditions) -> SamplePhases:
    """`tests` holds, by aspect, the one test that counts."""
    natural, density = tests.get(Aspect.NATURAL_WATER), tests.get(Aspect.DENSITY)
    natural_w = natural.values.get("w") if natural else None
    # Once the test that they rest on is approved, the phase results keep its settings.
    leading = density if density and density.values else natural or tests.get(Aspect.SOLIDS)
    conditions = today.of(leading.test) if leading else today
    since_approval = _since_approval(conditions, today)
    own = dict(density.values) if density else {}
    specimens = density.counted if density and not density.has_error else []
    borrows = "w" not in own and natural_w is not None

    shared: Knowns = {"w": w} if (w := own.get("w", natural_w)) else {}
    solids = tests.get(Aspect.SOLIDS)
    from_solids = solids.values if solids else {}
    shared |= {"Gs": from_solids["Gs"]} if "Gs" in from_solids else {}
    measured = _sizes(specimens[0]) if len(specimens) == 1 else {}
    if density_name := next((name for name in ("rho", "rho_d") if name in own), None):
        measured[density_name] = own[density_name]
    measured |= shared
    if ASSUMED_GS in from_solids and solids and conditions.assumed_for != "sample":
        theirs = Amount.from_stored(trimmed(from_solids[ASSUMED_GS].value))
        conditions = replace(conditions, assumed_gs=theirs, assumed_for="report that gave it")
    assumptions = _assumptions(conditions)
    phases = SamplePhases(Phases(measured, assumptions, conditions.gamma_w), conditions)
    if len(specimens) > 1:
        for determination in specimens:
            knowns = shared | _sizes(determination, "w")
            phases.specimens[determination.number] = Phases(knowns, assumptions, conditions.gamma_w)
    origins = {"w": natural if borrows else density, "Gs": solids}
    phases.sources = {name: test for name in measured if (test := origins.get(name, density))}
    phases.natural_w = None if borrows else natural_w

    # A finding belongs to a test that can still answer for it.
    involved = [each for each in (density, solids, natural if borrows else None) if each]
    owner = min(involved, key=lambda each: each.test.status == Status.APPROVED, default=None)
    findings = _withhold_impossible(phases, density) + since_approval
    if borrows and "rho" in own:
        message = (
            "The density specimen has no water content of its own, so the natural one is used."
        )
        findings.append(Finding(Level.NOTE, "borrowed_w", message, qualifies=True))
    findings += _checks(phases)
    phases.findings = [TestFinding.at(f, owner.test if owner else None) for f in findings]
    return phases


def _since_approval(then: Conditions, today: Conditions) -> list[Finding]:
    if all(getattr(then, n) == getattr(today, n) for n in ("assumed_gs", "saturated", "gamma_w")):
        return []
    message = (
        "Gs, saturation or γw has been changed since approval. These results keep the old settings."
    )
    return [
        Finding(
            Level.NOTE, "settings_changed", message, advice="Reopen the test to use the new ones."
        )
    ]


def _sizes(determination: DeterminationResult, *more: str) -> Knowns:
    values = determination.outcome.values
    return {name: values[name] for name in ("M", "V", *more) if name in values}


def _assumptions(conditions: Conditions) -> Knowns:
    assumptions = {"S": Measured(Fraction(1))} if conditions.saturated else {}
    if conditions.assumed_gs:
        uncertainty = float(conditions.assumed_gs_uncertainty.base)
        source = Source("the assumed Gs")
        assumptions["Gs"] = Measured.of(conditions.assumed_gs.base, uncertainty, source)
    return assumptions


def _withhold_impossible(phases: SamplePhases, density: TestResult | None) -> list[Finding]:
    """Drop Gs and saturation where they cannot go with the weighings, and say why."""
    display = phases.conditions.display
    places = [(place_of(density.method, n), p) for n, p in phases.specimens.items() if density]
    for place, each in [*places, ("", phases.whole)]:
        reason = impossibility(each.values, display)
        if "S" in each.assumptions and each.values.get("w") == 0:
            reason = "The specimen is declared saturated, but it holds no water."
        if reason:
            phases.whole = _weighings_alone(phases.whole)
            phases.specimens = {n: _weighings_alone(p) for n, p in phases.specimens.items()}
            advice = "Check the readings, and Gs or the declared saturation."
            message = f"{place}: {reason}" if place else reason
            return [Finding(Level.ERROR, "impossible_phases", message, advice=advice)]
    return []


def _weighings_alone(phases: Phases) -> Phases:
    return Phases({n: k for n, k in phases.measured.items() if n != "Gs"}, {}, phases.gamma_w)


def _checks(phases: SamplePhases) -> list[Finding]:
    whole = phases.whole
    oversaturated = whole.values.get("S", 0) > 1 and phases.has_uncertainty
    return phase_findings(
        whole.values,
        phases.conditions.display,
        gs_assumed="Gs" in whole.assumed,
        saturation_uncertainty=whole.uncertain["S"].expanded_uncertainty if oversaturated else None,
    )
