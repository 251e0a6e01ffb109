"""This module holds everything that a sample's readings give. Every output shows this object."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from django.utils.functional import cached_property

from labtests.methods.framework.conditions import Conditions
from labtests.models import Sample, Specimen, Status
from labtests.selectors.standing import Standing, worst

from .classification import Classification
from .combination import Combination, InUse, combine
from .counterfactuals import changed_without
from .evaluation import TestFinding, TestResult
from .phases import SamplePhases
from .specimens import family_of, specimen_of, title_of


class Answer(NamedTuple):
    """Holds an engineer's answer to a warning, and that engineer's name."""

    text: str
    by: str

    def __str__(self) -> str:
        return f"Answer from {self.by or 'the reviewer'}: {self.text}"


@dataclass(frozen=True)
class SampleResults:
    """Holds the results of a sample, or of one of its further specimens."""

    sample: Sample
    tests: list[TestResult]  # in the order of the methods, with void and withdrawn ones too
    today: Conditions
    combined: Combination
    findings: list[TestFinding]  # errors first, with those of the further specimens too
    further: Sequence["SampleResults"] = ()  # the results of each further specimen
    borrowed: Sequence[TestResult] = ()  # the sample's tests that a further specimen also uses

    @property
    def each_specimen(self) -> list["SampleResults"]:
        return [self, *self.further]

    @property
    def own_tests(self) -> list[TestResult]:
        """Return the tests, less those of the further specimens."""
        theirs = {each.test.pk for other in self.further for each in other.tests}
        return [each for each in self.tests if each.test.pk not in theirs]

    @property
    def specimen(self) -> str:
        """Return the title of the specimen that these results belong to."""
        return title_of(each for each in self.own_tests if each.test.status != Status.VOID)

    def specimen_of(self, result: TestResult) -> Specimen:
        """Return the specimen that every page and file shows this test's result under."""
        aspect, together = result.method.aspect, [result]
        if (used := self.in_use.get(aspect)) and used.test == result.test:
            family = (self.in_use[each] for each in family_of(aspect) if each in self.in_use)
            together = [each for each in family if each.has_result] or together
        return specimen_of(together, self.own_tests)

    @cached_property
    def own_names(self) -> set[str]:
        """Return the names of the results, less those that the borrowed tests give alone."""
        lent = combine({each.method.aspect: each for each in self.borrowed}, self.today)
        return self.combined.differences_from(lent)

    @property
    def in_use(self) -> InUse:
        return self.combined.in_use

    @property
    def phases(self) -> SamplePhases:
        return self.combined.phases

    @property
    def soil(self) -> Classification:
        return self.combined.soil

    @property
    def values(self) -> dict[str, Fraction]:
        """Return the phase quantities that are determined, exactly and in base units."""
        return self.phases.whole.values

    @property
    def assumed(self) -> set[str]:
        """Return the names of the phase quantities that rest on an assumption."""
        return self.phases.whole.assumed

    @cached_property
    def resting_on(self) -> dict[Standing, set[str]]:
        """Map each standing except GOOD to the names of the results that rest on such tests.

        A result rests on some tests if it would be different, or unknown, without them.
        """
        present = {each.standing for each in self.in_use.values() if each.has_result}
        present.discard(Standing.GOOD)
        resting = {standing: self._changed_without({standing}) for standing in present}
        if len(present) > 1:  # a result that either of two tests gives rests on neither alone
            resting[worst(present)] |= self._changed_without(present).difference(*resting.values())
        return resting

    def _changed_without(self, standings: set[Standing]) -> set[str]:
        left_out = (each for each in self.in_use.values() if each.standing in standings)
        return changed_without(left_out, self.combined, self.today)

    def standing_of(self, name: str) -> Standing:
        """Return the worst standing among the tests that this result rests on."""
        return worst(standing for standing, names in self.resting_on.items() if name in names)

    @property
    def used(self) -> list[TestResult]:
        """Return the tests in use, in the order of the methods."""
        return [each for each in self.tests if self.in_use.get(each.method.aspect) is each]

    @property
    def withdrawn(self) -> list[TestResult]:
        return [each for each in self.tests if each.test.status == Status.WITHDRAWN]

    @property
    def drawn_on(self) -> list[TestResult]:
        """Return the tests that are in use for any of the sample's specimens."""
        return [result for each in self.each_specimen for result in each.used]

    def of_test(self, test_id: int) -> TestResult:
        return next(result for result in self.tests if result.test.pk == test_id)

    def answer_to(self, finding: TestFinding) -> Answer | None:
        """Return the answer to a warning, if any. Format 1 filed its answers by topic alone."""
        answering = [
            each for each in self.tests if each.test.answers and not each.test.is_withdrawn
        ]
        for key in (finding.key, finding.topic) if answering else ():
            for each in reversed(answering):
                if text := each.test.answers.get(key):
                    return Answer(text, str(each.stored.answerers.get(key, "")))
        return None

    def findings_of(self, test_id: int) -> list[TestFinding]:
        return [finding for finding in self.findings if finding.test_id == test_id]
