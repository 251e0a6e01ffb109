"""This module chooses which of a sample's tests are in use: one for each aspect."""

import re
from collections.abc import Collection, Iterable
from dataclasses import dataclass

from labtests.methods.framework.conditions import Conditions
from labtests.methods.framework.reported_results import SPECIMEN_OF
from labtests.models import Status

from .combination import InUse
from .counterfactuals import would_change_phases
from .evaluation import TestResult
from .phases import PHASE_ASPECTS

# Another laboratory's result by one of these soil standards outranks one by a chemical method.
_SOIL_METHODS = re.compile(r"1377|17892|2216|7263|854|4318|6913|2720|AASHTO")


def rank_of(status: str) -> int:
    """Return a test's rank: 2 if it is approved, 1 if it is submitted, and otherwise 0."""
    ranks: dict[str, int] = {Status.APPROVED: 2, Status.SUBMITTED: 1}
    return ranks.get(status, 0)


@dataclass(frozen=True)
class Ranking:
    """Says which tests may count, and what rank each has.

    Review asks what the results will be after approval, so it names tests to treat as approved.
    """

    as_if_approved: Collection[int] = ()

    def rank(self, result: TestResult) -> int:
        is_approved = result.test.pk in self.as_if_approved
        return rank_of(Status.APPROVED if is_approved else result.test.status)

    def live(self, tests: Iterable[TestResult]) -> list[TestResult]:
        """Return the tests whose results may count: none that is void, withdrawn or set aside."""
        return [each for each in tests if each.test.is_live or each.test.pk in self.as_if_approved]


def best_of_each_aspect(tests: Iterable[TestResult], ranking: Ranking) -> InUse:
    """Return the test that counts for each aspect. Tests are never averaged.

    The first line of `precedence` on which two tests differ decides between them.
    """

    def precedence(result: TestResult) -> tuple[int, ...]:
        is_external = bool(result.test.source)
        return (
            result.has_result,
            ranking.rank(result),  # approved beats submitted, which beats the rest
            not is_external,  # ours beats another laboratory's
            is_external and bool(result.points),  # their curve beats their summary of it
            not result.options.get(SPECIMEN_OF),  # a test beats a by-product of another test
            bool(_SOIL_METHODS.search(result.options.get("method", ""))),
            result.test.pk,  # the later test wins a tie
        )

    # The best test is sorted last, so it is the one that stays in the dictionary.
    return {each.method.aspect: each for each in sorted(ranking.live(tests), key=precedence)}


def without_premature(best: InUse, ranking: Ranking, today: Conditions) -> InUse:
    """Return those tests, less any that would change the phase properties of higher-ranked ones.

    For example, a Gs that is still at the bench does not replace the assumed Gs under an approved
    density, since the certified void ratio would then change with no engineer's approval.
    """
    admitted: InUse = {}
    for rank in sorted({ranking.rank(result) for result in best.values()}, reverse=True):
        higher_ranked = dict(admitted)
        for aspect, result in best.items():
            if ranking.rank(result) != rank:
                continue
            trial = admitted | {aspect: result}
            may_change_them = higher_ranked and aspect in PHASE_ASPECTS
            if not (may_change_them and would_change_phases(higher_ranked, trial, today)):
                admitted = trial
    return {aspect: result for aspect, result in best.items() if aspect in admitted}
