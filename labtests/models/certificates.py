"""Stores the certificates that have been issued, and their PDFs."""

import secrets

from django.db import models
from django.urls import reverse

from .people import User
from .samples import Sample
from .testing import Test


def new_token() -> str:
    """Return an unguessable token for the public address at which a document is verified."""
    return secrets.token_urlsafe(16)


class CertificateStatus(models.TextChoices):
    CURRENT = "current"
    SUPERSEDED = "superseded"
    WITHDRAWN = "withdrawn"


class Certificate(models.Model):
    """A Certificate is one issue of a sample's results.

    Once it is issued, only its status and the reasons for that status ever change.
    """

    number = models.CharField(max_length=20, unique=True)
    sample = models.ForeignKey(Sample, models.PROTECT, related_name="certificates")
    tests = models.ManyToManyField(Test, related_name="certificates")
    rests_on = models.ManyToManyField(Test, related_name="dependent_certificates")
    issue = models.PositiveSmallIntegerField(default=1)
    replaces = models.OneToOneField("self", models.SET_NULL, null=True, related_name="replaced_by")
    issued_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    issued_at = models.DateTimeField()
    sha256 = models.CharField(max_length=64)
    token = models.CharField(max_length=32, unique=True, default=new_token)
    status = models.CharField(
        max_length=10, choices=CertificateStatus, default=CertificateStatus.CURRENT
    )
    withdrawn_because = models.TextField(blank=True)
    reissue_because = models.TextField(blank=True)  # why it no longer agrees with the record

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.number

    def get_absolute_url(self) -> str:
        return reverse("certificate", args=[self.pk])


class CertificateFile(models.Model):
    """Holds a certificate's PDF as issued, and the data behind it.

    They have a table of their own so that lists of certificates do not load them.
    """

    certificate = models.OneToOneField(
        Certificate, models.CASCADE, primary_key=True, related_name="file"
    )
    pdf = models.BinaryField()
    data = models.JSONField()
    statements = models.JSONField(default=list)  # what it says, by key, to compare issues

    def __str__(self) -> str:
        return f"File of certificate {self.pk}"
