"""Lets a reading hold a whole series."""

from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("labtests", "0005_add_date_order_and_mass_units"),
    ]

    operations = [
        migrations.AddField(
            model_name="reading",
            name="series",
            field=models.TextField(blank=True, null=True),
        ),
    ]
