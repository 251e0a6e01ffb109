"""What goes on in the background."""

from django.db import models
from django.urls import reverse
from django.utils import timezone

from .people import User
from .projects import Project


class Work(models.Model):
    """A long job, as the person who started it sees it. It is kept for a day after it ends."""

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
    link = models.TextField(blank=True)  # where to go on to, or back to if it fails
    file_name = models.TextField(blank=True)
    content = models.BinaryField(default=bytes)  # of that file, or of a page

    def __str__(self) -> str:
        return self.title

    def get_absolute_url(self) -> str:
        return reverse("work", args=[self.pk])

    @property
    def has_ended(self) -> bool:
        return self.state != self.State.UNFINISHED


class Recalculation(models.Model):
    """A change of settings that the stored results have yet to follow, in order of sample."""

    by = models.ForeignKey(User, models.CASCADE, related_name="+")
    # Without one, the settings are the laboratory's.
    project = models.ForeignKey(Project, models.CASCADE, null=True, related_name="+")
    before = models.JSONField()  # by field, as text
    after = models.JSONField()
    reached = models.BigIntegerField(default=0)  # the ID of the last sample that is up to date
    last = models.BigIntegerField()  # later samples never knew the old settings

    def __str__(self) -> str:
        return f"Recalculation of {self.project or 'the laboratory'}"

    @property
    def is_of_certificates(self) -> bool:
        """No setting has changed, but something that they state, such as the client."""
        return not self.before


class Backup(models.Model):
    """One try at an automatic backup."""

    at = models.DateTimeField(default=timezone.now)
    path = models.TextField(blank=True)  # blank if it failed
    size = models.BigIntegerField(default=0)
    fault = models.TextField(blank=True)

    class Meta:
        ordering = ["-at"]

    def __str__(self) -> str:
        return self.path or self.fault
