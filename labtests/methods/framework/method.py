"""What a test method is: the cells to fill in, and how they give results."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from fractions import Fraction
from typing import TYPE_CHECKING, NamedTuple

from labtests.mechanics.findings import Finding, Level
from labtests.mechanics.measurement.uncertainty import Measured
from labtests.mechanics.quantities import Quantity
from labtests.mechanics.standards import Standard

from .ags_groups import AgsGroup
from .cells import Cell, Readings
from .conditions import Conditions
from .spreadsheet_columns import SpreadsheetColumns

if TYPE_CHECKING:
    from .reported_results import Reported

Options = Mapping[str, str]

MOST_DETERMINATIONS = 99
SHARE = "share"  # the value that says how much of the whole sample is under `separated_at`
IMPLAUSIBLE = "implausible"
ASSUMED_GS_FIELD = "assumed_gs"  # the one `Missing.field` that is on the sample's form


@dataclass(frozen=True)
class Option:
    """A choice of procedure, made once for the whole test. The first choice is the default.

    One that is added to a released method has "" as its default, which its old tests then have.
    """

    name: str
    label: str
    choices: Mapping[str, str] = field(default_factory=dict)
    read: Callable[[str], str] | None = None  # for typed text instead; raises ValueError

    @property
    def default(self) -> str:
        return next(iter(self.choices), "")

    def valid(self, text: str) -> str:
        if self.read:
            return self.read(text)
        if text not in self.choices:
            raise ValueError(f"“{text}” is not a choice for “{self.label}”.")
        return text


class Detail(NamedTuple):
    """Something that a result was worked out with, which its report states beside it."""

    key: str
    label: str
    text: str
    value: str  # what is compared between issues: free of wording and of the project's units


class Missing(NamedTuple):
    """Says what a test still lacks, and where a person can enter it."""

    sentence: str
    field: str = ""  # a cell of the determination, or a field of the test's form


@dataclass
class Outcome:
    values: dict[str, Measured] = field(default_factory=dict)  # in base units
    findings: list[Finding] = field(default_factory=list)
    words: dict[str, str] = field(default_factory=dict)  # `ResultWord` codes, such as NP
    points: list[tuple[Fraction, Fraction]] = field(default_factory=list)  # of a curve or a line
    missing: list[Missing] = field(default_factory=list)  # besides required cells that are empty
    awaits: list[Missing] = field(default_factory=list)  # these hold up approval, not submission
    assumed: set[str] = field(default_factory=set)  # the results that rest on an assumed Gs
    details: list[Detail] = field(default_factory=list)
    separated_at: Fraction | None = None  # mm: its points are of the soil that passed this sieve
    # For the bench alone, as the readings come in: by cell, a text for each of `Method.running`.
    running: dict[str, tuple[str, ...]] = field(default_factory=dict)
    points_so_far: list[tuple[Fraction, Fraction]] = field(default_factory=list)

    @property
    def has_error(self) -> bool:
        return any(finding.level is Level.ERROR for finding in self.findings)

    def state(self, key: str, label: str, text: str, value: Fraction | str) -> None:
        """Add a detail. Issues are compared by its `value`, so its `text` may be reworded."""
        compared = f"{float(value):.6g}" if isinstance(value, Fraction) else value
        self.details.append(Detail(key, label, text, compared))

    def lacks(self, sentence: str, field: str = "") -> None:
        """Say what must still be entered before the test can be submitted."""
        self.missing.append(Missing(sentence, field))

    def error(self, code: str, message: str, *cells: str) -> None:
        self.findings.append(Finding(Level.ERROR, code, message, cells))

    def warn(
        self, code: str, message: str, *figures: Fraction | str, advice: str = "", about: str = ""
    ) -> None:
        """A reviewer's answer holds for as long as the `figures` do."""
        self.findings.append(
            Finding(Level.WARNING, code, message, advice=advice, about=about, figures=figures)
        )

    def note(self, code: str, message: str, advice: str = "") -> None:
        self.findings.append(Finding(Level.NOTE, code, message, advice=advice))

    def qualify(self, level: Level, code: str, message: str, *figures: Fraction) -> None:
        """A finding that the certificate prints, even if it is only a note."""
        self.findings.append(Finding(level, code, message, qualifies=True, figures=figures))

    def doubt(self, about: str, message: str, *figures: Fraction) -> None:
        """Possible, but far likelier to be a slip of the hand."""
        self.findings.append(
            Finding(Level.WARNING, IMPLAUSIBLE, message, about=about, figures=figures)
        )


def each(outcomes: Sequence[Outcome], name: str) -> list[Measured]:
    return [outcome.values[name] for outcome in outcomes if name in outcome.values]


class Aspect(StrEnum):
    """What a sample's phase properties and class take from a test."""

    NATURAL_WATER = "natural water content"  # w
    DENSITY = "density"  # rho, with the specimen's own w if it has one
    SOLIDS = "density of solids"  # Gs
    SIEVES = "sieve curve"  # points
    SEDIMENTATION = "sedimentation curve"  # points, of the soil under `Outcome.separated_at`
    LIQUID_LIMIT = "liquid limit"  # LL
    PLASTIC_LIMIT = "plastic limit"  # PL
    DRIED_LIQUID_LIMIT = "oven-dried liquid limit"  # LL_dried
    COMPACTION = "compaction curve"  # of remoulded soil, so it says nothing of the ground itself


