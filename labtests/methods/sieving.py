from collections.abc import Mapping, Sequence
from dataclasses import replace
from fractions import Fraction

from labtests.mechanics import sieving
from labtests.mechanics.grading import FRACTIONS, SYSTEMS
from labtests.mechanics.measured import Measured
from labtests.mechanics.numbers import fixed, read_number, trimmed
from labtests.mechanics.quantities import Quantity
from labtests.mechanics.standards import Standard
from labtests.mechanics.units import Kind

from .ags import AgsGroup, ChildGroup, Exported, Figures, Heading, usual_headings
from .base import Aspect, Method, Option, Options, Outcome
from .cells import Cell, Readings, Tin, weighing
from .conditions import Conditions
from .oven_drying import (
    DRY,
    ONLY_TIN,
    TARE,
    TIN,
    WET,
    check_constant_mass,
    dry_soil,
    tin_water_content,
    under,
)
from .reported import Reported, figure_cell

LOSS = Quantity("sieving_loss", "", "Loss in sieving", Kind.FRACTION, places=2)
MOST_SIEVES = 30

_WASHED = Tin("washed_tin", "washed_tare", "", "washed", "After washing", after=ONLY_TIN)
_WASHING = under(
    _WASHED.title,
    replace(TIN, name=_WASHED.number, label="Tin number, washed", fills=((_WASHED.tare, "tare"),)),
    replace(TARE, name=_WASHED.tare, label="Tare, if another", required=False),
    replace(DRY, name=_WASHED.dry, label="Washed, dry + tare", tin=_WASHED),
)


def _read_sizes(text: str) -> str:
    """Millimetres, to the micrometre, coarsest first."""
    words = (word.strip(",;") for word in text.replace("mm", " ").replace(";", " ").split())
    sizes = {Fraction(read_number(word, ",")) for word in words if word}
    if len(sizes) > MOST_SIEVES or any(
        not 0 < s <= 300 or (s * 1000).denominator > 1 for s in sizes
    ):
        raise ValueError(
            f"Give up to {MOST_SIEVES} sizes from 0.001 to 300 mm, with spaces between."
        )
    return " ".join(trimmed(size) for size in sorted(sizes, reverse=True))


def _read_split(text: str) -> str:
    if " " in (size := _read_sizes(text)):
        raise ValueError("Give one size.")
    return size


def sieve_sizes(options: Options) -> list[Fraction]:
    listed = f"{sieving.SIEVE_SETS.get(options['sieves'], '')} {options['more']} {options['split']}"
    return sorted(set(map(Fraction, listed.split())), reverse=True)


def sieve_cell(size: Fraction) -> str:
    return f"on_{size * 1000}"


def _ags_figures(exported: Exported) -> Figures:
    """AGS4 splits at the ISO sizes, whatever the project's system."""
    return exported.curve.fractions(SYSTEMS["ISO"]) if exported.curve else {}


_AGS_FRACTIONS = zip(
    ("VCRE", "GRAV", "SAND", "SILT", "CLAY", "FINE"), FRACTIONS.values(), strict=True
)
GRADING_GROUP = AgsGroup(
    "GRAG",
    usual_headings(
        "GRAG",
        *(Heading(f"GRAG_{name}", "1DP", "%", quantity) for name, quantity in _AGS_FRACTIONS),
    ),
    ChildGroup(
        "GRAT",
        (Heading("GRAT_SIZE", "3SF", "mm", is_key=True), Heading("GRAT_PERP", "0DP", "%")),
        is_curve=True,
    ),
    _ags_figures,
)


