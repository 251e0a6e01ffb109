"""Stores the people who use SoilWeb, and their roles."""

from typing import Any, ClassVar

from django.contrib.auth.models import AbstractBaseUser, BaseUserManager
from django.contrib.auth.validators import UnicodeUsernameValidator
from django.db import models
from django.db.models.functions import Lower


class Role(models.IntegerChoices):
    """Each role may do all that the lower ones may."""

    TECHNICIAN = 1
    ENGINEER = 2
    MANAGER = 3


class UserManager(BaseUserManager["User"]):
    def get_by_natural_key(self, username: str | None) -> "User":
        return self.get(username__iexact=username)

    def create_superuser(self, username: str, password: str | None = None, **fields: Any) -> "User":
        user = self.model(username=username, role=Role.MANAGER, **fields)
        user.set_password(password)
        user.save()
        return user

    def people(self) -> models.QuerySet["User"]:
        """Return the real people, leaving out the example's users and the commands' user."""
        return self.filter(origin=User.Origin.PERSON)


class User(AbstractBaseUser):
    class Origin(models.TextChoices):
        PERSON = "person"
        EXAMPLE = "example"
        COMMAND = "command"  # stands for whoever runs a command, or for an unrecorded tester

    username = models.CharField(
        max_length=150, validators=[UnicodeUsernameValidator()], unique=True
    )
    full_name = models.CharField(max_length=150, blank=True)
    job_title = models.CharField(max_length=80, blank=True)
    email = models.EmailField(blank=True)
    role = models.PositiveSmallIntegerField(choices=Role, default=Role.TECHNICIAN)
    is_active = models.BooleanField("active", default=True)
    origin = models.CharField(max_length=10, choices=Origin, default=Origin.PERSON)

    objects: ClassVar[UserManager] = UserManager()

    USERNAME_FIELD = "username"
    REQUIRED_FIELDS = ["email"]

    class Meta:
        ordering = ["username"]
        constraints = [
            models.UniqueConstraint(
                Lower("username"),
                name="username_unique_in_any_case",
                violation_error_message="Someone already has that username.",
            )
        ]

    def __str__(self) -> str:
        return self.full_name or self.username

    @property
    def is_engineer(self) -> bool:
        return self.role >= Role.ENGINEER

    @property
    def is_manager(self) -> bool:
        return self.role >= Role.MANAGER
