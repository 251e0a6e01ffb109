"""Adds the order of typed dates and the units of heavy weighings. Their defaults change nothing."""

from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("labtests", "0004_add_to_format_2"),
    ]

    operations = [
        migrations.AddField(
            model_name="laboratory",
            name="date_order",
            field=models.CharField(
                blank=True,
                choices=[
                    ("", "Not set: refuse 03/04/2026"),
                    ("dmy", "Day first: 03/04/2026 is 3 April"),
                    ("mdy", "Month first: 03/04/2026 is 4 March"),
                ],
                default="",
                max_length=3,
                verbose_name="order of typed dates",
            ),
        ),
        migrations.AddField(
            model_name="project",
            name="field_mass_unit",
            field=models.CharField(
                choices=[("g", "Grams"), ("lb", "Pounds")],
                default="lb",
                max_length=2,
                verbose_name="field density tests are weighed in",
            ),
        ),
        migrations.AddField(
            model_name="project",
            name="mould_mass_unit",
            field=models.CharField(
                choices=[("g", "Grams"), ("lb", "Pounds")],
                default="g",
                max_length=2,
                verbose_name="compaction moulds are weighed in",
            ),
        ),
        migrations.AddField(
            model_name="project",
            name="specimen_mass_unit",
            field=models.CharField(
                choices=[("g", "Grams"), ("lb", "Pounds")],
                default="lb",
                max_length=2,
                verbose_name="specimens of known volume are weighed in",
            ),
        ),
        migrations.AlterField(
            model_name="container",
            name="number",
            field=models.CharField(max_length=40, unique=True),
        ),
    ]
