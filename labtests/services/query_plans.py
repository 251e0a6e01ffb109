"""Keeps PostgreSQL's query plans in step with tables that have just grown."""

from django.apps import apps
from django.db import connection, transaction


def replan_after_bulk_write() -> None:
    """Make PostgreSQL plan its queries afresh. Call this after the transaction's last write.

    Foreign keys are checked at commit, by plans that the connection may have made while the tables
    were small. Each new row would then scan its parent's whole table.
    """
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute("DISCARD PLANS")
        transaction.on_commit(_analyse, robust=True)


def _analyse() -> None:
    """Update PostgreSQL's statistics of SoilWeb's tables.

    This runs after the commit, so that its locks are brief and other connections can see the rows.
    """
    ours = {model._meta.db_table for model in apps.get_app_config("labtests").get_models(True)}
    present = sorted(ours.intersection(connection.introspection.table_names()))
    with connection.cursor() as cursor:
        cursor.execute(f"ANALYZE {', '.join(map(connection.ops.quote_name, present))}")
