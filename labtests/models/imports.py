"""Stores files that await import, and what people have said that their columns mean."""

from django.db import models
from django.utils import timezone

from .people import User
from .projects import Project


class Upload(models.Model):
    """An Upload holds a file between its preview and its import."""

    project = models.ForeignKey(Project, models.CASCADE, related_name="+")
    by = models.ForeignKey(User, models.CASCADE, related_name="+")
    at = models.DateTimeField(default=timezone.now)
    name = models.CharField(max_length=255)
    content = models.BinaryField()

    def __str__(self) -> str:
        return self.name


class ColumnMapping(models.Model):
    """Holds what someone said the columns mean, for the next spreadsheet with those headings."""

    headings_hash = models.CharField(max_length=64, primary_key=True)
    meanings = models.JSONField()
    units = models.JSONField(default=dict)
    # False for a mapping from format 1, which kept every column even if nobody had checked it.
    is_answers = models.BooleanField(default=False)

    def __str__(self) -> str:
        return ", ".join(self.meanings)
