"""This module works out what a job report would hold if it were issued now."""

import hashlib
from collections import defaultdict
from dataclasses import dataclass
from typing import Any, NamedTuple

from django.db.models import Q
from django.utils.functional import cached_property

from labtests.mechanics.findings import listed
from labtests.mechanics.measurement.dates import day
from labtests.methods import METHODS
from labtests.models import IN_HAND, Certificate, JobReport, Sample, Status, Test
from labtests.selectors.job_reports import Scope
from labtests.selectors.samples import natural_order
from labtests.selectors.standing import Standing, certificate_standing

from .revisions import Revision, revisions_since


class Outstanding(NamedTuple):
    """Lists those tests of a sample that the report cannot give, all for the same cause."""

    sample: Sample
    methods: tuple[str, ...]
    standing: Standing  # of their certificate, or UNAPPROVED if they have none
    has_another: bool  # whether the report gives another test of the same kind for the sample

    @property
    def tests(self) -> str:
        return ", ".join(METHODS[key].title for key in self.methods)

    @property
    def state(self) -> str:
        words = "not yet approved" if self.standing is Standing.UNAPPROVED else self.standing.words
        return f"{words} (the results are from another test)" if self.has_another else words


def in_report_order(sample: Sample) -> tuple[list[str], bool, float, int]:
    """Return a key that sorts samples by borehole and then by depth."""
    return natural_order(sample.borehole.name), sample.top_m is None, sample.top_m or 0, sample.pk


@dataclass
class Contents:
    """Holds what a job report of that scope would contain now."""

    scope: Scope

    @cached_property
    def _current(self) -> dict[Any, Standing]:
        found = self.scope.certificates.select_related("sample__borehole__project")
        ordered = sorted(found, key=lambda each: (in_report_order(each.sample), each.pk))
        return {each: certificate_standing(each) for each in ordered}

    @cached_property
    def certificates(self) -> list[Certificate]:
        """Return those to bind in. One that is about to be replaced is outstanding instead."""
        return [each for each, standing in self._current.items() if standing is Standing.GOOD]

    @cached_property
    def samples(self) -> list[Sample]:
        return list(dict.fromkeys(each.sample for each in self.certificates))

    @cached_property
    def previous(self) -> JobReport | None:
        return self.scope.last_report

    @cached_property
    def _borehole_names(self) -> list[str]:
        chosen = self.scope.project.boreholes.filter(pk__in=self.scope.boreholes)
        return sorted(chosen.values_list("name", flat=True), key=natural_order)

    @property
    def covers(self) -> str:
        """Return the scope in words."""
        holes = listed(self._borehole_names) if self._borehole_names else ""
        if delivery := self.scope.delivery:
            return f"The delivery of {day(delivery)}" + (f", from {holes}" if holes else "")
        return holes or "The whole project"

    @cached_property
    def outstanding(self) -> list[Outstanding]:
        """Return the tests that have no sound certificate: those to come, and those withdrawn."""
        standings = {each.pk: standing for each, standing in self._current.items()}
        on_certificate = dict(self.scope.certificates.values_list("tests", "pk"))
        to_come = Q(sample__void_reason="", status__in=[*IN_HAND, Status.APPROVED])
        tests = Test.objects.filter(
            to_come | Q(is_withdrawn=True), sample__in=self.scope.all_samples
        )
        found, reported = [], set()
        for test in tests.select_related("sample__borehole").order_by("pk"):
            standing = standings.get(on_certificate.get(test.pk, 0), Standing.UNAPPROVED)
            if test.is_withdrawn and (test.status not in IN_HAND or test.sample.void_reason):
                standing = Standing.WITHDRAWN
            if standing is Standing.GOOD:
                reported.add((test.sample, test.method))
            else:
                found.append((test.sample, test.method, standing))
        methods: dict[tuple[Sample, Standing, bool], dict[str, None]] = defaultdict(dict)
        for sample, method, standing in found:
            methods[sample, standing, (sample, method) in reported][method] = None
        lines = (
            Outstanding(one, (*keys,), how, other) for (one, how, other), keys in methods.items()
        )
        return sorted(lines, key=lambda each: in_report_order(each.sample))

    @cached_property
    def revisions(self) -> list[Revision]:
        found = revisions_since(self.previous, self.certificates) if self.previous else ()
        return sorted(found, key=lambda each: each.kind)

    @property
    def changes(self) -> list[tuple[str, str, str, str]]:
        """Return the revisions as they are printed."""
        return [each.printed for each in self.revisions]

    @cached_property
    def fingerprint(self) -> str:
        """Return a hash of all that the engineer was shown, made from codes and not from words."""
        shown = (
            self._borehole_names,
            self.scope.delivery,
            self.previous.pk if self.previous else None,
            [each.pk for each in self.certificates],
            [(each.sample.pk, each.methods, each.standing.value) for each in self.outstanding],
            [(each.kind.value, each.certificate.pk) for each in self.revisions],
        )
        return hashlib.sha256(repr(shown).encode()).hexdigest()
