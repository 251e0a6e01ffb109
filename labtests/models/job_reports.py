"""Stores the job reports that have been issued, and their files."""

from django.db import models
from django.urls import reverse

from .certificates import Certificate, new_token
from .people import User
from .projects import Borehole, Project


class JobReport(models.Model):
    """A JobReport is one issue of a report on a project's certified results.

    An issue never changes. A revision is a new issue with the same number.
    """

    number = models.CharField(max_length=20)
    issue = models.PositiveSmallIntegerField(default=1)
    project = models.ForeignKey(Project, models.PROTECT, related_name="job_reports")
    boreholes = models.ManyToManyField(Borehole, related_name="+")  # empty means all boreholes
    delivery = models.DateField(null=True)
    covers = models.TextField()  # the boreholes and the delivery, in words
    is_final = models.BooleanField()
    comment = models.TextField(blank=True)
    certificates = models.ManyToManyField(Certificate, related_name="job_reports")
    changes = models.JSONField(default=list)  # what differs from the issue that it replaces
    replaces = models.OneToOneField("self", models.SET_NULL, null=True, related_name="replaced_by")
    issued_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    issued_at = models.DateTimeField()
    sha256 = models.CharField(max_length=64)
    token = models.CharField(max_length=32, unique=True, default=new_token)

    class Meta:
        ordering = ["pk"]
        constraints = [
            models.UniqueConstraint(fields=["number", "issue"], name="job_report_issue_unique")
        ]

    def __str__(self) -> str:
        return self.number if self.issue == 1 else f"{self.number}, issue {self.issue}"

    def get_absolute_url(self) -> str:
        return reverse("job_report", args=[self.pk])

    @property
    def kind(self) -> str:
        return "Final" if self.is_final else "Interim"


class JobReportFile(models.Model):
    """Holds a job report's files as issued, apart from it so that lists do not load them."""

    report = models.OneToOneField(JobReport, models.CASCADE, primary_key=True, related_name="file")
    pdf = models.BinaryField()
    ags = models.BinaryField()
    workbook = models.BinaryField()

    def __str__(self) -> str:
        return f"Files of job report {self.pk}"