class ReportedGrading(Reported):
    """Its curve has a cell for each of the sizes that its options list."""

    title = "Grading"
    options = (*Reported.options, Option("sizes", "Sizes", read=str))
    figures = tuple(figure_cell(name, quantity.title, "%") for name, quantity in FRACTIONS.items())
    results = ()

    def cells(self, options: Options) -> tuple[Cell, ...]:
        sizes = enumerate(options["sizes"].split())
        return (
            *self.figures,
            *(figure_cell(f"passing_{n}", f"Passing {size} mm", "%") for n, size in sizes),
        )

    def evaluate(self, readings: Readings, options: Options, conditions: Conditions) -> Outcome:
        outcome = Outcome()
        outcome.values = self._possible(readings, outcome, *FRACTIONS)
        sizes = enumerate(options["sizes"].split())
        outcome.points = [(Fraction(size), readings[f"passing_{n}"].value) for n, size in sizes]
        return outcome


class Sieving(Method):
    key = "sieving"
    title = "Sieving"
    noun = "Specimen"
    options = (
        Option("procedure", "Procedure", {"washed": "Washed", "dry": "Dry"}),
        Option(
            "sieves",
            "Sieve set",
            {"ISO": "ISO/BS sieves", "ASTM": "ASTM sieves", "IS": "IS sieves", "own": "Own sieves"},
        ),
        Option("more", "Other sieves (mm)", read=_read_sizes),
        Option(
            "masses", "Masses", {"each": "Mass on each sieve", "cumulative": "Cumulative masses"}
        ),
        Option("split", "Split below (mm)", read=_read_split),
    )
    determination_results = results = (LOSS,)
    columns = ("gravel", "sand", "fines")
    gives = Aspect.SIEVES
    references = {
        "ISO": "ISO 17892-4:2016",
        "ASTM": "ASTM D6913",
        "BS": "BS 1377-2:1990",
        "IS": "IS 2720-4",
    }
    schedule_names = r"\bpsd\b|particle size|siev|grading"
    ags, reported_as = GRADING_GROUP, ReportedGrading

    def usual_options(self, standard: Standard) -> Options:
        return {"sieves": standard.sieve_set}

    def most_determinations(self, options: Options) -> int:
        return 1

    def cells(self, options: Options) -> tuple[Cell, ...]:
        split = Fraction(options["split"] or 0)
        washing = _WASHING if options["procedure"] == "washed" else ()
        heading = "Retained" + (", cumulative" if options["masses"] == "cumulative" else "")
        sieves = {
            size: weighing(
                sieve_cell(size), f"{trimmed(size)} mm", required=size == split, may_be_zero=True
            )
            for size in sieve_sizes(options)
        }
        coarse = [cell for size, cell in sieves.items() if split and size >= split]
        fine = [cell for cell in sieves.values() if cell not in coarse]
        subsample = (
            weighing("finer_part", "All that passed", required=False),
            weighing("subsample", "Subsample, dry"),
        )
        return (
            *under("Whole specimen", TIN, TARE, replace(WET, required=False), DRY),
            *under(f"{heading} (blank if a sieve was not used)", *coarse),
            *under("Split", *(subsample if split else ())),
            *washing,
            *under(
                f"{heading} (blank if a sieve was not used)",
                *fine,
                weighing("pan", "Pan", may_be_zero=True),
            ),
        )

    def evaluate(self, readings: Readings, options: Options, conditions: Conditions) -> Outcome:
        outcome = Outcome()
        if "wet" in readings:
            tin_water_content(readings, outcome)
        whole = dry_soil(readings, Outcome() if "wet" in readings else outcome)
        _check_washed_mass(readings, outcome)
        needed = (cell.name for cell in self.cells(options) if cell.required)
        # Until the pan is weighed, a blank may be a sieve that is still to come.
        if whole and not outcome.has_error and readings.has(*needed):
            _Nest(readings, options, conditions.standard, outcome).sieve(whole.value)
        return outcome

    def combine(
        self, outcomes: Sequence[Outcome], options: Options, conditions: Conditions
    ) -> Outcome:
        return Outcome(outcomes[0].values, points=outcomes[0].points) if outcomes else Outcome()

    def procedure(self, options: Options) -> str:
        split = f", split below {options['split']} mm" if options["split"] else ""
        added = f" with {options['more']} mm" if options["more"] else ""
        way, sieves, _, masses, _ = (o.choices.get(options[o.name], "") for o in self.options)
        return f"{way}{split}; {sieves}{added}; {masses.lower()}"

    def beside_readings(self, outcome: Outcome) -> tuple[str, Mapping[str, str]]:
        passing = {sieve_cell(size): fixed(100 * share, 1) for size, share in outcome.points}
        return "Passing (%)", passing


