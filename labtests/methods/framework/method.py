"""Defines a test method: the cells to fill in, and how their readings give results."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from fractions import Fraction
from typing import TYPE_CHECKING, NamedTuple

from labtests.mechanics.findings import Finding, Level
from labtests.mechanics.measurement.uncertainty import Measured
from labtests.mechanics.quantities import (
    W_IN_THE_FIELD,
    W_OF_THE_SAMPLE,
    W_OF_THE_SPECIMEN,
    Quantity,
)
from labtests.mechanics.standards import Standard

from .ags_groups import AgsGroup
from .cells import Cell, Readings
from .conditions import Conditions
from .graphs import Graph, OutcomeTable
from .series import Row, SeriesColumn
from .spreadsheet_columns import SpreadsheetColumns

if TYPE_CHECKING:
    from .reported_results import Reported

Options = Mapping[str, str]

MOST_DETERMINATIONS = 99
SHARE = "share"  # names the share of the whole sample that passes `Outcome.separated_at`
IMPLAUSIBLE = "implausible"
ASSUMED_GS_FIELD = "assumed_gs"  # the one `Missing.field` that is on the sample's form


@dataclass(frozen=True)
class Option:
    """An Option is a choice of procedure, made once for the whole test.

    Its first choice is the default. An option that is added to a released method must have "" as
    its default, because that is the value which the older tests will have.
    """

    name: str
    label: str
    choices: Mapping[str, str] = field(default_factory=dict)
    read: Callable[[str], str] | None = None  # reads a typed option, or raises ValueError

    @property
    def default(self) -> str:
        return next(iter(self.choices), "")

    def valid(self, text: str) -> str:
        """Return the text as it is stored, or raise `ValueError` if it is not allowed."""
        if self.read:
            return self.read(text)
        if text not in self.choices:
            raise ValueError(f"“{text}” is not a choice for “{self.label}”.")
        return text


class Detail(NamedTuple):
    """A Detail says how a result was worked out. Reports print it as `Label: text.`"""

    key: str
    label: str
    text: str
    value: str  # what is compared between issues: free of wording and of the project's units


class Missing(NamedTuple):
    """Says what a test still lacks, and where a person can enter it."""

    sentence: str
    field: str = ""  # a cell of the determination, or a field of the test's form


class Step(NamedTuple):
    """A Step is one reading of a settling suspension, as it is compared with its neighbours."""

    order: Fraction  # lower for an earlier reading
    name: str  # its time or its size, such as "2 min"
    size: Fraction  # mm
    finer: Fraction


@dataclass
class Outcome:
    """An Outcome is what a method makes of one determination, or of a whole test."""

    values: dict[str, Measured] = field(default_factory=dict)  # in base units
    findings: list[Finding] = field(default_factory=list)
    words: dict[str, str] = field(default_factory=dict)  # `ResultWord` codes, such as NP
    points: list[tuple[Fraction, Fraction]] = field(default_factory=list)  # of a curve or a line
    missing: list[Missing] = field(default_factory=list)  # besides required cells that are empty
    awaits: list[Missing] = field(default_factory=list)  # these hold up approval, not submission
    assumed: set[str] = field(default_factory=set)  # the results that rest on an assumed Gs
    details: list[Detail] = field(default_factory=list)
    # `reports` draws these without knowing the method. The first of each is the main one.
    graphs: list[Graph] = field(default_factory=list)
    tables: list[OutcomeTable] = field(default_factory=list)
    # A determination's outcome is given its number, and the rows of its series.
    number: int = 0
    rows: Sequence[Row] = ()
    separated_at: Fraction | None = None  # mm: its points are of the soil that passed this sieve
    step: Step | None = None
    # Only the bench shows these two. `running` has, by cell, a text for each of `Method.running`.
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
        """Add an error. `cells` are those whose readings cannot all be right."""
        self.findings.append(Finding(Level.ERROR, code, message, cells))

    def warn(
        self, code: str, message: str, *figures: Fraction | str, advice: str = "", about: str = ""
    ) -> None:
        """Add a warning. A reviewer's answer to it holds until the `figures` change."""
        self.findings.append(
            Finding(Level.WARNING, code, message, advice=advice, about=about, figures=figures)
        )

    def note(self, code: str, message: str, advice: str = "") -> None:
        self.findings.append(Finding(Level.NOTE, code, message, advice=advice))

    def qualify(self, level: Level, code: str, message: str, *figures: Fraction) -> None:
        """Add a finding that the certificate prints, even if it is only a note."""
        self.findings.append(Finding(level, code, message, qualifies=True, figures=figures))

    def doubt(self, about: str, message: str, *figures: Fraction) -> None:
        """Warn of a value that is possible, but is far more likely to be a typing slip."""
        self.findings.append(
            Finding(Level.WARNING, IMPLAUSIBLE, message, about=about, figures=figures)
        )


