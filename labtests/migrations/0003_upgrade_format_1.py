"""What format 1 stored, in the form that this version reads. Running it backwards undoes nothing."""

from typing import Any

from django.db import migrations


def mark_summaries_stale(apps: Any, schema_editor: Any) -> None:
    """Deriving them again also makes the oven's records."""
    apps.get_model("labtests", "Summary").objects.update(is_stale=True)


class Migration(migrations.Migration):
    dependencies = [("labtests", "0002_add_to_format_1")]
    operations = [migrations.RunPython(mark_summaries_stale, migrations.RunPython.noop)]
