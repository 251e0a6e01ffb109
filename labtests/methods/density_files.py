"""Density as files bring it: its AGS4 group, its sheet columns and others' results."""

from labtests.mechanics.density import dry_density
from labtests.mechanics.phases.knowns import Unsolvable
from labtests.mechanics.phases.solver import solve
from labtests.mechanics.quantities import QUANTITIES
from labtests.mechanics.units import GAMMA_W

from .ags import AgsGroup, Exported, Figures, Heading, usual_headings
from .base import Options, Outcome
from .cells import Readings
from .conditions import Conditions
from .reported import Reported, figure_cell
from .sheets import MASS_WORD, MOULD_WORD, TIN_COLUMNS, Meaning, SheetColumns


def _ags_figures(exported: Exported) -> Figures:
    if "w" in exported.own:
        return exported.own
    borrowed = {name: exported.sample[name] for name in ("w", "rho_d") if name in exported.sample}
    return {**exported.own, **borrowed}


DENSITY_GROUP = AgsGroup(
    "LDEN",
    usual_headings(
        "LDEN",
        Heading("LDEN_MC", "X", "%", QUANTITIES["w"]),
        Heading("LDEN_BDEN", "2DP", "Mg/m3", QUANTITIES["rho"], as_weight="gamma"),
        Heading("LDEN_DDEN", "2DP", "Mg/m3", QUANTITIES["rho_d"], as_weight="gamma_d"),
    ),
    figures=_ags_figures,
)
_SIZE_COLUMNS = {
    "mould": Meaning(
        "Empty mould or ring",
        f"(?:empty {MOULD_WORD}(?: {MASS_WORD})?|{MOULD_WORD} {MASS_WORD}"
        f"|{MASS_WORD} {MOULD_WORD})",
        "g",
    ),
    "mass": Meaning(
        "Specimen mass, with any mould",
        f"(?:specimen|sample|bulk|total) {MASS_WORD}|{MASS_WORD}(?: specimen)?"
        f"|(?:(?:filled|full) {MOULD_WORD}|{MOULD_WORD} (?:wet )?soil|soil {MOULD_WORD})"
        f"(?: {MASS_WORD})?",
        "g",
        in_template="Specimen mass (g)",
    ),
    "diameter": Meaning(
        "Diameter",
        "(?:specimen )?(?:diameter|diam|dia)(?: [0-9])?",
        "mm",
        "in",
        True,
        "Diameter (mm)",
    ),
    "length": Meaning(
        "Length", "(?:specimen )?(?:length|height)(?: [0-9])?", "mm", "in", True, "Length (mm)"
    ),
    "volume": Meaning(
        "Volume", f"(?:(?:specimen|{MOULD_WORD}) )?vol(?:ume)?", "cm³", "ft³", False, "Volume (cm3)"
    ),
}
DENSITY_SHEET = SheetColumns(
    TIN_COLUMNS | _SIZE_COLUMNS,
    signs=frozenset(_SIZE_COLUMNS),
    checks={
        "rho": Meaning("Check of bulk density", "(?:bulk|wet) density", "Mg/m³", "lb/ft³"),
        "rho_d": Meaning("Check of dry density", "dry density", "Mg/m³", "lb/ft³"),
    },
)


class ReportedDensity(Reported):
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
                values[name] = readings[weight] / GAMMA_W  # theirs, whatever this project's is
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