def each(outcomes: Sequence[Outcome], name: str) -> list[Measured]:
    """Return the value of that name from each outcome that has one."""
    return [outcome.values[name] for outcome in outcomes if name in outcome.values]


class Aspect(StrEnum):
    """An Aspect is something that a sample takes from a test, such as its density."""

    NATURAL_WATER = "natural water content"  # w
    DENSITY = "density"  # rho, with the specimen's own w if it has one
    SOLIDS = "density of solids"  # Gs
    SIEVES = "sieve curve"  # points
    SEDIMENTATION = "sedimentation curve"  # points, of the soil under `Outcome.separated_at`
    LIQUID_LIMIT = "liquid limit"  # LL
    PLASTIC_LIMIT = "plastic limit"  # PL
    DRIED_LIQUID_LIMIT = "oven-dried liquid limit"  # LL_dried
    EFFECTIVE_STRENGTH = "effective strength"  # c′ and φ′
    COMPACTION = "compaction curve"  # of remoulded soil, so it says nothing of the ground itself


class SheetShape(StrEnum):
    """A SheetShape says how a method's bench sheet is laid out, on screen and on paper."""

    ROWS = "rows"  # many tests in one table, with a row for each determination
    STACK = "stack"  # a table for each test, with a line for each cell
    SERIES = "series"  # a specimen's own cells, then a row for each time that it is read


@dataclass(frozen=True)
class Timing:
    """Names the cells of a test that is read against a clock until a technician ends it."""

    clock: str  # the cell of the elapsed time
    reading: str  # the cell that is read then, which brings the others with it
    carried: tuple[str, ...]  # cells that stay as they were unless they are typed


