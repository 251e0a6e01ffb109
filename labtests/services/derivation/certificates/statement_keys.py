"""This module defines a statement, and the key that identifies it from one issue to the next."""

from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple


class KeyKind(StrEnum):
    """Says what a statement is about. Stored keys begin with these values."""

    DOCUMENT = ""  # the certificate as a whole, such as its remarks
    PROJECT = "project"
    SAMPLE = "sample"
    TEST = "test"  # a test's method, its equipment or one of its readings
    FIGURE = "figure"
    UNCERTAINTY = "spread"
    SOIL_CLASS = "class"


_RESULT_KINDS = (KeyKind.FIGURE, KeyKind.UNCERTAINTY, KeyKind.SOIL_CLASS)


class Key(NamedTuple):
    """Identifies a statement, whatever its wording."""

    kind: KeyKind
    name: str
    test: int | None = None  # the test's ID, if the statement is about one test
    determination: int | None = None
    specimen: str | None = None  # the `specimen_key`, if the result is a further specimen's

    @property
    def is_identity(self) -> bool:
        """Say whether the statement tells whose soil this is, or where it came from."""
        return self.kind in (KeyKind.PROJECT, KeyKind.SAMPLE)

    @property
    def is_result(self) -> bool:
        return self.kind in _RESULT_KINDS

    @property
    def is_result_of_the_sample(self) -> bool:
        """Say whether this is a result that the tests give together, and not one test's own."""
        return self.is_result and self.test is None


@dataclass(frozen=True)
class Statement:
    """A Statement is one thing that a certificate says."""

    key: Key
    label: str
    text: str  # empty if the certificate says nothing under this key
    value: str  # what is compared between issues, so it holds no wording

    def agrees_with(self, later: "Statement") -> bool:
        # A ± is stored to two figures but printed more coarsely, and only what is printed matters.
        is_printed_alike = self.key.kind is KeyKind.UNCERTAINTY and self.text == later.text
        return self.value == later.value or is_printed_alike

    @property
    def may_be_absent_later(self) -> bool:
        """Say whether the certificate still stands when the results no longer give this."""
        return False


GAMMA_W = Key(KeyKind.DOCUMENT, "gamma_w")
UNITS = Key(KeyKind.DOCUMENT, "units")
POINTS = "points_"  # begins the name of a statement of one column of a test's points
REMARKS = Key(KeyKind.DOCUMENT, "remarks")


def literal(key: Key, label: str, text: object) -> Statement:
    """Return a statement whose printed text is also the value that is compared."""
    said = str(text or "")
    return Statement(key, label, said, said)
