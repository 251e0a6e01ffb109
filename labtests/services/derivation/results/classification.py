"""This module works out what soil a sample is, from its grading and its limits."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction

from labtests.mechanics.classification import british_iso_indian, unified
from labtests.mechanics.classification.aashto import aashto
from labtests.mechanics.classification.classes import SoilClass
from labtests.mechanics.classification.plasticity import (
    LIMITS,
    NON_PLASTIC,
    activity,
    consistency_index,
    is_organic,
    liquidity_index,
    u_line,
)
from labtests.mechanics.classification.texture import usda_texture
from labtests.mechanics.findings import Finding, Level
from labtests.mechanics.formulas.grading import FRACTIONS, PARAMETERS, SYSTEMS, Curve, Point, joined
from labtests.mechanics.measurement.numbers import fixed, trimmed
from labtests.mechanics.measurement.units import Dimension
from labtests.methods.framework.conditions import Conditions
from labtests.methods.framework.method import SHARE, Aspect
from labtests.methods.limits.limits_common import PASSING
from labtests.models import Sample, Status

from .evaluation import TestFinding, TestResult

GRADING_ASPECTS = (Aspect.SEDIMENTATION, Aspect.SIEVES)
LIMIT_ASPECTS = (Aspect.LIQUID_LIMIT, Aspect.PLASTIC_LIMIT, Aspect.DRIED_LIQUID_LIMIT)
CLASS_ASPECTS = (*GRADING_ASPECTS, *LIMIT_ASPECTS)

_SCATTER = Fraction(3, 100)  # a hydrometer is read to about this
_SPECIMENS_DIFFER_BY = Fraction(10, 100)  # at most, in what passes one sieve
_WITHOUT = ", leaving out particles over {} mm"
_FINEST_SIEVE = Fraction("0.06")  # mm


@dataclass
class Classification:
    """Holds a sample's grading curve and limits, with the indices and classes that follow."""

    family: str  # of standards, which decides where the fractions divide
    values: dict[str, Fraction] = field(default_factory=dict)  # in base units
    words: dict[str, str] = field(default_factory=dict)  # where there is no number, such as NP
    curve: Curve | None = None  # the part of the curve that results can be read from
    rejected: list[Point] = field(default_factory=list)  # the other points, which are only drawn
    texture: tuple[Fraction, Fraction, Fraction] | None = None  # sand, silt and clay, in %
    classes: dict[str, SoilClass] = field(default_factory=dict)
    findings: list[TestFinding] = field(default_factory=list)
    missing: list[str] = field(default_factory=list)

    def percent(self, name: str) -> Fraction | None:
        return 100 * self.values[name] if name in self.values else None


def classify(
    tests: Mapping[str, TestResult], w: Fraction | None, today: Conditions
) -> Classification:
    """Return the classification that the tests in use give. `w` is the natural water content.

    The curve and the limits come first, and the classes follow from them. A class that they do not
    settle lists its candidates, and the test that would settle it.
    """
    conditions = _conditions(tests, today)
    soil = Classification(conditions.family)
    if conditions.organic != today.organic:
        message = (
            "Whether the sample is organic was changed after approval. "
            "The class still follows the earlier description."
        )
        advice = "To use the new description, reopen the grading or a limit and approve it again."
        finding = Finding(Level.NOTE, "mark_changed", message, advice=advice, qualifies=True)
        _remark(soil, tests, CLASS_ASPECTS, finding)
    _add_grading(soil, tests)
    _add_limits(soil, tests, w)
    _compare_shares_passing(soil, tests)
    if conditions.organic == Sample.Organic.PEAT:
        soil.classes["uscs"] = unified.PEAT
    elif soil.curve or soil.rejected or soil.words or "LL" in soil.values:
        _add_engineering_classes(soil, bool(conditions.organic))
    _add_texture(soil)
    soil.classes = _group(soil, conditions) | _own_classes(soil, conditions) | soil.classes
    return soil


