"""Works out unconfined compression and quick undrained triaxial tests.

A row is (shortening, axial force). The methods are those of BS 1377-7 (clauses 7 to 9), ASTM D2166
and D2850, ISO 17892-7 and -8, and IS 2720-10 and -11.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from labtests.mechanics.findings import Level
from labtests.mechanics.measurement.numbers import fixed, trimmed

from .constructions import UNMOVED, Moved, NoResult, require_positive
from .curves import Point
from .failure import Loading, checked_forces, highest, require_a_curve
from .instruments import calibrated, circle_area, stress_of

LATEX_MODULUS = Fraction(1400)  # kPa


@dataclass(frozen=True)
class Procedure:
    """A Procedure holds what differs between the standards."""

    strain_limit: Fraction
    least_slenderness: Fraction = Fraction("1.8")  # length over diameter
    most_slenderness: Fraction | None = None
    negligible_membrane: Fraction = Fraction(0)  # as a share of the deviator stress at failure


PROCEDURES = {
    "BS": Procedure(Fraction("0.20")),
    "ASTM": Procedure(Fraction("0.15"), Fraction(2), Fraction(3), Fraction("0.05")),
    "ISO": Procedure(Fraction("0.15")),
    "IS": Procedure(Fraction("0.20")),
}


@dataclass(frozen=True)
class Membrane:
    """A Membrane is the rubber around a specimen, which carries a little of the load.

    With no `curve`, it is an elastic shell that carries 4·E·t·ε/D, as in ASTM D2850. BS 1377-7
    reads a curve for 0.2 mm of rubber on a 38 mm specimen, and scales it by t/D. The laboratory
    enters that curve from its own copy.
    """

    thickness: Fraction
    modulus: Fraction = LATEX_MODULUS
    curve: tuple[Point, ...] = ()  # (strain, kPa)

    def correction(self, strain: Fraction, diameter: Fraction) -> Fraction:
        """Return the stress that the membrane carries. Beyond its curve, that stays level."""
        if not self.curve:
            return 4 * self.modulus * self.thickness / diameter * strain
        standard = calibrated(self.curve, min(strain, max(self.curve)[0])) or Fraction(0)
        return standard * 38 / diameter * self.thickness / Fraction("0.2")


@dataclass(frozen=True)
class Specimen:
    """A Specimen is a cylinder, as it was before any load. An unconfined one has no membrane."""

    diameter: Fraction
    length: Fraction
    membrane: Membrane | None = None


@dataclass(kw_only=True)
class Compression(Loading):
    """A Compression is one stage, drawn as the corrected deviator stress against the strain.

    Its one handle is `failure`, which moves along the curve.
    """

    cell_pressure: Fraction
    strain: Fraction | None = None  # at failure, like the next two
    deviator: Fraction | None = None  # this is qu if the specimen is unconfined
    membrane_correction: Fraction | None = None  # already taken off the deviator

    @property
    def cu(self) -> Fraction | None:
        return None if self.deviator is None else self.deviator / 2

    @property
    def mohr_circle(self) -> tuple[Fraction, Fraction] | None:
        """Return the centre and the radius of the circle of total stress at failure."""
        return None if self.cu is None else (self.cell_pressure + self.cu, self.cu)


def compression(
    rows: Sequence[Point],
    specimen: Specimen,
    procedure: Procedure,
    cell_pressure: Fraction = Fraction(0),
    moved: Moved = UNMOVED,
) -> Compression:
    """Return the strength from a single stage: the peak, or else the stress at the strain limit.

    The specimen is taken to stay a cylinder of the same volume, so its area is A₀/(1 − ε).
    """
    result = Compression(cell_pressure=cell_pressure)
    with result.attempt():
        require_positive(diameter=specimen.diameter, length=specimen.length)
        _check_shape(result, specimen.length / specimen.diameter, procedure)
        kept, findings = checked_forces(rows, "shortening")
        result.findings += findings
        require_a_curve(kept, "shortening")
        result.points = _stress_against_strain(kept, specimen)
        membrane = _membrane_that_counts(result.points, specimen, procedure)
        if membrane:
            diameter = specimen.diameter
            result.points = [(e, q - membrane.correction(e, diameter)) for e, q in result.points]
        failure = result.fail_at("failure", moved, result.points, procedure.strain_limit)
        result.strain, result.deviator = failure
        result.membrane_correction = Fraction(0)
        if membrane:
            result.membrane_correction = membrane.correction(result.strain, specimen.diameter)
            if membrane.curve and result.strain > (end := max(membrane.curve)[0]):
                message = (
                    f"The membrane's curve ends at {trimmed(100 * end)} % strain, before the "
                    "failure, so its last correction was used."
                )
                result.warn("beyond_the_membrane_curve", message, end)
    return result


@dataclass(frozen=True)
class Stage:
    """A Stage is the part of a multistage test at one cell pressure."""

    cell_pressure: Fraction
    rows: Sequence[Point]  # the shortening runs on from the stage before
    moved: Moved | None = None


def multistage(
    stages: Sequence[Stage], specimen: Specimen, procedure: Procedure
) -> list[Compression]:
    """Return the strength from each stage of one specimen, with strains on its first length.

    There is no cu for the whole test, because laboratories do not agree on one. Each stage but the
    last is meant to stop just short of its peak, so a stress that still rises there is only noted.
    """
    results = []
    for n, stage in enumerate(stages):
        moved = stage.moved or UNMOVED
        result = compression(stage.rows, specimen, procedure, stage.cell_pressure, moved)
        if n < len(stages) - 1:
            result.findings = [
                replace(each, level=Level.NOTE) if each.code == "still_rising" else each
                for each in result.findings
            ]
        if n:
            result.findings = [each for each in result.findings if each.code != "specimen_shape"]
            _check_it_follows(result, stage, stages[n - 1])
        results.append(result)
    return results


def _stress_against_strain(rows: Sequence[Point], specimen: Specimen) -> list[Point]:
    length = specimen.length
    if rows[-1][0] >= length:
        message = (
            f"The shortening reaches {trimmed(rows[-1][0])} mm, but the specimen is only "
            f"{trimmed(length)} mm long."
        )
        raise NoResult("shortening_too_large", message, Level.ERROR)
    per_kn_and_mm = stress_of(Fraction(1), circle_area(specimen.diameter)) / length
    return [(x / length, force * (length - x) * per_kn_and_mm) for x, force in rows]


def _membrane_that_counts(
    curve: Sequence[Point], specimen: Specimen, procedure: Procedure
) -> Membrane | None:
    """Return the specimen's membrane, unless the procedure ignores so small a correction.

    That is decided once, at the uncorrected failure. A choice for each reading would put a step in
    the curve, and the step could pass for a peak.
    """
    membrane = specimen.membrane
    if membrane is None:
        return None
    require_positive(membrane_thickness=membrane.thickness, membrane_modulus=membrane.modulus)
    if not procedure.negligible_membrane:
        return membrane
    (strain, deviator), _ = highest(curve, max(procedure.strain_limit, curve[0][0]))
    correction = membrane.correction(strain, specimen.diameter)
    return membrane if correction > procedure.negligible_membrane * deviator else None


def _check_shape(result: Compression, slenderness: Fraction, procedure: Procedure) -> None:
    least, most = procedure.least_slenderness, procedure.most_slenderness
    if slenderness < least or (most and slenderness > most):
        wanted = f"{trimmed(least)} to {trimmed(most)}" if most else f"at least {trimmed(least)}"
        message = (
            f"The specimen's length is {fixed(slenderness, 2)} times its diameter, but should be "
            f"{wanted} times."
        )
        result.warn("specimen_shape", message, slenderness)


def _check_it_follows(result: Compression, stage: Stage, before: Stage) -> None:
    if stage.cell_pressure <= before.cell_pressure:
        message = (
            f"The cell pressure of {trimmed(stage.cell_pressure)} kPa is no higher than the "
            f"{trimmed(before.cell_pressure)} kPa of the stage before."
        )
        result.warn("cell_pressure_not_raised", message, stage.cell_pressure, before.cell_pressure)
    # A specimen rebounds a little if it is unloaded between stages, but not by half.
    if stage.rows and before.rows and stage.rows[0][0] < before.rows[-1][0] / 2:
        start, end = stage.rows[0][0], before.rows[-1][0]
        message = (
            f"The shortening starts at {trimmed(start)} mm, but the stage before ended at "
            f"{trimmed(end)} mm."
        )
        advice = "Measure the shortening of every stage from the start of the test."
        result.warn("strain_starts_again", message, start, end, advice=advice)
