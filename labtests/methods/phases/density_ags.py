"""Defines the AGS4 group for density, and checks the densities that other laboratories report."""

from collections.abc import Sequence
from copy import copy

from labtests.mechanics.findings import Level
from labtests.mechanics.formulas.density import dry_density
from labtests.mechanics.measurement.units import GAMMA_W
from labtests.mechanics.phases.knowns import Unsolvable
from labtests.mechanics.phases.solver import solve
from labtests.methods.framework.ags_groups import (
    AgsGroup,
    Exported,
    Figures,
    coded,
    density_headings,
    usual_headings,
)
from labtests.methods.framework.cells import Readings
from labtests.methods.framework.conditions import Conditions
from labtests.methods.framework.method import Option, Options, Outcome
from labtests.methods.framework.reported_results import SPECIMEN_OF, Reported, figure_cell


def _ags_figures(exported: Exported) -> Figures:
    """Return the test's figures, with the sample's w and ρd if the test has no w of its own."""
    if "w" in exported.own:
        return exported.own
    borrowed = {name: exported.sample[name] for name in ("w", "rho_d") if name in exported.sample}
    return {**exported.own, **borrowed}


_DENSEST = 6  # Mg/m³, above even iron ore
_TYPES = {"LINEAR": "Linear measurement", "IMMERSION": "Immersion/displacement measurement"}
DENSITY_GROUP = AgsGroup(
    "LDEN",
    usual_headings("LDEN", coded("LDEN_TYPE", _TYPES), *density_headings("LDEN", "MC")),
    figures=_ags_figures,
)


class ReportedDensity(Reported):
    """Holds another laboratory's density, checks that its figures agree, and completes them."""

    options = (*Reported.options, Option(SPECIMEN_OF, "Specimen of", read=str))
    figures = (
        figure_cell("rho", "Bulk density", "Mg/m³"),
        figure_cell("gamma", "Bulk unit weight", "kN/m³"),
        figure_cell("w", "Water content", "%"),
        figure_cell("rho_d", "Dry density", "Mg/m³"),
        figure_cell("gamma_d", "Dry unit weight", "kN/m³"),
    )

    def evaluate(self, readings: Readings, options: Options, conditions: Conditions) -> Outcome:
        outcome = Outcome()
        values = self._possible(readings, outcome, "rho", "w", "rho_d")
        for name, weight in (("rho", "gamma"), ("rho_d", "gamma_d")):
            if weight in readings:
                values[name] = (
                    readings[weight] / GAMMA_W
                )  # not this project's γw, but the usual one
        for cell in self.figures:
            if cell.unit == "Mg/m³" and cell.name in values and values[cell.name].value > _DENSEST:
                given = readings.given[cell.name]
                outcome.error("impossible", f"{cell.label} is {given}, which no soil has.")
        try:
            solve({c.name: str(readings.given[c.name]) for c in self.figures if c.name in readings})
        except Unsolvable as refusal:
            if refusal.code == "conflict":
                outcome.warn(
                    "inconsistent", str(refusal), *(each.value for each in values.values())
                )
            elif not outcome.has_error:
                outcome.error("impossible", str(refusal))
        if outcome.has_error:
            return outcome
        if {"rho", "w"} <= values.keys():
            values["rho_d"] = dry_density(values["rho"], values["w"])
        elif {"rho_d", "w"} <= values.keys():
            values["rho"] = values["rho_d"] * (values["w"] + 1)
        elif {"rho", "rho_d"} <= values.keys():
            values["w"] = values["rho"] / values["rho_d"] - 1
        outcome.values = values
        return outcome

    def given(self, options: Options) -> Reported:
        if not (test := options.get(SPECIMEN_OF)):
            return self
        named = copy(self)
        named.title = f"Density of the {test} specimen"
        return named

    def combine(
        self, outcomes: Sequence[Outcome], options: Options, conditions: Conditions
    ) -> Outcome:
        outcome = super().combine(outcomes, options, conditions)
        if test := options[SPECIMEN_OF]:
            message = f"The figures are for the specimen as it was set up for the {test} test."
            outcome.qualify(Level.NOTE, "specimen_density", message)
        return outcome
