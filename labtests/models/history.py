"""Stores the history of every change."""

from django.db import models
from django.utils import timezone

from .people import User
from .projects import Project
from .samples import Sample


class Change(models.Model):
    """A Change is one line of the laboratory's history, in the words that people saw.

    Lines are never edited. Only the removal of the example project deletes any.
    """

    at = models.DateTimeField(default=timezone.now)
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    project = models.ForeignKey(Project, models.PROTECT, null=True, related_name="changes")
    sample = models.ForeignKey(Sample, models.PROTECT, null=True, related_name="changes")
    subject = models.TextField()
    what = models.TextField()
    old = models.TextField(blank=True)
    new = models.TextField(blank=True)
    reason = models.TextField(blank=True)

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return f"{self.subject}: {self.what}"
