"""Adds what this version stores beyond format 2, and has the summaries derived again."""

from typing import Any

import django.db.models.deletion
from django.db import migrations, models


def mark_summaries_stale(apps: Any, schema_editor: Any) -> None:
    """A summary now has a row for each specimen."""
    apps.get_model("labtests", "Summary").objects.update(is_stale=True)


class Migration(migrations.Migration):
    dependencies = [
        ("labtests", "0003_upgrade_format_1"),
    ]

    operations = [
        migrations.AddField(
            model_name="test",
            name="answered_by",
            field=models.JSONField(blank=True, default=dict),
        ),
        migrations.AddField(
            model_name="test",
            name="set_aside_for",
            field=models.ForeignKey(
                blank=True,
                null=True,
                on_delete=django.db.models.deletion.SET_NULL,
                related_name="set_aside",
                to="labtests.test",
            ),
        ),
        migrations.AlterField(
            model_name="test",
            name="status",
            field=models.CharField(
                choices=[
                    ("testing", "Testing"),
                    ("submitted", "Submitted"),
                    ("approved", "Approved"),
                    ("withdrawn", "Withdrawn"),
                    ("set aside", "Set Aside"),
                    ("reported", "Reported"),
                    ("void", "Void"),
                ],
                default="testing",
                max_length=10,
            ),
        ),
        migrations.RunPython(mark_summaries_stale, migrations.RunPython.noop),
    ]
