"""This module reads certificates, with what they state and the tests that they rest on."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from typing import Any

from django.db.models import F, Prefetch, QuerySet

from labtests.models import Certificate, CertificateStatus, Project, Sample, Test

from .samples import samples
from .standing import Standing, certificate_standing, certificates, current_certificates


@dataclass(frozen=True)
class Issued:
    """Holds a certificate, with all that is needed to check it against the results."""

    certificate: Certificate
    standing: Standing
    tests: set[int]  # the tests that it reports
    rests_on: set[int]  # those, and every other test that its figures depend on
    statements: list[list[Any]]  # as stored; `IssuedStatements` reads them

    @property
    def is_current(self) -> bool:
        return self.certificate.status == CertificateStatus.CURRENT


def issued_for(some: Iterable[Sample]) -> dict[int, list[Issued]]:
    """Return the current certificates by sample ID, oldest first."""
    return _by_sample(current_certificates(), some)


def latest_issues(some: Iterable[Sample]) -> dict[int, list[Issued]]:
    """Return the certificates that have no next issue, current or not, as `issued_for` does."""
    return _by_sample(certificates().filter(replaced_by=None), some)


def _by_sample(wanted: QuerySet[Any], some: Iterable[Sample]) -> dict[int, list[Issued]]:
    ids = Test.objects.only("pk")
    found = (
        wanted.filter(sample__in=[sample.pk for sample in some])
        .annotate(statements=F("file__statements"))
        .prefetch_related(Prefetch("tests", ids), Prefetch("rests_on", ids))
    )
    issued = defaultdict(list)
    for each in found:
        tests, rests_on = ({test.pk for test in m.all()} for m in (each.tests, each.rests_on))
        standing = certificate_standing(each)
        issued[each.sample_id].append(
            Issued(each, standing, tests, rests_on, each.statements or [])
        )
    return issued


def certificates_of(sample: Sample) -> list[Any]:
    """Return all the sample's certificates, newest first."""
    return list(certificates().filter(sample=sample).order_by("-pk"))


def awaiting_reissue() -> QuerySet[Sample]:
    """Return the samples that have an outdated certificate which can be reissued now."""
    outdated = current_certificates().exclude(reissue_because="").filter(rests_on_open_test=False)
    return samples().filter(pk__in=outdated.values("sample")).order_by("pk")


def resting_on(test: Test) -> list[Certificate]:
    """Return the current certificates whose figures depend on that test."""
    return list(current_certificates().filter(rests_on=test).prefetch_related("tests"))


def tests_behind(test_ids: Collection[int]) -> set[int]:
    """Return the IDs of every test that the current certificates of those tests rest on."""
    found = current_certificates().filter(tests__in=test_ids)
    return set(found.values_list("rests_on", flat=True))


def falling_with(certificate: Certificate) -> list[Certificate]:
    """Return the other certificates that must be withdrawn if this one is.

    They are the current ones that rest on its tests, those that rest on theirs, and so on. Earlier
    versions also made a certificate rest on its tests' retests. It does not fall with those.
    """
    fallen, newly = [certificate], [certificate]
    while newly:
        tests = set(Test.objects.filter(certificates__in=newly))
        others = current_certificates().exclude(pk__in=[each.pk for each in fallen])
        resting = others.filter(rests_on__in=tests).distinct().prefetch_related("tests", "rests_on")
        newly = [each for each in resting if _needs_any(each, tests)]
        fallen += newly
    return sorted(fallen[1:], key=lambda each: each.pk)


def _needs_any(certificate: Certificate, tests: set[Test]) -> bool:
    own = {(each.sample_id, each.method) for each in certificate.tests.all()}
    resting = tests.intersection(certificate.rests_on.all())
    return any((each.sample_id, each.method) not in own for each in resting)


def current_numbers(project: Project) -> dict[str, list[str]]:
    """Return the numbers of a project's current certificates, by lab number."""
    numbers = defaultdict(list)
    found = Certificate.objects.filter(
        sample__borehole__project=project, status=CertificateStatus.CURRENT
    )
    for lab_number, number in found.values_list("sample__lab_number", "number"):
        numbers[lab_number].append(number)
    return numbers
