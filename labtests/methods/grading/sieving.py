"""Defines the sieving test, which gives the grading curve from the mass left on each sieve."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import accumulate

from labtests.mechanics.findings import Finding, Level
from labtests.mechanics.formulas import sieving
from labtests.mechanics.measurement.numbers import fixed, places_of, read_number, trimmed
from labtests.mechanics.measurement.uncertainty import Measured
from labtests.mechanics.measurement.units import Dimension
from labtests.mechanics.quantities import Quantity
from labtests.mechanics.standards import Standard
from labtests.methods.framework.cells import Cell, Readings, Tin, weighing
from labtests.methods.framework.conditions import Conditions
from labtests.methods.framework.method import Aspect, Method, Option, Options, Outcome, SheetShape
from labtests.methods.framework.oven_drying import (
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

from .grading_ags import GRADING_GROUP, ReportedGrading
from .sieving_spreadsheet import SIEVING_SPREADSHEET, sieve_cell

LOSS = Quantity("sieving_loss", "", "Loss in sieving", Dimension.FRACTION, places=2)
MOST_SIEVES = 30
_SLACK = Fraction("1.02")  # a gain of up to this is a poor mass balance, and more is a slip

_WASHED = Tin("washed_tin", "washed_tare", "", "washed", "After washing", after=ONLY_TIN)
_WASHING = under(
    _WASHED.title,
    replace(
        TIN, name=_WASHED.number, label="Tin number after washing", fills=((_WASHED.tare, "tare"),)
    ),
    replace(
        TARE,
        name=_WASHED.tare,
        label="Tare after washing",
        hint="Only if the tin is different.",
        required=False,
    ),
    replace(
        DRY,
        name=_WASHED.dry,
        label="Dry + tare after washing",
        tin=_WASHED,
        reading_noun="weighing",
    ),
)


def _read_sizes(text: str) -> str:
    """Return typed sieve sizes in mm, coarsest first. Refuse any with a part of a micrometre."""
    words = (word.strip(",;") for word in text.replace("mm", " ").replace(";", " ").split())
    sizes = {Fraction(read_number(word, ",")) for word in words if word}
    if len(sizes) > MOST_SIEVES or any(
        not 0 < s <= 300 or (s * 1000).denominator > 1 for s in sizes
    ):
        raise ValueError(
            f"Give up to {MOST_SIEVES} sizes from 0.001 to 300 mm, separated by spaces."
        )
    return " ".join(trimmed(size) for size in sorted(sizes, reverse=True))


def _read_split(text: str) -> str:
    if " " in (size := _read_sizes(text)):
        raise ValueError("Give only one sieve size for the split.")
    return size


def sieve_sizes(options: Options) -> list[Fraction]:
    """Return the size in mm of every sieve that the test offers, coarsest first."""
    listed = f"{sieving.SIEVE_SETS.get(options['sieves'], '')} {options['more']} {options['split']}"
    return sorted(set(map(Fraction, listed.split())), reverse=True)


def _label(size: Fraction, options: Options) -> str:
    name = sieving.ASTM_NAMES.get(trimmed(size)) if options["sieves"] == "ASTM" else None
    return f"{trimmed(size)} mm ({name})" if name else f"{trimmed(size)} mm"


class Sieving(Method):
    key = "sieving"
    title = "Sieving"
    noun = "Specimen"
    shape, running = SheetShape.STACK, ("Total (g)", "Passing (%)")
    options = (
        Option(
            "procedure",
            "Procedure",
            {
                "washed": "Wet sieving",
                "dry": "Dry sieving",
                "difference": "Sieving, fines by difference",
            },
        ),
        Option(
            "sieves",
            "Sieve set",
            {
                "ISO": "ISO/BS sieves",
                "ASTM": "ASTM sieves",
                "IS": "IS sieves",
                "own": "Custom sieves",
            },
        ),
        Option("more", "Other sieves (mm)", read=_read_sizes),
        Option(
            "masses",
            "Masses are recorded as",
            {"each": "Mass on each sieve", "cumulative": "Cumulative masses"},
        ),
        Option("split", "Sieve below which the soil was split (mm)", read=_read_split),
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
    ags, reported_as, spreadsheet = GRADING_GROUP, ReportedGrading, SIEVING_SPREADSHEET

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
                sieve_cell(size), _label(size, options), required=size == split, may_be_zero=True
            )
            for size in sieve_sizes(options)
        }
        coarse = [cell for size, cell in sieves.items() if split and size >= split]
        fine = [cell for cell in sieves.values() if cell not in coarse]
        pan = (
            []
            if options["procedure"] == "difference"
            else [weighing("pan", "Pan", may_be_zero=True)]
        )
        subsample = (
            weighing("finer_part", f"Total passing {options['split']} mm", required=False),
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
                *pan,
            ),
        )

    def evaluate(self, readings: Readings, options: Options, conditions: Conditions) -> Outcome:
        outcome = Outcome()
        if "wet" in readings:
            tin_water_content(readings, outcome)
        whole = dry_soil(readings, Outcome() if "wet" in readings else outcome)
        _check_washed_mass(readings, outcome)
        needed = (cell.name for cell in self.cells(options) if cell.required)
        nest = _Nest(readings, options, conditions.standard, outcome)
        nest.follow(whole.value if whole else None)
        # Until the pan is weighed, a blank may be a sieve that is still to come.
        if whole and not outcome.has_error and readings.has(*needed):
            nest.finish(whole.value)
        return outcome

    def combine(
        self, outcomes: Sequence[Outcome], options: Options, conditions: Conditions
    ) -> Outcome:
        return Outcome(outcomes[0].values, points=outcomes[0].points) if outcomes else Outcome()

    def procedure(self, options: Options) -> str:
        """Return the procedure without the sieves' sizes, which the table beside it lists."""
        way, sieves, _, masses, _ = (o.choices.get(options[o.name], "") for o in self.options)
        if options["split"]:
            way += f", split below {options['split']} mm"
        if options["sieves"] != "own":
            way += f", on {sieves}{' and others' if options['more'] else ''}"
        return f"{way}, with {masses.lower()}" if options["masses"] == "cumulative" else way

    def procedure_in_full(self, options: Options) -> str:
        sizes = ", ".join(options["more"].split())
        return self.procedure(options) + (f"; with sieves of {sizes} mm" if sizes else "")

    def ags_texts(
        self, options: Options, outcome: Outcome, conditions: Conditions
    ) -> Mapping[str, str]:
        return {"GRAT_TYPE": {"washed": "WS", "dry": "DS"}.get(options["procedure"], "")}

    def bench_chart(self, options: Options) -> str:
        return "grading"

    def beside_readings(self, outcome: Outcome) -> tuple[str, Mapping[str, str]]:
        passing = {sieve_cell(size): fixed(100 * share, 1) for size, share in outcome.points}
        return "Passing (%)", passing


