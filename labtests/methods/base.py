"""What a test method is: the cells to fill in, and how they give results."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction

from labtests.mechanics.findings import Finding, Level
from labtests.mechanics.measured import Measured
from labtests.mechanics.quantities import Quantity
from labtests.mechanics.standards import Standard

from .cells import Cell, Readings
from .conditions import Conditions

Options = Mapping[str, str]

MOST_DETERMINATIONS = 99
IMPLAUSIBLE = "implausible"


@dataclass(frozen=True)
class Option:
    """A choice of procedure, made once for the whole test. The first choice is the default."""

    name: str
    label: str
    choices: Mapping[str, str] = field(default_factory=dict)
    read: Callable[[str], str] | None = None  # for typed text instead; raises ValueError

    def valid(self, text: str) -> str:
        if self.read:
            return self.read(text)
        if text not in self.choices:
            raise ValueError(f"“{text}” is not a choice for “{self.label}”.")
        return text


@dataclass
class Outcome:
    values: dict[str, Measured] = field(default_factory=dict)  # in base units
    findings: list[Finding] = field(default_factory=list)
    words: dict[str, str] = field(default_factory=dict)  # results that are no number, such as NP
    points: list[tuple[Fraction, Fraction]] = field(default_factory=list)  # of a curve or a line
    missing: list[str] = field(default_factory=list)  # beyond empty cells; completes "it needs …"

    @property
    def has_error(self) -> bool:
        return any(finding.level is Level.ERROR for finding in self.findings)

    def error(self, code: str, message: str, *cells: str) -> None:
        self.findings.append(Finding(Level.ERROR, code, message, cells))

    def say(self, level: Level, code: str, message: str, advice: str = "") -> None:
        self.findings.append(Finding(level, code, message, advice=advice))

    def doubt(self, message: str) -> None:
        """Possible, but far likelier to be a slip of the hand."""
        self.findings.append(Finding(Level.WARNING, IMPLAUSIBLE, message))


def each(outcomes: Sequence[Outcome], name: str) -> list[Measured]:
    return [outcome.values[name] for outcome in outcomes if name in outcome.values]


class Method(ABC):
    key: str
    title: str
    noun: str  # what one determination is called
    options: tuple[Option, ...] = ()
    usual_determinations = 1
    needs_gs = False  # from the rest of the sample, as `Conditions.gs`
    determination_results: tuple[Quantity, ...]
    results: tuple[Quantity, ...]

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

    def most_determinations(self, options: Options) -> int:
        return MOST_DETERMINATIONS

    def usual_options(self, standard: Standard) -> Options:
        """Where the default depends on the project's standards."""
        return {}

    def chosen(self, stored: Options) -> dict[str, str]:
        return {o.name: stored.get(o.name) or next(iter(o.choices), "") for o in self.options}

    def procedure(self, options: Options) -> str:
        return "; ".join(option.choices[options[option.name]] for option in self.options)

    def reference(self, options: Options, standard: Standard) -> str:
        """The published method that the calculation follows."""
        special = standard.references.get(f"{self.key}/{options.get('procedure')}")
        return special or standard.references.get(self.key, "In-house method")
