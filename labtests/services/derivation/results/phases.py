"""This module derives a sample's phase properties from the results of its tests."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import lru_cache

from django.utils.functional import cached_property

from labtests.mechanics.findings import Finding, Level
from labtests.mechanics.measurement.numbers import trimmed
from labtests.mechanics.measurement.uncertainty import Measured, Source
from labtests.mechanics.measurement.units import Amount
from labtests.mechanics.phases.checks import impossibility, phase_findings
from labtests.mechanics.phases.possible_soils import Soils
from labtests.mechanics.phases.propagation import propagate
from labtests.methods.framework.conditions import Conditions
from labtests.methods.framework.method import Aspect
from labtests.methods.framework.reported_results import ASSUMED_GS
from labtests.models import Status

from .evaluation import DeterminationResult, TestFinding, TestResult, place_of

Knowns = dict[str, Measured]

PHASE_ASPECTS = (Aspect.NATURAL_WATER, Aspect.DENSITY, Aspect.SOLIDS)
_every_soil = lru_cache(maxsize=16)(Soils)  # cached, because each keeps what it has solved


@dataclass(frozen=True)
class Phases:
    """Holds what follows from some measured knowns, with assumed ones to fill any gaps."""

    measured: Knowns
    assumptions: Knowns
    gamma_w: Fraction

    @cached_property
    def _solution(self) -> tuple[Knowns, Soils]:
        soils, needed = _every_soil(self.gamma_w), {}
        for name, known in [*self.measured.items(), *self.assumptions.items()]:
            if soils.value(name) is None:
                soils, needed[name] = soils.where(name, known.value), known
        return needed, soils

    @property
    def knowns(self) -> Knowns:
        """Return the knowns that were needed. An assumption never overrides a measurement."""
        return self._solution[0]

    @cached_property
    def values(self) -> dict[str, Fraction]:
        return dict(self._solution[1].values)

    @cached_property
    def assumed(self) -> set[str]:
        """Return the names of the quantities that rest on an assumption."""
        return self.values.keys() - self._solved(self.measured) if self.assumptions else set()

    @cached_property
    def uncertain(self) -> dict[str, Measured]:
        """Return the values again, each with its uncertainty."""
        return propagate(self.knowns, self.gamma_w)

    def _solved(self, knowns: Knowns) -> dict[str, Fraction]:
        return _every_soil(self.gamma_w).where_all({n: k.value for n, k in knowns.items()}).values


@dataclass
class SamplePhases:
    """Holds a sample's phase properties, and the tests and conditions that they came from."""

    whole: Phases
    conditions: Conditions
    specimens: dict[int, Phases] = field(default_factory=dict)  # by number, if there are several
    natural_w: Measured | None = None  # where it is not the w of the phase results
    findings: list[TestFinding] = field(default_factory=list)
    sources: dict[str, TestResult] = field(default_factory=dict)  # the test behind each known

    @property
    def has_uncertainty(self) -> bool:
        """Say whether every known came with an uncertainty, since a partial ± would mislead."""
        return all(each.method.has_uncertainty for each in self.sources.values())

    def measured(self, names: Iterable[str]) -> dict[str, Fraction]:
        """Return those of the named quantities that are known without an assumption."""
        values, assumed = self.whole.values, self.whole.assumed
        return {name: values[name] for name in names if name in values and name not in assumed}

    @property
    def determined(self) -> dict[str, Fraction]:
        """Return the values, less any assumption that nothing rests on, which is not a result."""
        values, assumed = self.whole.values, self.whole.assumed
        if "e" in values:
            return values
        return {name: value for name, value in values.items() if name not in assumed}

    @property
    def natural_value(self) -> Fraction | None:
        """Return the natural water content, or else that of the density specimen."""
        return self.natural_w.value if self.natural_w else self.determined.get("w")

    @property
    def assumed_knowns(self) -> list[str]:
        """Return the assumptions that were needed: "S", "Gs" or both."""
        whole = self.whole
        return [n for n in whole.assumptions if n in whole.knowns and n not in whole.measured]

    @property
    def assumption(self) -> str:
        """Return a phrase that names what the values with an asterisk rest on."""
        conditions = self.conditions
        phrases = {
            "S": "the specimen being saturated, as declared",
            "Gs": f"Gs = {conditions.assumed_gs}, assumed for the {conditions.assumed_for}",
        }
        return ", and on ".join(phrases[name] for name in self.assumed_knowns)


