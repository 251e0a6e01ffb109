from django.db import models
from django.utils import timezone

from .people import User
from .projects import Project


class Upload(models.Model):
    """A file between its preview and its import."""

    project = models.ForeignKey(Project, models.CASCADE, related_name="+")
    by = models.ForeignKey(User, models.CASCADE, related_name="+")
    at = models.DateTimeField(default=timezone.now)
    name = models.CharField(max_length=255)
    content = models.BinaryField()

    def __str__(self) -> str:
        return self.name


class ColumnMapping(models.Model):
    """What someone said the columns mean, for the next sheet with the same headings."""

    headings_hash = models.CharField(max_length=64, primary_key=True)
    meanings = models.JSONField()
    units = models.JSONField(default=dict)
    # Format 1 kept every column, whether or not anyone had looked at it.
    is_answers = models.BooleanField(default=False)

    def __str__(self) -> str:
        return ", ".join(self.meanings)
