"""Defines the result that every classification system returns."""

from collections.abc import Iterable
from dataclasses import dataclass

from labtests.mechanics.findings import listed


@dataclass(frozen=True)
class SoilClass:
    """A SoilClass holds a soil's class in one system, or its candidates if a test is lacking."""

    system: str
    candidates: tuple[tuple[str, str], ...]  # (symbol, name); just one if the class is determined
    reason: str
    needs: str = ""  # the tests that would decide the class, such as "the plastic limit"

    @classmethod
    def among(
        cls, system: str, found: Iterable[tuple[str, str]], reasons: list[str], needs: list[str]
    ) -> "SoilClass":
        """Return the class with those candidates, leaving out any repeats.

        `reasons` are whole sentences. `needs` is ignored if there is exactly one candidate.
        """
        candidates = tuple(dict.fromkeys(found))
        lacking = listed(needs) if needs and len(candidates) != 1 else ""
        return cls(system, candidates, " ".join(reasons), lacking)

    @property
    def is_determined(self) -> bool:
        return len(self.candidates) == 1

    @property
    def symbol(self) -> str:
        return _either(symbol for symbol, _ in self.candidates)

    @property
    def name(self) -> str:
        return _either(name for _, name in self.candidates)

    def __str__(self) -> str:
        if self.is_determined:
            return ", ".join(filter(None, self.candidates[0]))
        undecided = f"The class cannot be decided without {self.needs}."
        return f"{self.symbol}. {undecided}" if self.symbol else undecided


def _either(words: Iterable[str]) -> str:
    """Join the different words with "or", as in `CL, CL-ML or ML`."""
    different = list(dict.fromkeys(filter(None, words)))
    return listed(different, "or") if different else ""


def is_one_class(symbol: str) -> bool:
    """Return whether the symbol names one class, and not a list of candidates."""
    return " or " not in symbol
