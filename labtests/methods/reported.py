"""Results that another laboratory reported. They have no weighings, only figures to check."""

from collections.abc import Sequence
from fractions import Fraction

from labtests.mechanics.classification.plasticity import LIMITS, NON_PLASTIC
from labtests.mechanics.density import dry_density
from labtests.mechanics.findings import Level
from labtests.mechanics.grading import FRACTIONS
from labtests.mechanics.measured import Measured
from labtests.mechanics.numbers import places_of
from labtests.mechanics.phases.knowns import Unsolvable
from labtests.mechanics.phases.solver import solve
from labtests.mechanics.quantities import QUANTITIES, Quantity
from labtests.mechanics.standards import Standard
from labtests.mechanics.units import GAMMA_W

from .base import Method, Option, Options, Outcome
from .cells import Cell, Readings
from .conditions import Conditions

ASSUMED_GS = "assumed_gs"


def _cell(name: str, label: str, unit: str) -> Cell:
    return Cell(name, label, unit, required=False)


class Reported(Method):
    noun = "Result"
    determination_results = ()
    options: tuple[Option, ...] = (Option("method", "Method", read=str),)
    figures: tuple[Cell, ...]

    def cells(self, options: Options) -> tuple[Cell, ...]:
        return self.figures

    def combine(
        self, outcomes: Sequence[Outcome], options: Options, conditions: Conditions
    ) -> Outcome:
        return (
            Outcome(outcomes[0].values, [], outcomes[0].words, outcomes[0].points)
            if outcomes
            else Outcome()
        )

    def reference(self, options: Options, standard: Standard) -> str:
        return options["method"] or "Method not stated"

    def procedure(self, options: Options) -> str:
        return ""

    def _possible(self, readings: Readings, outcome: Outcome, *names: str) -> dict[str, Measured]:
        """The figures given, if none is below zero."""
        for cell in self.figures:
            if cell.name in readings and readings[cell.name].value < 0:
                outcome.error(
                    "impossible",
                    f"{cell.label} is {readings.given[cell.name]}, which is impossible.",
                )
        return (
            {}
            if outcome.has_error
            else {name: readings[name] for name in names if name in readings}
        )


class ReportedWaterContent(Reported):
    key, title = "water_content", "Water content"
    figures = (_cell("w", "Water content", "%"),)
    results: tuple[Quantity, ...] = (QUANTITIES["w"],)

    def evaluate(self, readings: Readings, options: Options, conditions: Conditions) -> Outcome:
        outcome = Outcome()
        outcome.values = self._possible(readings, outcome, "w")
        return outcome


class ReportedDensity(Reported):
    key, title = "density", "Density"
    figures = (
        _cell("rho", "Bulk density", "Mg/m³"),
        _cell("gamma", "Bulk unit weight", "kN/m³"),
        _cell("w", "Water content", "%"),
        _cell("rho_d", "Dry density", "Mg/m³"),
        _cell("gamma_d", "Dry unit weight", "kN/m³"),
    )
    results = tuple(QUANTITIES[name] for name in ("rho", "w", "rho_d"))

    def evaluate(self, readings: Readings, options: Options, conditions: Conditions) -> Outcome:
        outcome = Outcome()
        values = self._possible(readings, outcome, "rho", "w", "rho_d")
        for name, weight in (("rho", "gamma"), ("rho_d", "gamma_d")):
            if weight in readings:
                values[name] = readings[weight] / GAMMA_W  # theirs, whatever this project's is
        try:
            solve({c.name: str(readings.given[c.name]) for c in self.figures if c.name in readings})
        except Unsolvable as refusal:
            if refusal.code == "conflict":
                outcome.say(Level.WARNING, "inconsistent", str(refusal))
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


class ReportedParticleDensity(Reported):
    key, title = "particle_density", "Particle density"
    figures = (_cell("rho_s", "Particle density", "Mg/m³"), _cell(ASSUMED_GS, "Assumed", "Mg/m³"))
    results = (QUANTITIES["Gs"],)

    def evaluate(self, readings: Readings, options: Options, conditions: Conditions) -> Outcome:
        outcome = Outcome()
        for name, value in self._possible(readings, outcome, "rho_s", ASSUMED_GS).items():
            if places_of(readings.given[name].number) <= 0 or not value.value:
                message = f"{readings.given[name]} is too coarse a figure to derive anything from."
                outcome.say(Level.WARNING, "too_coarse", message)
            else:
                outcome.values["Gs" if name == "rho_s" else name] = value
        return outcome


class ReportedGrading(Reported):
    """Its curve has a cell for each of the sizes that its options list."""

    key, title = "sieving", "Grading"
    options = (*Reported.options, Option("sizes", "Sizes", read=str))
    figures = tuple(_cell(name, quantity.title, "%") for name, quantity in FRACTIONS.items())
    results = ()

    def cells(self, options: Options) -> tuple[Cell, ...]:
        sizes = enumerate(options["sizes"].split())
        return (
            *self.figures,
            *(_cell(f"passing_{n}", f"Passing {size} mm", "%") for n, size in sizes),
        )

    def evaluate(self, readings: Readings, options: Options, conditions: Conditions) -> Outcome:
        outcome = Outcome()
        outcome.values = self._possible(readings, outcome, *FRACTIONS)
        sizes = enumerate(options["sizes"].split())
        outcome.points = [(Fraction(size), readings[f"passing_{n}"].value) for n, size in sizes]
        return outcome


class ReportedLimits(Reported):
    key, title = "liquid_limit", "Liquid and plastic limits"
    options = (*Reported.options, Option("plastic", "Plastic", {"yes": "", "no": ""}))
    figures = tuple(_cell(name, LIMITS[name].title, "%") for name in ("LL", "PL", "PI"))
    results = (LIMITS["LL"], LIMITS["PL"])

    def evaluate(self, readings: Readings, options: Options, conditions: Conditions) -> Outcome:
        outcome = Outcome()
        given = self._possible(readings, outcome, "LL", "PL")
        outcome.values = {name: value for name, value in given.items() if value.value}
        if "PL" in given and not given["PL"].value:
            outcome.words["PL"] = NON_PLASTIC
            outcome.say(Level.NOTE, "zero_limit", "A plastic limit of 0 is read as non-plastic.")
        elif len(outcome.values) == 2 and "PI" in readings:
            ll, pl, pi = (readings.given[name] for name in ("LL", "PL", "PI"))
            # Above 100 %, laboratories give limits to two figures.
            slack = sum(
                5 if each.number >= 100 and not each.number % 10 else 0.5 for each in (ll, pl, pi)
            )
            if abs(ll.number - pl.number - pi.number) > slack:
                message = f"LL {ll} and PL {pl} give PI = {ll.number - pl.number} %, not {pi}."
                outcome.say(Level.WARNING, "inconsistent", message)
        return outcome

    def combine(
        self, outcomes: Sequence[Outcome], options: Options, conditions: Conditions
    ) -> Outcome:
        outcome = super().combine(outcomes, options, conditions)
        if options["plastic"] == "no":
            outcome.words["PL"] = NON_PLASTIC
        return outcome
