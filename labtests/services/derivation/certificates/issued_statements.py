"""This module stores a certificate's statements, and reads those of any release back.

It is the only code that knows how a key is spelt in the database, or how old certificates differ
from today's. Everything else sees ordinary statements. "Format 1" and "format 2" are the data that
the first and the second release stored.
"""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from labtests.mechanics.measurement.numbers import fixed
from labtests.models import Project
from labtests.selectors.result_rows import CURVE

from .statement_keys import GAMMA_W, POINTS, REMARKS, UNITS, Key, KeyKind, Statement

_CURVE, _FINES, _VOID_RATIO = (Key(KeyKind.FIGURE, name) for name in (CURVE, "fines", "e"))


def stored_form(statements: Iterable[Statement]) -> list[list[str]]:
    """Return the rows that `CertificateFile.statements` keeps."""
    return [[_spelt(each.key), each.label, each.text, each.value] for each in statements]


@dataclass(frozen=True)
class IssuedStatements:
    """Holds what a stored certificate says, and the system of units that it was issued in."""

    statements: list[Statement]
    units: str

    @classmethod
    def read(cls, rows: Sequence[Sequence[Any]]) -> "IssuedStatements":
        has_void_ratio = any(row[0] == _spelt(_VOID_RATIO) for row in rows)
        statements = [_read_statement(row, has_void_ratio) for row in rows]
        return cls(statements, _units_of(statements))

    @property
    def results(self) -> list[Statement]:
        """Return the results that it states for the sample."""
        return [each for each in self.statements if each.key.is_result_of_the_sample and each.value]

    @property
    def specimens(self) -> set[str | None]:
        """Return the names that its keys give to its specimens."""
        return {each.key.specimen for each in self.results}

    @property
    def names(self) -> set[str]:
        """Return the names of those results. Format 1 stated a particle density as Gs."""
        names = {each.key.name for each in self.results}
        return names | {"rho_s"} if "Gs" in names else names

    @property
    def remarks(self) -> str:
        return next((each.text for each in self.statements if each.key == REMARKS), "")

    def comparable_with(self, new: Sequence[Statement]) -> tuple[list[Statement], list[Statement]]:
        """Return the old and the new statements, less those that only seem to have changed.

        Format 1 printed a class that was still undecided, which a new issue leaves out. It also
        kept no statement of its grading curve, whose changes show in the readings and fractions.
        Neither format kept a statement of a compaction test's points.
        """
        old_keys, new_keys = ({each.key for each in some} for some in (self.statements, new))
        old = [each for each in self.statements if each.key in new_keys or not _is_undecided(each)]
        lacks_its_curve = _FINES in old_keys and _CURVE not in old_keys
        unkept = {key for key in new_keys - old_keys if key.name.startswith(POINTS)}
        unkept |= {_CURVE} if lacks_its_curve else set()
        return old, [each for each in new if each.key not in unkept]


def _spelt(key: Key) -> str:
    """Return a key as it is stored, such as `figure:w@b`, `test:7:1:wet` or `spread:test:7:w`."""
    test = () if key.test is None else (KeyKind.TEST, key.test, key.determination)
    parts = (None if key.kind is KeyKind.TEST else key.kind, *test, key.name)
    path = ":".join(str(part) for part in parts if part)
    return path if key.specimen is None else f"{path}@{key.specimen}"


def _read_key(spelt: str) -> Key:
    path, at_sign, specimen = spelt.partition("@")
    match path.split(":"):
        case [name]:
            return Key(KeyKind.DOCUMENT, name)
        case [KeyKind.TEST, test, name]:
            return Key(KeyKind.TEST, name, int(test))
        case [KeyKind.TEST, test, number, name]:
            return Key(KeyKind.TEST, name, int(test), int(number))
        case [kind, KeyKind.TEST, test, name]:
            return Key(KeyKind(kind), name, int(test))
        case [kind, name]:
            return Key(KeyKind(kind), name, specimen=specimen if at_sign else None)
    raise ValueError(f"“{spelt}” is not the key of a statement.")


def _read_statement(row: Sequence[Any], has_void_ratio: bool) -> Statement:
    spelt, label, text, value = row
    key = _read_key(spelt)
    if value is None:
        return _KeptAsWords(key, label, text, "")
    if key == REMARKS:
        return _Remarks(key, label, text, value)
    has_one_figure, is_assumed = len(value.lstrip("0.")) == 1, "*" in value
    if key.kind is KeyKind.UNCERTAINTY and has_one_figure:
        return _OneFigureUncertainty(key, label, text, value)
    if key.kind is KeyKind.FIGURE and is_assumed and not has_void_ratio:
        return _UnusedAssumption(key, label, text, value)
    return Statement(key, label, text, value)


def _units_of(statements: Sequence[Statement]) -> str:
    """Return the stated units. Formats 1 and 2 stated none, so there γw's unit tells them."""
    values = {each.key: each.value for each in statements}
    is_in_pounds = values.get(GAMMA_W, "").endswith("pcf")
    return values.get(UNITS) or (Project.Units.US if is_in_pounds else Project.Units.SI)


def _is_undecided(statement: Statement) -> bool:
    return statement.key.kind is KeyKind.SOIL_CLASS and not statement.value


class _KeptAsWords(Statement):
    """Format 1 kept only the words of its remarks, so the numbers in those words are compared."""

    def agrees_with(self, later: Statement) -> bool:
        return _numbers_in(self.text) == _numbers_in(later.text)


class _Remarks(_KeptAsWords):
    """A note's key does not always cover the figures in its sentence, so they are compared too."""

    def agrees_with(self, later: Statement) -> bool:
        in_any_order = sorted(self.value.split()) == sorted(later.value.split())
        return in_any_order and super().agrees_with(later)


def _numbers_in(text: str) -> list[str]:
    return sorted(re.findall(r"[0-9]+(?:\.[0-9]+)?", text))


class _OneFigureUncertainty(Statement):
    """Format 1 gave a ± to one figure, so today's is rounded alike: 0.2 agrees with 0.21."""

    def agrees_with(self, later: Statement) -> bool:
        places = len(self.value.partition(".")[2])
        return bool(later.value) and self.value == fixed(Fraction(later.value), places)


class _UnusedAssumption(Statement):
    """Format 1 printed an assumed Gs even where no result rested on it."""

    @property
    def may_be_absent_later(self) -> bool:
        return True
