"""Compares a field density with a maximum dry density, and with the project's specification."""

from collections.abc import Mapping
from fractions import Fraction

from labtests.mechanics.findings import listed
from labtests.mechanics.formulas.compaction import relative_compaction
from labtests.mechanics.formulas.fill_specification import RULE, Requirement
from labtests.mechanics.measurement.display import Display
from labtests.mechanics.measurement.numbers import fixed, trimmed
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
REFERENCE_W = Quantity(
    "reference_w", "", "Optimum water content used", Dimension.FRACTION, file_title="Optimum used"
)
RELATIVE_COMPACTION = Quantity("relative_compaction", "", "Relative compaction", Dimension.FRACTION)
W_OFFSET = Quantity(
    "w_offset",
    "",
    "Difference from optimum water content",
    Dimension.FRACTION,
    file_title="w less the optimum",
)
VERDICT = Quantity("verdict", "", "Against the specification", Dimension.RATIO)
AGAINST = (REFERENCE_DENSITY, REFERENCE_W, RELATIVE_COMPACTION, W_OFFSET, VERDICT)

STATED = under(
    "Stated figures (leave blank if you chose a compaction test)",
    Cell("stated_max", "Stated maximum dry density", "Mg/m³", "lb/ft³", required=False, most=4),
    Cell("stated_optimum", "Stated optimum water content", "%", required=False, most=500),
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
            advice = "Check the readings, and that the maximum dry density is for the same soil."
            outcome.warn("unlikely_compaction", message, relative, advice=advice)
    if optimum:
        values[REFERENCE_W.name] = Measured(optimum)
        values[W_OFFSET.name] = Measured(values["w"].value - optimum)
        closely = fixed(100 * optimum, 1)
        if Fraction(closely) != Fraction(
            Display("si", conditions.standard).number(OPTIMUM, optimum)
        ):
            text = f"{closely} %, from which the difference is taken"
            outcome.state("unrounded_optimum", "Optimum before rounding", text, closely)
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
        message = (
            "This test has both a compaction test to compare with and a stated maximum or optimum. "
            "Clear either the compaction test or the stated values."
        )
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
    outcome.state(
        "reference", "Source of the maximum dry density", source, " ".join([name, *figures])
    )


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
        text = "; ".join(_failure(each, found[each.name]) for each in judged if each.name in failed)
        outcome.state("fails_on", "Fails", text, " ".join(failed))
    if lacking:
        without = listed((_LACKING[name] for name in lacking), "or")
        message = f"The test cannot be judged against the whole specification without {without}."
        outcome.warn("not_judged", message, *(_LACKING_CODES[name] for name in lacking))
    is_impossible = found.get("A", 0) < _LEAST_AIR
    if is_impossible and not failed:
        message = (
            "The test is not judged, because its density, water content and Gs give air voids of "
            f"{fixed(100 * found['A'], 1)} %, which is impossible."
        )
        outcome.warn("cannot_pass", message, found["A"], advice="Check the readings and Gs.")
    if not failed and (lacking or is_impossible):
        outcome.words[VERDICT.name] = ResultWord.NOT_JUDGED
    else:
        outcome.words[VERDICT.name] = ResultWord.FAIL if failed else ResultWord.PASS
        decides = failed == ["A"] if failed else specification.most_air_voids is not None
        if decides and "Gs" not in conditions.measured:
            outcome.assumed.add(VERDICT.name)


def _failure(requirement: Requirement, value: Fraction) -> str:
    """Return a clause that gives a result which fails its requirement, and the limit."""
    reported, least = round(value, 3), requirement.least  # rounded as the decision rule has it
    is_low = least is not None and reported < least
    limit = least if is_low else requirement.most
    assert limit is not None
    if requirement.name == W_OFFSET.name:
        found = _against_optimum(reported, fixed(100 * abs(reported), 1))
        allowed = _against_optimum(limit, trimmed(100 * abs(limit)))
        extreme = "driest" if is_low else "wettest"
        return f"water content is {found} (the {extreme} allowed is {allowed})"
    found, allowed = fixed(100 * reported, 1), trimmed(100 * limit)
    if requirement.name == RELATIVE_COMPACTION.name:
        return f"relative compaction is {found} %, and at least {allowed} % is required"
    return f"air voids are {found} %, and at most {allowed} % is allowed"


def _against_optimum(offset: Fraction, percent: str) -> str:
    """Return words such as `2 % below the optimum`. `percent` is the offset's size, as text."""
    if not offset:
        return "the optimum"
    return f"{percent} % {'above' if offset > 0 else 'below'} the optimum"