def _conditions(tests: Mapping[str, TestResult], today: Conditions) -> Conditions:
    """Return the grading's conditions, but let the newest test say whether the soil is organic."""
    involved = [tests[key] for key in CLASS_ASPECTS if key in tests]
    if not involved:
        return today
    newest = max(involved, key=lambda each: (each.test.status != Status.APPROVED, each.test.pk))
    return replace(involved[0].conditions, organic=newest.conditions.organic)


def _remark(
    soil: Classification, tests: Mapping[str, TestResult], keys: tuple[str, ...], finding: Finding
) -> None:
    """Add a finding to one of those tests, preferring one whose reviewer can still answer it."""
    involved = (tests[key].test for key in keys if key in tests)
    owner = min(involved, key=lambda test: test.status == Status.APPROVED)
    soil.findings.append(TestFinding.at(finding, owner))


def _add_grading(soil: Classification, tests: Mapping[str, TestResult]) -> None:
    sieving, settling = tests.get(Aspect.SIEVES), tests.get(Aspect.SEDIMENTATION)
    sieved = sieving.points if sieving else []
    whole = Curve(sieved) if sieved else None
    if settling and settling.points and settling.whole.separated_at:
        size = settling.whole.separated_at
        share = whole.passing(size) if whole else None
        if share is None and SHARE in settling.values:
            share = settling.values[SHARE].value
            sieved = [*sieved, (size, share)]
        if share is None:
            soil.missing.append(
                f"Add a sieving test down to {trimmed(size)} mm, "
                "so that the sedimentation can be scaled to the whole sample."
            )
            if fall := Curve(settling.points).first_fall(_SCATTER):
                _remark(soil, tests, GRADING_ASPECTS, _falling(soil, fall, []))
        else:
            whole = joined(sieved, settling.points, share)
    else:  # another laboratory's curve, in one piece or two, is of the whole sample already
        if settling and settling.test.source and (not sieving or sieving.test.source):
            whole = joined(sieved, settling.points, Fraction(1))
        sieved = [point for point in sieved if point[0] >= _FINEST_SIEVE]
    if whole is None:
        # A reported summary is split at the ISO sizes, so it serves under those alone.
        if sieving and soil.family in ("ISO", "BS"):
            soil.values |= {n: v.value for n, v in sieving.values.items() if n in FRACTIONS}
        return

    _keep_what_can_be_read(soil, whole, sieved)
    tolerance = _SCATTER if settling and not settling.test.source else Fraction(0)
    if fall := whole.first_fall(_SCATTER) or whole.first_fall(tolerance):
        _remark(soil, tests, GRADING_ASPECTS, _falling(soil, fall, sieved))
    if soil.curve:
        soil.values |= soil.curve.fractions(SYSTEMS[soil.family])
        for name, value in soil.curve.parameters().items():
            soil.values[name] = value / 1000 if PARAMETERS[name].kind is Dimension.LENGTH else value


def _keep_what_can_be_read(soil: Classification, whole: Curve, sieved: list[Point]) -> None:
    """Keep the whole curve, unless it falls by more than scatter. Then keep any sound sieving."""
    if not whole.first_fall(_SCATTER):
        soil.curve = whole
    elif sieved and not Curve(sieved).first_fall(_SCATTER):
        soil.curve = Curve(sieved)
        soil.rejected = [point for point in whole.points if point not in sieved]
    else:
        soil.rejected = whole.points


def _falling(soil: Classification, fall: tuple[Point, Point], sieved: list[Point]) -> Finding:
    """Return the warning for a curve on which more passes a finer size than a coarser one."""
    finer, coarser = (
        f"{fixed(100 * share, 1)} % passes {trimmed(size, 3)} mm" for size, share in fall
    )
    if fall[0] not in sieved and fall[1] in sieved:
        message = (
            f"The sedimentation does not join the sieving. It shows that {finer}, "
            f"but the sieving shows that only {coarser}."
        )
        advice = "Check the sedimentation's dry mass and blank, and the sample's Gs."
    else:
        message, advice = f"The grading curve falls, because {finer} but only {coarser}.", ""
    if soil.rejected:
        message += (
            " The results come from the sieves alone."
            if soil.curve
            else " No result is read from the curve."
        )
    return Finding(
        Level.WARNING, "curve_falls", message, advice=advice, figures=(*fall[0], *fall[1])
    )


