"""Finds which migrations a database or a backup has, and the tables that go with them."""

from collections.abc import Collection

from django.db import connection
from django.db.migrations.loader import MigrationLoader
from django.db.models import Model

from labtests.services.guards import Refusal

APP = "labtests"


def applied_migrations(loader: MigrationLoader | None = None) -> list[str]:
    """Return the database's migrations. Pass any `loader` at hand, since making one is slow."""
    loader = loader or MigrationLoader(connection)
    return sorted(name for app, name in loader.applied_migrations if app == APP)


def refuse_newer(
    migrations: Collection[str], what: str, loader: MigrationLoader | None = None
) -> None:
    """Refuse migrations that this version does not know. `what` names the database or backup."""
    known = {name for app, name in (loader or MigrationLoader(None)).graph.nodes if app == APP}
    if not known.issuperset(migrations):
        raise Refusal(f"{what} is from a newer version of SoilWeb. Install that version.")


def tables_at(migrations: Collection[str]) -> dict[str, type[Model]]:
    """Return SoilWeb's models as those migrations left them, by the name of their table."""
    state = MigrationLoader(None).project_state([(APP, name) for name in migrations])
    models = state.apps.get_models(include_auto_created=True)
    return {model._meta.db_table: model for model in models if model._meta.app_label == APP}