class SheetShape(StrEnum):
    """The shape of a method's paper sheet."""

    ROWS = "rows"  # many tests in one table, with a row for each determination
    STACK = "stack"  # a table for each test, with a line for each cell
    SERIES = "series"  # a specimen's own cells, then a row for each time that it is read


@dataclass(frozen=True)
class Timing:
    """Of a test that is read against a clock, and runs until a technician ends it."""

    clock: str  # the cell of the elapsed time
    reading: str  # the cell that is read then, which brings the others with it
    carried: tuple[str, ...]  # cells that stay as they were unless they are typed


class Method(ABC):
    """Everything about one kind of test. Shared code works from this, and names no method's key.

    Its key, the names of its cells and the values of its options are stored, so they never change.
    """

    key: str
    title: str
    noun: str  # what one determination is called
    options: tuple[Option, ...] = ()
    usual_determinations = 1
    shape = SheetShape.ROWS
    timing: Timing | None = None
    running: tuple[str, ...] = ()  # the headings of `Outcome.running`
    # The published method: by family of standards, by the choice of `cited_by`, or by both.
    references: Mapping[str, str] = {}
    cited_by = "procedure"

    determination_results: tuple[Quantity, ...]
    results: tuple[Quantity, ...]
    headlines: tuple[
        str, ...
    ] = ()  # the results, or those that follow, which lead a sample's report
    columns: tuple[str, ...] = ()  # those that a project's and a borehole's tables show
    point_columns: tuple[str, ...] = ()  # phase quantities that a certificate lists by its chart
    gives: Aspect | None = None  # None if its results stand by themselves
    needs: tuple[str, ...] = ()  # the sample's phase quantities that it reads from `Conditions`
    refers_to: Aspect | None = None  # what a test that it is measured against must give
    overridable: tuple[Quantity, ...] = ()  # results read from a curve, which an engineer may set
    is_only_reported = False  # by other laboratories, so it cannot be scheduled
    has_uncertainty = True  # false where the instruments' share of it would mislead
    oven_is_checked = True  # against the temperatures for a water content

    # Patterns for what a client's schedule may call it besides its title, and what rules it out.
    schedule_names = ""
    other_tests = "condition value|mcv|relationship|compaction|maximum|minimum|in.?situ|field dens"
    ags: AgsGroup | None  # None only if AGS4 has no place for it, which an export then says
    reported_as: "type[Reported] | None" = None  # if others' figures need more than reading
    spreadsheet: SpreadsheetColumns | None = None

    @abstractmethod
    def cells(self, options: Options) -> tuple[Cell, ...]: ...

    @abstractmethod
    def evaluate(self, readings: Readings, options: Options, conditions: Conditions) -> Outcome:
        """As much as one determination's readings give so far."""

    @abstractmethod
    def combine(
        self, outcomes: Sequence[Outcome], options: Options, conditions: Conditions
    ) -> Outcome:
        """The test's result from determinations that are neither excluded nor in error."""

    @property
    def aspect(self) -> str:
        """Of a sample's tests with the same aspect, one is in use."""
        return self.gives or self.key

    def most_determinations(self, options: Options) -> int:
        return MOST_DETERMINATIONS

    def usual_options(self, standard: Standard) -> Options:
        """Where the default depends on the project's standards."""
        return {}

    def chosen(self, stored: Options) -> dict[str, str]:
        return {option.name: stored.get(option.name) or option.default for option in self.options}

    def procedure(self, options: Options) -> str:
        return "; ".join(option.choices[options[option.name]] for option in self.options)

    def options_named(self, name: str, standard: Standard) -> Options:
        """What a client's name for it, in lower case, says of the procedure."""
        return {}

    def variant(self, options: Options) -> str:
        """Return a code for whatever makes two tests separate results, and not a test and a retest.

        A compaction's rammer is an example. Certificates store the code, so it never changes.
        """
        return ""

    def variant_title(self, options: Options) -> str:
        """Return the words that people read for the `variant`."""
        return ""

    def reading_times(self, options: Options) -> tuple[str, ...]:
        """In minutes, if it has `timing`."""
        return ()

    def citation_key(self, family: str, choice: str) -> str:
        """The most particular of the keys of `references` that applies."""
        keys = (f"{family}/{choice}", choice, family)
        return next((key for key in keys if key in self.references), family)

    def reference(self, options: Options, conditions: Conditions) -> str:
        """The published method that the calculation follows, as the laboratory cites it."""
        key = self.citation_key(conditions.family, options.get(self.cited_by, ""))
        own = dict(conditions.references)
        return own.get(f"{self.key}/{key}") or self.references.get(key, "In-house method")

    def ags_texts(
        self, options: Options, outcome: Outcome, conditions: Conditions
    ) -> Mapping[str, str]:
        """By heading, what its AGS4 row says besides its results."""
        return {}

    def chart(self, options: Options) -> str:
        """The name of its chart of `Outcome.points`, among `reports.charts.methods`."""
        return ""

    def bench_chart(self, options: Options) -> str:
        """Where the bench needs one that the report has elsewhere."""
        return self.chart(options)

    def beside_readings(self, outcome: Outcome) -> tuple[str, Mapping[str, str]]:
        """One more column for the table of its readings: a heading, and the text by cell."""
        return "", {}
