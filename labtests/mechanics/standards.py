"""Lists the limits and the reporting precision of each family of standards.

Most of the figures come from secondary sources, so breaking one gives a warning and never blocks a
result. docs/methods.md lists them for a laboratory to check against its own copies.
"""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import cache

from .formulas.particle_density import water_density_astm, water_density_iso
from .measurement.numbers import places_for

_TO_HUNDREDTHS = {"rho", "rho_d", "rho_sat", "rho_sub", "rho_s", "Gs", "Gm"}
_TO_HUNDREDTHS |= {"rho_d_max", "rho_d_max_corrected", "reference_density"}
_OPTIMA = {"w_opt", "w_opt_corrected", "reference_w"}
_parsed_size = cache(Fraction)  # cached, because parsing is slow and every tin needs these sizes


@dataclass(frozen=True)
class Standard:
    """A Standard holds the rules of one family of standards: ISO, ASTM, BS or IS."""

    name: str
    oven_range: tuple[int, int]  # °C
    hottest_for_organic: int  # °C
    drying_hours: int
    least_wet_masses: tuple[tuple[str, int], ...]  # (largest particle in mm, g)
    water_content_places: Callable[[Fraction], int]  # decimal places, given w in %
    water_density: Callable[[Fraction], Fraction]
    gs_reference_temperature: int | None  # °C; None where the result is a density
    sieve_set: str
    sieving_loss_percent: tuple[float, float]  # most loss allowed: (finer part, above a split)
    liquid_limit_procedure: str

    @property
    def reference_water_density(self) -> Fraction:
        """Return the density of the water that Gs is measured against, in Mg/m³."""
        at = self.gs_reference_temperature
        return Fraction(1) if at is None else self.water_density(Fraction(at))

    def least_wet_mass(self, largest_particle_mm: Fraction) -> int:
        """Return the least wet mass of a water content specimen, in grams.

        It comes from the first row that covers the particle size, or else from the last row.
        """
        covering = (g for mm, g in self.least_wet_masses if largest_particle_mm <= _parsed_size(mm))
        return next(covering, self.least_wet_masses[-1][1])

    def in_steps(self, name: str, shown: Fraction) -> Fraction:
        """Round an optimum water content to the steps of IS 2720. Return other values unchanged.

        The step is 0.2 for an optimum under 5 %, and 0.5 for one up to 10 %.
        """
        if self.name != "IS" or name not in _OPTIMA or shown > 10:
            return shown
        step = Fraction("0.2" if shown < 5 else "0.5")
        return step * round(shown / step)

    def reported_places(self, name: str, shown: Fraction, unit: str) -> int | None:
        """Return the decimal places that the standard reports, or None if it has no rule."""
        if name == "w":
            return self.water_content_places(shown)
        if name in _OPTIMA:
            return 1 if self.name == "ASTM" else max(0, places_for(shown, 2))
        return 2 if name in _TO_HUNDREDTHS and unit in ("", "Mg/m³") else None


STANDARDS = {
    "ISO": Standard(
        name="ISO",
        oven_range=(105, 110),
        hottest_for_organic=50,
        drying_hours=16,
        least_wet_masses=(("0.063", 30), ("2", 100), ("10", 500), ("31.5", 3000), ("63", 21000)),
        water_content_places=lambda w: 1 if round(w, 1) < 100 else 0,
        water_density=water_density_iso,
        gs_reference_temperature=None,
        sieve_set="ISO",
        sieving_loss_percent=(1, 1),
        liquid_limit_procedure="cone",
    ),
    "ASTM": Standard(
        name="ASTM",
        oven_range=(105, 115),
        hottest_for_organic=60,
        drying_hours=12,
        least_wet_masses=(
            *(("2", 20), ("4.75", 100), ("9.5", 500)),
            *(("19", 2500), ("37.5", 10000), ("75", 50000)),
        ),
        water_content_places=lambda w: 1,
        water_density=water_density_astm,
        gs_reference_temperature=20,
        sieve_set="ASTM",
        sieving_loss_percent=(2, 0.5),
        liquid_limit_procedure="casagrande",
    ),
    "BS": Standard(
        name="BS",
        oven_range=(105, 110),
        hottest_for_organic=50,
        drying_hours=16,
        least_wet_masses=(("2", 30), ("20", 300), ("37.5", 3000)),
        water_content_places=lambda w: max(0, places_for(w, 2)),
        water_density=water_density_iso,
        gs_reference_temperature=None,
        sieve_set="ISO",
        sieving_loss_percent=(1, 1),
        liquid_limit_procedure="cone",
    ),
    "IS": Standard(
        name="IS",
        oven_range=(105, 115),
        hottest_for_organic=80,
        drying_hours=24,
        least_wet_masses=(
            *(("0.425", 25), ("2", 50), ("4.75", 200)),
            *(("9.5", 300), ("19", 500), ("37.5", 1000)),
        ),
        water_content_places=lambda w: places_for(w, 2),
        water_density=water_density_astm,
        gs_reference_temperature=27,
        sieve_set="IS",
        sieving_loss_percent=(1, 1),
        liquid_limit_procedure="casagrande",
    ),
}