def _add_limits(soil: Classification, tests: Mapping[str, TestResult], w: Fraction | None) -> None:
    for result in (tests[key] for key in LIMIT_ASPECTS if key in tests):
        # The indices and the classes all start from limits rounded to whole percentages.
        soil.values |= {n: round(v.value, 2) for n, v in result.values.items() if n in LIMITS}
        # Our own plastic limit comes after one that was reported with a liquid limit, and counts.
        soil.words = {n: word for n, word in soil.words.items() if n not in result.values}
        soil.words |= result.words
        soil.values = {n: value for n, value in soil.values.items() if n not in result.words}
    ll, pl = soil.percent("LL"), soil.percent("PL")
    if {"LL", "PL"} & soil.words.keys() or (ll is not None and pl is not None and pl >= ll):
        soil.words["PI"] = NON_PLASTIC
    elif ll is not None and pl is not None:
        pi = ll - pl
        soil.values["PI"] = pi / 100
        if w is not None:
            soil.values["LI"] = liquidity_index(100 * w, pl, pi)
            soil.values["Ic"] = consistency_index(100 * w, ll, pi)
        clay = soil.curve and soil.curve.of_the_part_under(Fraction("0.425"), "0.002")
        if clay and clay[0] > 0:
            soil.values["activity"] = activity(pi, clay[0])
        if pi > u_line(ll):
            message = f"LL {ll} with PI {pi} plots above the U-line, which is rare for a real soil."
            finding = Finding(
                Level.WARNING,
                "above_u_line",
                message,
                advice="Check both limits.",
                figures=(ll, pi),
            )
            _remark(soil, tests, LIMIT_ASPECTS[:2], finding)


def _compare_shares_passing(soil: Classification, tests: Mapping[str, TestResult]) -> None:
    """Warn if our limits and the grading disagree about how much of the soil passes 0.425 mm."""
    limits = tests.get(Aspect.LIQUID_LIMIT)
    stated = limits.values.get(PASSING.name) if limits and not limits.test.source else None
    graded = soil.curve.passing(Fraction("0.425")) if soil.curve else None
    if stated and graded is not None and abs(stated.value - graded) > _SPECIMENS_DIFFER_BY:
        message = (
            f"The liquid limit test records that {fixed(100 * stated.value, 0)} % passes "
            f"0.425 mm, but the grading shows {fixed(100 * graded, 0)} %."
        )
        figures = stated.value, graded
        finding = Finding(Level.WARNING, "shares_differ", message, figures=figures)
        _remark(soil, tests, (Aspect.LIQUID_LIMIT, *GRADING_ASPECTS), finding)


def _add_engineering_classes(soil: Classification, looks_organic: bool) -> None:
    """Add the USCS and AASHTO classes, or say which test the USCS class is waiting for."""
    ll, pi = soil.percent("LL"), Fraction(0) if "PI" in soil.words else soil.percent("PI")
    pl = NON_PLASTIC if "PI" in soil.words else soil.percent("PL")
    curve = soil.curve
    passing = (
        curve.of_the_part_under(Fraction(75), "4.75", "2", "0.425", "0.075") if curve else None
    )
    if not (curve and passing):
        reasons: list[str] = []
        zones = unified.fines_zones(ll, pl, reasons, [])
        why = [*reasons, f"The fines plot as {zones[0]}."] if reasons else []
        if curve:
            lack, needs = "The grading is incomplete.", "a grading from 100 % down to 0.075 mm"
        elif soil.rejected:
            lack, needs = "The grading curve falls.", "a grading that does not fall"
        else:
            lack = "The sample has no grading curve."
            needs = unified.SIEVING
        soil.classes["uscs"] = SoilClass.among(unified.SYSTEM, [], why or [lack], [needs])
        return
    p4, p10, p40, p200 = sorted((min(each, Fraction(100)) for each in passing), reverse=True)
    shape = curve.under(Fraction(75)).parameters()
    soil.classes["uscs"] = unified.uscs(
        gravel=100 - p4,
        sand=p4 - p200,
        fines=p200,
        ll=ll,
        pl=pl,
        cu=shape.get("Cu"),
        cc=shape.get("Cc"),
        ll_dried=soil.percent("LL_dried"),
        looks_organic=looks_organic,
        cobbles=curve.passing(Fraction(75)) != 1,
    )
    soil.classes["aashto"] = aashto(p10, p40, p200, ll, pi)


