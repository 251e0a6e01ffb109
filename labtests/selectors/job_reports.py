"""This module reads what a job report covers, and whether an issued one still holds."""

from dataclasses import dataclass
from datetime import date
from typing import Any

from django.db.models import QuerySet
from django.utils.functional import cached_property

from labtests.models import Certificate, JobReport, Project, Sample

from .samples import samples
from .standing import Standing, certificate_standing, certificates, current_certificates


@dataclass(frozen=True)
class Scope:
    """A Scope is the part of a project that a job report covers."""

    project: Project
    boreholes: frozenset[int] = frozenset()  # empty means all of them
    delivery: date | None = None

    @classmethod
    def of(cls, report: JobReport) -> "Scope":
        holes = frozenset(each.pk for each in report.boreholes.all())
        return cls(report.project, holes, report.delivery)

    @property
    def samples(self) -> QuerySet[Sample]:
        return self.all_samples.filter(void_reason="")

    @property
    def all_samples(self) -> QuerySet[Sample]:
        """Return its samples, with the void ones too."""
        some = samples().filter(borehole__project=self.project)
        if self.boreholes:
            some = some.filter(borehole__in=self.boreholes)
        return some.filter(received_on=self.delivery) if self.delivery else some

    @property
    def certificates(self) -> QuerySet[Any]:
        return current_certificates().filter(sample__in=self.samples)

    @property
    def last_report(self) -> JobReport | None:
        """Return the report that a new issue of this scope would revise, if there is one."""
        return next((each for each in latest_reports(self.project) if Scope.of(each) == self), None)


def job_reports() -> QuerySet[JobReport]:
    related = JobReport.objects.select_related("project", "replaced_by", "issued_by")
    return related.prefetch_related("boreholes").order_by("-pk")


def latest_reports(project: Project) -> QuerySet[JobReport]:
    return job_reports().filter(project=project, replaced_by=None)


def deliveries_of(project: Project) -> list[date]:
    """Return the days on which the project's samples were received, latest first."""
    days = Scope(project).samples.values_list("received_on", flat=True).distinct()
    return [each for each in days.order_by("-received_on") if each]


@dataclass
class ReportStanding:
    """Says whether an issued job report is current, out of date or superseded."""

    report: JobReport

    @property
    def is_superseded(self) -> bool:
        return hasattr(self.report, "replaced_by")

    @cached_property
    def changed(self) -> list[tuple[Certificate, Standing]]:
        """Return the report's certificates that are no longer current, with their standings."""
        bound = certificates().filter(job_reports=self.report)
        standings = ((each, certificate_standing(each)) for each in bound)
        return [(each, how) for each, how in standings if how is not Standing.GOOD]

    @cached_property
    def later(self) -> int:
        """Count the certificates that a revision would add."""
        good = Scope.of(self.report).certificates.filter(
            rests_on_open_test=False, reissue_because=""
        )
        return good.exclude(job_reports=self.report).count()

    @property
    def is_out_of_date(self) -> bool:
        """Say whether the report needs revising. Later results outdate only a final report."""
        if self.is_superseded:
            return False
        return bool(self.changed or (self.report.is_final and self.later))

    @property
    def words(self) -> str:
        if self.is_superseded:
            return "superseded"
        return "out of date" if self.is_out_of_date else "current"
