"""Works out the void ratio and mv of each stage of an oedometer test.

The method is that of BS 1377-5 (clause 3), ASTM D2435 and ISO 17892-5. For cv, see
`consolidation_rate.py`. For the curve of e against log stress, see `compressibility.py`.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from fractions import Fraction

from labtests.mechanics.findings import Level
from labtests.mechanics.measurement.numbers import fixed, trimmed

from .constructions import NoResult, Result, require_positive
from .curves import Point
from .instruments import calibrated, circle_area


class Change(StrEnum):
    """A Change says how a stage's stress compares with those before it."""

    LOADING = "loading"  # to a stress that is reached for the first time
    UNLOADING = "unloading"
    RELOADING = "reloading"
    HELD = "held"  # as when the cell is flooded under the same load


@dataclass(frozen=True)
class Stage:
    """A Stage is one increment of stress, with the specimen's state before and after it."""

    change: Change
    start_stress: Fraction
    stress: Fraction
    start_height: Fraction
    height: Fraction
    solids: Fraction | None  # the height of the solids alone

    @property
    def start_void_ratio(self) -> Fraction | None:
        return self.start_height / self.solids - 1 if self.solids else None

    @property
    def void_ratio(self) -> Fraction | None:
        return self.height / self.solids - 1 if self.solids else None

    @property
    def mv(self) -> Fraction | None:
        """Return the coefficient of volume compressibility in m²/MN, unless the stress was held.

        It is Δe/((1 + e)·Δσ), with e at the start of this stage, which is how real laboratories
        report it. The solids cancel, so it is known before the specimen is dried. It is positive
        on unloading too.
        """
        if self.change is Change.HELD:
            return None
        strain = 1 - self.height / self.start_height
        return 1000 * strain / (self.stress - self.start_stress)

    def drainage_path(self, *, both_faces: bool = True) -> Fraction:
        """Return the furthest that water travels to a drained face, at the stage's mean height."""
        return (self.start_height + self.height) / (4 if both_faces else 2)


@dataclass(kw_only=True)
class Consolidation(Result):
    """A Consolidation holds the stages of a test, up to the first that cannot be worked out."""

    stages: list[Stage] = field(default_factory=list)

    @property
    def points(self) -> list[Point]:
        """Return (stress, void ratio) at the end of each stage, once the solids are known."""
        return [(each.stress, e) for each in self.stages if (e := each.void_ratio) is not None]


def height_of_solids(
    dry_mass: Fraction, particle_density: Fraction, diameter: Fraction
) -> Fraction | None:
    """Return the height of the solids from g, Mg/m³ and mm, or None unless all are positive."""
    if min(dry_mass, particle_density, diameter) <= 0:
        return None
    return 1000 * dry_mass / particle_density / circle_area(diameter)


def consolidation(
    loads: Sequence[Point],
    height: Fraction,
    solids: Fraction | None,
    start_stress: Fraction = Fraction(0),
    deflections: Sequence[Point] = (),
) -> Consolidation:
    """Return the stages from each one's (stress, compression since the start of the test).

    `start_stress` is what the specimen carried before the first stage, such as its swelling
    pressure. `deflections` is the frame's table of (stress, deflection), which the dial reads as
    well as the specimen's compression.
    """
    result = Consolidation()
    with result.attempt():
        require_positive(height=height)
        if solids is not None:
            require_positive(height_of_solids=solids, height_of_voids=height - solids)
        before, start_height, greatest = start_stress, height, start_stress
        for number, (stress, compression) in enumerate(loads, start=1):
            if min(stress, before) < 0:
                message = f"Stage {number} has a negative stress."
                raise NoResult("negative_stress", message, Level.ERROR)
            end_height = height - compression + _deflection(deflections, stress)
            if end_height <= (solids or 0):
                message = (
                    f"Stage {number} leaves the specimen {fixed(end_height, 2)} mm high, which "
                    "would leave it no voids."
                )
                raise NoResult("no_voids_left", message, Level.ERROR)
            change = _change(before, stress, greatest)
            stage = Stage(change, before, stress, start_height, end_height, solids)
            result.stages.append(stage)
            if stage.mv is not None and stage.mv < 0:
                how = "settled as it was unloaded" if stress < before else "swelled under more load"
                message = f"The specimen {how} in stage {number}, so its mv is negative."
                result.warn("negative_mv", message, stage.mv, about=str(number))
            before, start_height, greatest = stress, end_height, max(greatest, stress)
    return result


def _deflection(table: Sequence[Point], stress: Fraction) -> Fraction:
    deflection = calibrated(table, stress) if table else Fraction(0)
    if deflection is None:
        message = (
            f"The frame's deflection is known up to {trimmed(max(table)[0])} kPa, but a stage is "
            f"at {trimmed(stress)} kPa."
        )
        raise NoResult("beyond_the_calibration", message)
    return deflection


def _change(before: Fraction, stress: Fraction, greatest: Fraction) -> Change:
    if stress == before:
        return Change.HELD
    if stress < before:
        return Change.UNLOADING
    return Change.LOADING if stress > greatest else Change.RELOADING