def _check_washed_mass(readings: Readings, outcome: Outcome) -> None:
    """Warn if the washed soil has not been dried to a constant mass."""
    tare = readings.get(_WASHED.tare) or readings.get("tare")
    masses = [mass - tare for mass in readings.series(_WASHED.dry)] if tare else []
    if masses and masses[-1].value > 0:
        check_constant_mass(masses, readings, outcome, _WASHED)


class _Nest:
    """Holds the sieves that have been weighed. A split test has a coarse stack and a fine one."""

    def __init__(
        self, readings: Readings, options: Options, standard: Standard, outcome: Outcome
    ) -> None:
        self.readings, self.standard, self.outcome = readings, standard, outcome
        self.is_cumulative = options["masses"] == "cumulative"
        self.split = Fraction(options["split"] or 0)
        used = [size for size in sieve_sizes(options) if sieve_cell(size) in readings]
        self.coarse = [size for size in used if self.split and size >= self.split]
        self.fine = used[len(self.coarse) :]
        self.coarse_cells = [sieve_cell(size) for size in self.coarse]
        self.fine_cells = [sieve_cell(size) for size in self.fine]
        if "pan" in readings:
            self.fine_cells.append("pan")

    def follow(self, whole: Fraction | None) -> None:
        """Add the running totals and the curve so far, and an error for any impossible mass."""
        if not self.split:
            self._follow_stack(self.fine, self.fine_cells, whole, Fraction(1))
            return
        passed = self._follow_stack(self.coarse, self.coarse_cells, whole, Fraction(1))
        subsample = self.readings["subsample"].value if "subsample" in self.readings else None
        self._follow_stack(self.fine, self.fine_cells, subsample if whole else None, passed)
        if (
            whole
            and subsample
            and sum(self._masses(self.coarse_cells)) + subsample > whole * _SLACK
        ):
            message = (
                "The subsample and the soil above the split weigh more than the whole specimen."
            )
            self._refuse("more_than_the_whole", message, "subsample")

    def _follow_stack(
        self, sizes: list[Fraction], cells: list[str], start: Fraction | None, share: Fraction
    ) -> Fraction:
        """Work down one stack, and return the share of the whole specimen that passed all of it.

        The stack was given `start` grams, which stand for that `share` of the whole specimen.
        """
        masses = self._masses(cells)
        totals = list(accumulate(masses))
        places = max((places_of(self.readings.given[cell].number) for cell in cells), default=0)
        passing = [share * each for each in sieving.passing(masses, start)] if start else []
        for at, (cell, mass, total) in enumerate(zip(cells, masses, totals, strict=True)):
            is_sieve = at < len(sizes)
            if mass < 0:
                message = (
                    f"The cumulative mass falls from {trimmed(total - mass)} g "
                    f"to {trimmed(total)} g. Each mass must include those on the sieves above."
                )
                self._refuse("cumulative_falls", message, cell)
            elif start and is_sieve and total > start * _SLACK:
                message = (
                    f"The masses retained add up to {trimmed(total)} g so far, "
                    f"but the soil weighed only {trimmed(start)} g."
                )
                self._refuse("more_than_the_whole", message, cell)
            percent = ""
            if start and is_sieve and not self.outcome.has_error:
                self.outcome.points_so_far.append((sizes[at], passing[at]))
                percent = fixed(100 * passing[at], 1)
            self.outcome.running[cell] = fixed(total, places), percent
        return passing[-1] if passing else share

    def _refuse(self, code: str, message: str, cell: str) -> None:
        """Add an error unless there is one already, since one wrong mass spoils those below it."""
        if not self.outcome.has_error:
            self.outcome.findings.append(Finding(Level.ERROR, code, message, about=cell))

    def finish(self, whole: Fraction) -> None:
        """Give the curve and check the mass balance, now that every required cell is filled in."""
        readings, outcome = self.readings, self.outcome
        start = readings["subsample"].value if self.split else whole
        sieved = start
        if "washed" in readings:
            tare = readings.get("washed_tare") or readings["tare"]
            sieved = readings["washed"].value - tare.value
        if not outcome.points_so_far:
            outcome.lacks("Enter the mass that is retained on at least one sieve.")
            return
        if not 0 <= sieved <= start:
            message = (
                f"The washed soil weighs {trimmed(sieved)} g without its tin. "
                f"That mass must be between 0 and the {trimmed(start)} g before washing."
            )
            self._refuse("washed_mass", message, "washed")
            return

        outcome.points = outcome.points_so_far
        if "pan" in readings:
            lost = sieving.loss(start, sieved, self._masses(self.fine_cells))
            outcome.values[LOSS.name] = Measured(lost)
            self._check_balance("mass_balance", lost, above_split=False)
        else:
            message = "The pan was not weighed, so the loss in sieving could not be checked."
            outcome.qualify(Level.NOTE, "no_mass_balance", message)
        if "finer_part" in readings:
            parts = [*self._masses(self.coarse_cells), readings["finer_part"].value]
            lost = sieving.loss(whole, whole, parts)
            self._check_balance("coarse_mass_balance", lost, above_split=True)
        if outcome.points[0][1] < 1:
            message = "The coarsest sieve retained soil, so the curve does not reach 100 %."
            advice = "Enter 0 for a coarser sieve that all the soil passed."
            outcome.note("open_top", message, advice)

    def _masses(self, cells: list[str]) -> list[Fraction]:
        """Return the grams on each of those sieves, even if they were entered as running totals."""
        masses = [self.readings[cell].value for cell in cells]
        return sieving.each_from_cumulative(masses) if self.is_cumulative else masses

    def _check_balance(self, code: str, lost: Fraction, *, above_split: bool) -> None:
        """Warn if the share that was `lost` in sieving, or gained, is more than is allowed."""
        limit = self.standard.sieving_loss_percent[above_split]
        if 100 * abs(lost) > limit:
            what = f"{'loss' if lost > 0 else 'gain'} of {fixed(100 * abs(lost), 2)} %"
            where = " above the split" if above_split else ""
            message = f"The masses{where} show a {what}, but the limit is {limit} %."
            self.outcome.warn(code, message, lost, advice="Check the masses, or sieve again.")
