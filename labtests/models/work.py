"""Stores the state of background work, including recalculations and backups."""

from django.db import models
from django.urls import reverse
from django.utils import timezone

from .people import User
from .projects import Project


class Work(models.Model):
    """Holds one piece of long work, as the person who started it sees it.

    It is kept for a day after it ends.
    """

    class State(models.TextChoices):
        UNFINISHED = "unfinished"
        DONE = "done"
        FAILED = "failed"

    kind = models.CharField(max_length=20)
    title = models.TextField()
    arguments = models.JSONField(default=dict)
    by = models.ForeignKey(User, models.CASCADE, null=True, related_name="+")
    project = models.ForeignKey(Project, models.CASCADE, null=True, related_name="+")
    started_at = models.DateTimeField(default=timezone.now)
    ended_at = models.DateTimeField(null=True)
    state = models.CharField(max_length=10, choices=State, default=State.UNFINISHED)
    message = models.TextField(blank=True)
    link = models.TextField(blank=True)  # the page to go to when the work ends or fails
    file_name = models.TextField(blank=True)
    content = models.BinaryField(default=bytes)  # the file, or the data for a page

    def __str__(self) -> str:
        return self.title

    def get_absolute_url(self) -> str:
        return reverse("work", args=[self.pk])

    @property
    def has_ended(self) -> bool:
        return self.state != self.State.UNFINISHED


class Recalculation(models.Model):
    """A Recalculation is a change of settings that the stored results have yet to follow.

    The samples are brought up to date in order of their IDs.
    """

    by = models.ForeignKey(User, models.CASCADE, related_name="+")
    # The project is None when the laboratory's own settings changed.
    project = models.ForeignKey(Project, models.CASCADE, null=True, related_name="+")
    before = models.JSONField()  # the old settings as text, by field
    after = models.JSONField()
    reached = models.BigIntegerField(default=0)  # the ID of the last sample that is up to date
    last = models.BigIntegerField()  # the ID of the last sample that existed before the change

    def __str__(self) -> str:
        return f"Recalculation of {self.project or 'the laboratory'}"

    @property
    def is_of_certificates(self) -> bool:
        """Return whether the change is to a fact on certificates, such as the client, not a
        setting.
        """
        return not self.before


class Backup(models.Model):
    """A Backup records one attempt at an automatic backup."""

    at = models.DateTimeField(default=timezone.now)
    path = models.TextField(blank=True)  # blank if it failed
    size = models.BigIntegerField(default=0)
    fault = models.TextField(blank=True)

    class Meta:
        ordering = ["-at"]

    def __str__(self) -> str:
        return self.path or self.fault