def _check_washed_mass(readings: Readings, outcome: Outcome) -> None:
    tare = readings.get(_WASHED.tare) or readings.get("tare")
    masses = [mass - tare for mass in readings.series(_WASHED.dry)] if tare else []
    if masses and masses[-1].value > 0:
        check_constant_mass(masses, readings, outcome, _WASHED)


class _Nest:
    def __init__(
        self, readings: Readings, options: Options, standard: Standard, outcome: Outcome
    ) -> None:
        self.readings, self.options, self.standard, self.outcome = (
            readings,
            options,
            standard,
            outcome,
        )

    def sieve(self, whole: Fraction) -> None:
        readings, outcome, split = self.readings, self.outcome, Fraction(self.options["split"] or 0)
        used = [size for size in sieve_sizes(self.options) if sieve_cell(size) in readings]
        coarse = [size for size in used if split and size >= split]
        fine = used[len(coarse) :]
        on_coarse = self._masses([sieve_cell(size) for size in coarse])
        *on_fine, pan = self._masses([*map(sieve_cell, fine), "pan"])
        start = readings["subsample"].value if split else whole
        sieved = start
        if "washed" in readings:
            sieved = (
                readings["washed"].value - (readings.get("washed_tare") or readings["tare"]).value
            )

        if not used:
            outcome.missing.append("the mass on at least one sieve")
        elif min([*on_coarse, *on_fine, pan]) < 0:
            outcome.error("cumulative_falls", "A cumulative mass is less than the one before it.")
        elif not 0 <= sieved <= start:
            outcome.error(
                "washed_mass", "The washed soil must weigh from 0 to its mass before washing."
            )
        elif sum(on_coarse) + start > whole * Fraction("1.02") or sum(on_fine) > start * Fraction(
            "1.02"
        ):
            outcome.error("more_than_the_whole", "The parts weigh more than the whole specimen.")
        if outcome.has_error or not used:
            return

        shares = sieving.passing(on_coarse, whole)
        under_split = shares[-1] if shares else 1
        shares += [under_split * share for share in sieving.passing(on_fine, start)]
        outcome.points = list(zip(used, shares, strict=True))
        outcome.values[LOSS.name] = Measured(sieving.loss(start, sieved, [*on_fine, pan]))
        self._check_balance("mass_balance", outcome.values[LOSS.name].value, "")
        if "finer_part" in readings:
            lost = sieving.loss(whole, whole, [*on_coarse, readings["finer_part"].value])
            self._check_balance("coarse_mass_balance", lost, " above the split")
        if shares[0] < 1:
            message = "The coarsest sieve retained soil, so the curve does not reach 100 %."
            outcome.note("open_top", message, "Enter 0 on a sieve that it all passed.")

    def _masses(self, cells: list[str]) -> list[Fraction]:
        masses = [self.readings[cell].value for cell in cells]
        is_cumulative = self.options["masses"] == "cumulative"
        return sieving.each_from_cumulative(masses) if is_cumulative else masses

    def _check_balance(self, code: str, lost: Fraction, where: str) -> None:
        limit = self.standard.sieving_loss_percent[bool(where)]
        if 100 * abs(lost) > limit:
            what = f"{'loss' if lost > 0 else 'gain'} of {fixed(100 * abs(lost), 2)} %"
            message = f"The masses{where} show a {what}, against a limit of {limit} %."
            self.outcome.warn(code, message, lost, advice="Check them, or sieve again.")
