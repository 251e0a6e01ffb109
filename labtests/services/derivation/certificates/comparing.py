"""This module finds the differences between what a certificate said and what holds now."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass

from labtests.mechanics.measurement.display import Display
from labtests.mechanics.quantities import NATURAL_W
from labtests.models import Sample

from .identity import identity_of
from .issued_statements import IssuedStatements
from .statement_keys import Key, KeyKind, Statement
from .statements import Specimens, sample_figures


@dataclass(frozen=True)
class Difference:
    """A Difference is one statement that has changed. `was` or `now` is empty if it is absent."""

    key: Key
    label: str
    was: str
    now: str

    @property
    def printed(self) -> tuple[str, str, str]:
        return self.label, self.was, self.now


def amendments(
    issued: IssuedStatements,
    new: Sequence[Statement],
    specimens: Specimens,
    display: Display,
    replaced: Collection[int],
) -> list[Difference]:
    """Return the changes that a new issue lists from the issue that it replaces.

    A figure that the new issue merely leaves out is listed only if it no longer holds. The readings
    of the `replaced` tests, which are a retest and its first test, are not listed one by one.
    """
    old, new = issued.comparable_with(new)
    old, new = ([each for each in some if each.key.test not in replaced] for some in (old, new))
    left_out = {each.key for each in old} - {each.key for each in new}
    still_given = [each for each in sample_figures(specimens, display) if each.key in left_out]
    differences = differences_between(old, [*new, *still_given])
    return [each for each in differences if not _is_listed_for_the_sample(each, differences)]


def contradictions(
    issued: IssuedStatements,
    figures: Iterable[Statement],
    *,
    tests_are_open: bool,
    with_uncertainties: bool,
) -> list[Difference]:
    """Return where a certificate disagrees with today's `figures`.

    A figure that the certificate does not give cannot contradict it. A figure that the results no
    longer give is a contradiction, unless the certificate's tests are open and may give it again.
    """
    today = _by_key(figures)

    def is_contradicted(was: Statement) -> bool:
        now = today.get(was.key)
        if was.key.kind is KeyKind.UNCERTAINTY:
            return with_uncertainties and now is not None and not was.agrees_with(now)
        if now and now.value:
            return not was.agrees_with(now)
        return not (tests_are_open or was.may_be_absent_later)

    wrong = [each for each in issued.results if is_contradicted(each)]
    return differences_between(wrong, (today[each.key] for each in wrong if each.key in today))


def identity_changes(old: Iterable[Statement], sample: Sample) -> list[Difference]:
    """Return the details of the sample and its project that are no longer as they were stated."""
    return differences_between((each for each in old if each.key.is_identity), identity_of(sample))


def differences_between(old: Iterable[Statement], new: Iterable[Statement]) -> list[Difference]:
    """Return the statements that differ. A changed ± is listed only if its figure has stayed."""
    before, after = _by_key(old), _by_key(new)
    changed = [
        key
        for key in before | after
        if not (key in before and key in after and before[key].agrees_with(after[key]))
    ]
    differences = []
    for key in changed:
        if key.kind is KeyKind.UNCERTAINTY and key._replace(kind=KeyKind.FIGURE) in changed:
            continue
        was, now = before.get(key), after.get(key)
        label = (after if now else before)[key].label
        differences.append(Difference(key, label, _shown(was, now), _shown(now, was)))
    # A difference that reads the same on both sides adds nothing, unless it is the only one.
    return [each for each in differences if each.was != each.now] or differences


def _by_key(statements: Iterable[Statement]) -> dict[Key, Statement]:
    return {each.key: each for each in statements if each.text}


def _shown(statement: Statement | None, other: Statement | None) -> str:
    """Return the text. If both texts are equal, add the label: "Borehole 1" to "Trial pit 1"."""
    if statement is None:
        return ""
    is_alike = other is not None and other.text == statement.text
    return f"{statement.label} {statement.text}" if is_alike else statement.text


def _is_listed_for_the_sample(difference: Difference, differences: Collection[Difference]) -> bool:
    """Say whether this is a test's own figure, and the sample's figure shows the same change."""
    key = difference.key
    names = {key.name, NATURAL_W} if key.name == "w" else {key.name}
    return key.test is not None and any(
        other.key.is_result_of_the_sample
        and other.key.kind is key.kind
        and other.key.name in names
        and (other.was, other.now) == (difference.was, difference.now)
        for other in differences
    )