def derive_phases(tests: Mapping[str, TestResult], today: Conditions) -> SamplePhases:
    """Return the phase properties that the tests in use give.

    Up to three knowns are measured: a density; that specimen's own water content, or else the
    natural one; and Gs. Assumptions fill what those leave open. If no soil could have all of them,
    only the weighings are kept, with an error.
    """
    natural, density, solids = (tests.get(aspect) for aspect in PHASE_ASPECTS)
    # Once the test that they rest on is approved, the phase results keep its settings.
    leading = density if density and density.values else natural or solids
    conditions = today.of(leading.test) if leading else today
    since_approval = _since_approval(conditions, today)
    conditions = _with_reported_assumption(conditions, solids)

    natural_w = natural.values.get("w") if natural else None
    borrows = natural_w is not None and not (density and "w" in density.values)
    water = natural if borrows else density
    specimens = density.counted if density and not density.has_error else []
    shared = _known(water, "w") | _known(solids, "Gs")
    measured = _sizes(specimens[0]) if len(specimens) == 1 else {}
    if density and any(cell.once for cell in density.cells):  # its tins share one specimen
        specimens, measured = [], _known(density, "M") | _known(density, "V")
    measured |= (_known(density, "rho") or _known(density, "rho_d")) | shared
    if {"M", "V", "rho"} <= measured.keys():
        # The solver takes M and V, and then ignores ρ. V is recomputed to keep ρ's uncertainty.
        measured["V"] = measured["M"] / measured["rho"] / 1000  # kg and Mg/m³ to m³

    assumptions = _assumptions(conditions)
    phases = SamplePhases(Phases(measured, assumptions, conditions.gamma_w), conditions)
    if len(specimens) > 1:
        for specimen in specimens:
            knowns = shared | _sizes(specimen, "w")
            phases.specimens[specimen.number] = Phases(knowns, assumptions, conditions.gamma_w)
    for name in measured:
        if source := {"w": water, "Gs": solids}.get(name, density):
            phases.sources[name] = source
    phases.natural_w = None if borrows else natural_w

    findings = _withhold_impossible(phases, density) + since_approval
    if borrows and measured.keys() & {"rho", "rho_d"}:
        message = (
            "The density specimen's own water content was not measured, "
            "so the sample's natural water content is used."
        )
        findings.append(Finding(Level.NOTE, "borrowed_w", message, qualifies=True))
    findings += _checks(phases)
    # The findings go to a test that is not yet approved, so that a reviewer will answer them.
    involved = [each.test for each in (density, solids, water) if each]
    owner = min(involved, key=lambda test: test.status == Status.APPROVED, default=None)
    phases.findings = [TestFinding.at(finding, owner) for finding in findings]
    return phases


def _known(result: TestResult | None, name: str) -> Knowns:
    return {name: result.values[name]} if result and name in result.values else {}


def _with_reported_assumption(conditions: Conditions, solids: TestResult | None) -> Conditions:
    """Use a Gs that another laboratory assumed, unless the sample has an assumed Gs of its own."""
    if not solids or ASSUMED_GS not in solids.values or conditions.assumed_for == "sample":
        return conditions
    theirs = Amount.from_stored(trimmed(solids.values[ASSUMED_GS].value))
    return replace(conditions, assumed_gs=theirs, assumed_for="report that gave it")


def _since_approval(then: Conditions, today: Conditions) -> list[Finding]:
    if all(getattr(then, n) == getattr(today, n) for n in ("assumed_gs", "saturated", "gamma_w")):
        return []
    message = (
        "The assumed Gs, the declared saturation or γw was changed after approval. "
        "These results still use the settings that they were approved with."
    )
    return [
        Finding(
            Level.NOTE,
            "settings_changed",
            message,
            advice="Reopen the test to use the new settings.",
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