class Method(ABC):
    """A Method says everything about one kind of test, so that shared code need not name any.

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
    headlines: tuple[str, ...] = ()  # the quantities that lead a sample's report
    columns: tuple[str, ...] = ()  # the quantities that a project's and a borehole's tables show
    point_columns: tuple[str, ...] = ()  # phase quantities that a certificate lists by its chart
    gives: Aspect | None = None  # None if its results stand by themselves
    needs: tuple[str, ...] = ()  # the sample's phase quantities that it reads from `Conditions`
    refers_to: Aspect | None = None  # what its reference test must give, if it takes one
    overridable: tuple[Quantity, ...] = ()  # results read from a curve, which an engineer may set
    is_only_reported = False  # only other laboratories report it, so it cannot be scheduled
    has_uncertainty = True  # false where a ± from the instruments alone would mislead
    oven_is_checked = True  # the oven's temperature must suit a water content test

    # A name in a client's schedule means this method if it matches `schedule_names` and does not
    # match `other_tests`. The method's title always means it.
    schedule_names = ""
    other_tests = "condition value|mcv|relationship|compaction|maximum|minimum|in.?situ|field dens"
    ags: AgsGroup | None  # None only if AGS4 has no place for it, which an export then says
    reported_as: "type[Reported] | None" = None  # if imported figures need rules of their own
    spreadsheet: SpreadsheetColumns | None = None

    @abstractmethod
    def cells(self, options: Options) -> tuple[Cell, ...]: ...

    @abstractmethod
    def evaluate(self, readings: Readings, options: Options, conditions: Conditions) -> Outcome:
        """Return as much as one determination's readings give so far."""

    @abstractmethod
    def combine(
        self, outcomes: Sequence[Outcome], options: Options, conditions: Conditions
    ) -> Outcome:
        """Return the test's result, from the determinations that count and have no error."""

    @property
    def aspect(self) -> str:
        """Return what the sample takes from this test. One test of each aspect is in use."""
        return self.gives or self.key

    @property
    def water_content(self) -> Quantity:
        """Return how the test's own water content is labelled, since a sample may have two."""
        if self.gives is Aspect.NATURAL_WATER:
            return W_OF_THE_SAMPLE
        return W_IN_THE_FIELD if self.is_in_situ else W_OF_THE_SPECIMEN

    @property
    def is_in_situ(self) -> bool:
        """Return whether the test is done in the field, and not in the laboratory."""
        return bool(self.ags and self.ags.is_in_situ)

    def series(self, options: Options) -> tuple[SeriesColumn, ...]:
        """Return the columns of the series that each determination has, if it has one."""
        return ()

    def title_of(self, number: int) -> str:
        """Return what one determination is called, such as "Stage 2"."""
        return f"{self.noun} {number}"

    def ags_child_texts(self, options: Options, outcome: Outcome, number: int) -> Mapping[str, str]:
        """Return what the child row of a stage says besides the results in the main table."""
        return {}

    def most_determinations(self, options: Options) -> int:
        return MOST_DETERMINATIONS

    def usual_options(self, standard: Standard) -> Options:
        """Return the default options that depend on the project's standards."""
        return {}

    def chosen(self, stored: Options) -> dict[str, str]:
        """Return a value for every option: the stored one, or else the default."""
        return {option.name: stored.get(option.name) or option.default for option in self.options}

    def procedure(self, options: Options) -> str:
        """Return the options in words, as sheets and certificates show them."""
        return "; ".join(option.choices[options[option.name]] for option in self.options)

    def procedure_in_full(self, options: Options) -> str:
        """Return the procedure for the history, with any option that `procedure` leaves out."""
        return self.procedure(options)

    def options_named(self, name: str, standard: Standard) -> Options:
        """Return the options that a client's name for the test implies. `name` is in lower case."""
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
        """Return the minutes at which readings are due, if the method has `timing`."""
        return ()

    def citation_key(self, family: str, choice: str) -> str:
        """Return the most specific key of `references` that applies."""
        keys = (f"{family}/{choice}", choice, family)
        return next((key for key in keys if key in self.references), family)

    def reference(self, options: Options, conditions: Conditions) -> str:
        """Return the published method that the calculation follows, as the laboratory cites it."""
        key = self.citation_key(conditions.family, options.get(self.cited_by, ""))
        own = dict(conditions.references)
        return own.get(f"{self.key}/{key}") or self.references.get(key, "In-house method")

    def ags_texts(
        self, options: Options, outcome: Outcome, conditions: Conditions
    ) -> Mapping[str, str]:
        """Return what the test's AGS4 row says besides its results, by heading."""
        return {}

    def chart(self, options: Options) -> str:
        """Return the name of its chart in `reports.charts.method_charts`, or "" if it has none."""
        return ""

    def bench_chart(self, options: Options) -> str:
        """Return the name of its chart at the bench, which a report may draw in another place."""
        return self.chart(options)

    def beside_readings(self, outcome: Outcome) -> tuple[str, Mapping[str, str]]:
        """Return an extra column for the table of readings: its heading, and its text by cell."""
        return "", {}