def _add_texture(soil: Classification) -> None:
    if soil.curve is None:
        return
    passing = soil.curve.of_the_part_under(Fraction(2), "0.05", "0.002")
    if not passing or not 100 >= passing[0] >= passing[1]:
        reason, needs = "The texture needs a grading from 2 mm down to 0.002 mm.", "sedimentation"
        if soil.rejected:
            reason, needs = "The sedimentation is rejected.", "a curve that does not fall"
        soil.classes["usda"] = SoilClass.among("USDA texture", [], [reason], [needs])
        return
    sand, silt, clay = soil.texture = 100 - passing[0], passing[0] - passing[1], passing[1]
    shares = "{} % sand, {} % silt and {} % clay".format(*(fixed(each, 1) for each in soil.texture))
    name = usda_texture(sand=sand, silt=silt, clay=clay)
    soil.classes["usda"] = SoilClass.among(
        "USDA texture", [(name, "")], [f"The soil under 2 mm is {shares}."], []
    )


def _is_organic(soil: Classification, conditions: Conditions) -> bool:
    ll, dried = soil.percent("LL"), soil.percent("LL_dried")
    return is_organic(ll, dried) if ll and dried else bool(conditions.organic)


def _own_classes(soil: Classification, conditions: Conditions) -> dict[str, SoilClass]:
    """Return the British, ISO or Indian classes, if the project follows one of those standards."""
    classes, chart = {}, british_iso_indian.CHARTS.get(soil.family)
    ll, pi, found = soil.percent("LL"), soil.percent("PI"), soil.classes.get("uscs")
    if chart is british_iso_indian.INDIAN and found and found.candidates:
        shape = soil.curve.under(Fraction(75)).parameters() if soil.curve else {}
        classes["is"] = british_iso_indian.indian_group(found, ll, shape.get("Cu"))
    has_limits = pi is not None or "PI" in soil.words
    if chart and has_limits and conditions.organic != Sample.Organic.PEAT:
        organic = _is_organic(soil, conditions)
        classes[chart.key] = british_iso_indian.plasticity_class(chart, ll, pi, organic=organic)
    return classes


def _group(soil: Classification, conditions: Conditions) -> dict[str, SoilClass]:
    """Return whether the soil is organic, fine-grained or coarse-grained, if that is known."""
    sieve, largest, least = british_iso_indian.FINE_SOIL[soil.family]
    fines = soil.curve.of_the_part_under(Fraction(largest), sieve) if soil.curve else None
    if conditions.organic:
        name, reason = "organic", "The sample is described as organic."
    elif _is_organic(soil, conditions):
        name, reason = "organic", unified.ORGANIC_BY_DRYING
    elif fines:
        name = "fine-grained" if fines[0] >= least else "coarse-grained"
        share = f"at least {least} %" if fines[0] >= least else f"less than {least} %"
        without = "" if soil.curve and soil.curve.passing(Fraction(largest)) == 1 else _WITHOUT
        reason = f"Fines (under {sieve} mm) are {share} of the soil{without.format(largest)}."
    else:
        return {}
    return {"group": SoilClass.among("Soil group", [(name, "")], [reason], [])}
