"""Compares a field density with a maximum dry density, and with the project's specification."""

from collections.abc import Mapping
from fractions import Fraction

from labtests.mechanics.findings import listed
from labtests.mechanics.formulas.compaction import relative_compaction
from labtests.mechanics.formulas.fill_specification import RULE
from labtests.mechanics.measurement.display import Display
from labtests.mechanics.measurement.uncertainty import Measured
from labtests.mechanics.measurement.units import Dimension
from labtests.mechanics.phases.possible_soils import Soils
from labtests.mechanics.quantities import Quantity
from labtests.methods.framework.cells import Cell
from labtests.methods.framework.conditions import Conditions
from labtests.methods.framework.method import Missing, Outcome
from labtests.methods.framework.oven_drying import under
from labtests.methods.framework.result_words import ResultWord

from .compaction_results import CORRECTED, MAXIMUM, OPTIMUM

REFERENCE_DENSITY = Quantity("reference_density", "", "Maximum dry density used", Dimension.DENSITY)
REFERENCE_W = Quantity("reference_w", "", "Optimum used", Dimension.FRACTION)
RELATIVE_COMPACTION = Quantity("relative_compaction", "", "Relative compaction", Dimension.FRACTION)
W_OFFSET = Quantity("w_offset", "", "w less the optimum", Dimension.FRACTION)
VERDICT = Quantity("verdict", "", "Against the specification", Dimension.RATIO)
AGAINST = (REFERENCE_DENSITY, REFERENCE_W, RELATIVE_COMPACTION, W_OFFSET, VERDICT)

STATED = under(
    "If no compaction test is the reference",
    Cell("stated_max", "Stated maximum dry density", "Mg/m³", "lb/ft³", required=False, most=4),
    Cell("stated_optimum", "Stated optimum", "%", required=False, most=500),
)
_BELIEVABLE = (Fraction("0.6"), Fraction("1.1"))  # of a relative compaction
_LEAST_AIR = Fraction(-2, 100)  # an assumed Gs can put the air voids a little under zero
# A reviewer's answer is filed under these codes, so they keep their spelling.
_LACKING_CODES = {"relative_compaction": "a maximum", "w_offset": "an optimum", "A": "a Gs"}
_LACKING = {
    "relative_compaction": "a maximum dry density",
    "w_offset": "an optimum water content",
    "A": "a Gs",
}
_TITLES = {"relative_compaction": "relative compaction", "w_offset": "w", "A": "air voids"}


def judge(outcome: Outcome, stated: Mapping[str, Measured], conditions: Conditions) -> None:
    """Add the relative compaction and the verdict to an outcome that has ρd and w."""
    values = outcome.values
    maximum, optimum = _reference(outcome, stated, conditions)
    if maximum:
        relative = relative_compaction(values["rho_d"].value, maximum)
        values[REFERENCE_DENSITY.name] = Measured(maximum)
        values[RELATIVE_COMPACTION.name] = Measured(relative)
        if not _BELIEVABLE[0] <= relative <= _BELIEVABLE[1]:
            text = conditions.display.text_of(RELATIVE_COMPACTION, relative)
            message = f"A relative compaction of {text} is unlikely."
            advice = "Check the readings, and that the maximum is of the same soil."
            outcome.warn("unlikely_compaction", message, relative, advice=advice)
    if optimum:
        values[REFERENCE_W.name] = Measured(optimum)
        values[W_OFFSET.name] = Measured(values["w"].value - optimum)
    if conditions.specification.requirements and not outcome.awaits:
        _add_verdict(outcome, conditions)


def _reference(
    outcome: Outcome, stated: Mapping[str, Measured], conditions: Conditions
) -> tuple[Fraction | None, Fraction | None]:
    """Return the maximum dry density and the optimum water content. Either may be unknown."""
    maximum, optimum = (stated[c.name].value if c.name in stated else None for c in STATED)
    referred = conditions.referred
    if referred is None:
        if maximum:
            _state_source(outcome, "a stated figure", "stated", maximum, optimum, conditions)
        return maximum, optimum
    if maximum or optimum:
        message = "It has both a compaction test and a stated maximum. Clear one of them."
        outcome.error("two_references", message)
    elif referred.obstacle:
        outcome.awaits.append(Missing(referred.obstacle, "reference"))
    elif MAXIMUM.name not in referred.values:
        sentence = "The chosen compaction test has no peak. Choose another one to compare with."
        outcome.awaits.append(Missing(sentence, "reference"))
    else:
        is_corrected = CORRECTED[0].name in referred.values
        maximum, optimum = (
            referred.values[each.name]
            for each in (CORRECTED if is_corrected else (MAXIMUM, OPTIMUM))
        )
        source = referred.title + (", corrected for oversize" if is_corrected else "")
        _state_source(outcome, source, referred.name, maximum, optimum, conditions)
        return maximum, optimum
    return None, None


def _state_source(
    outcome: Outcome,
    source: str,
    name: str,
    maximum: Fraction,
    optimum: Fraction | None,
    conditions: Conditions,
) -> None:
    """Add the detail that says where the maximum came from.

    Its value is rounded as a certificate rounds it, so that a change too small to be printed does
    not put a certificate out of date.
    """
    rounded = Display("si", conditions.standard)
    figures = [
        rounded.number(MAXIMUM, maximum),
        rounded.number(OPTIMUM, optimum) if optimum else "",
    ]
    outcome.state("reference", "Maximum from", source, " ".join([name, *figures]))


def _add_verdict(outcome: Outcome, conditions: Conditions) -> None:
    """Add the verdict, with the specification, the decision rule and each failed requirement."""
    specification = conditions.specification
    found = {name: each.value for name, each in outcome.values.items()}
    if gs := conditions.measured.get("Gs") or conditions.supposed.get("Gs"):
        knowns = {"rho_d": found["rho_d"], "w": found["w"], "Gs": gs}
        found["A"] = Soils(conditions.gamma_w).where_all(knowns).values["A"]
    requirements = specification.requirements
    judged = [each for each in requirements if each.name in found]
    failed = [each.name for each in judged if not each.is_met_by(found[each.name])]
    lacking = [each.name for each in requirements if each not in judged]
    limits = " ".join(f"{each.least} {each.most}" for each in requirements)
    outcome.state("specification", "Specification", str(specification), limits)
    outcome.state("rule", "Decision rule", RULE, "simple acceptance")
    if failed:
        text = listed(_TITLES[name] for name in failed)
        outcome.state("fails_on", "Outside it", text, " ".join(failed))
    if lacking:
        without = listed((_LACKING[name] for name in lacking), "or")
        message = f"The test cannot be judged against the whole specification without {without}."
        outcome.warn("not_judged", message, *(_LACKING_CODES[name] for name in lacking))
    is_impossible = found.get("A", 0) < _LEAST_AIR
    if is_impossible and not failed:
        message = "It is not judged, since no soil of that Gs can be so dense and so wet."
        outcome.warn("cannot_pass", message, found["A"], advice="Check the readings and Gs.")
    if not failed and (lacking or is_impossible):
        outcome.words[VERDICT.name] = ResultWord.NOT_JUDGED
    else:
        outcome.words[VERDICT.name] = ResultWord.FAIL if failed else ResultWord.PASS
        decides = failed == ["A"] if failed else specification.most_air_voids is not None
        if decides and "Gs" not in conditions.measured:
            outcome.assumed.add(VERDICT.name)
