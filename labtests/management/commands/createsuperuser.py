import os
from typing import Any

from django.contrib.auth.management.commands import createsuperuser

from labtests.management.base import DatabaseCommand


class Command(DatabaseCommand, createsuperuser.Command):
    help = "Create an account with the manager's role."

    def handle(self, *args: Any, **options: Any) -> Any:
        if not options["interactive"] and options["email"] is None:
            options["email"] = os.environ.get("DJANGO_SUPERUSER_EMAIL", "")
        return super().handle(*args, **options)
