import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models

import labtests.models.certificates
import labtests.models.fields


class Migration(migrations.Migration):
    dependencies = [
        ("labtests", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="Backup",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("at", models.DateTimeField(default=django.utils.timezone.now)),
                ("path", models.TextField(blank=True)),
                ("size", models.BigIntegerField(default=0)),
                ("fault", models.TextField(blank=True)),
            ],
            options={
                "ordering": ["-at"],
            },
        ),
        migrations.CreateModel(
            name="JobReport",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("number", models.CharField(max_length=20)),
                ("issue", models.PositiveSmallIntegerField(default=1)),
                ("delivery", models.DateField(null=True)),
                ("covers", models.TextField()),
                ("is_final", models.BooleanField()),
                ("comment", models.TextField(blank=True)),
                ("changes", models.JSONField(default=list)),
                ("issued_at", models.DateTimeField()),
                ("sha256", models.CharField(max_length=64)),
                (
                    "token",
                    models.CharField(
                        default=labtests.models.certificates.new_token, max_length=32, unique=True
                    ),
                ),
            ],
            options={
                "ordering": ["pk"],
            },
        ),
        migrations.CreateModel(
            name="OvenTin",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("dry_cell", models.CharField(max_length=30)),
                ("number", models.CharField(blank=True, max_length=40)),
                (
                    "drying",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("", "No"),
                            ("first", "First"),
                            ("paper", "Paper"),
                            ("again", "Again"),
                        ],
                        max_length=5,
                    ),
                ),
                ("loaded_at", models.DateTimeField(null=True)),
            ],
        ),
        migrations.CreateModel(
            name="Recalculation",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("before", models.JSONField()),
                ("after", models.JSONField()),
                ("reached", models.BigIntegerField(default=0)),
                ("last", models.BigIntegerField()),
            ],
        ),
        migrations.CreateModel(
            name="Work",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("kind", models.CharField(max_length=20)),
                ("title", models.TextField()),
                ("arguments", models.JSONField(default=dict)),
                ("started_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("ended_at", models.DateTimeField(null=True)),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("unfinished", "Unfinished"),
                            ("done", "Done"),
                            ("failed", "Failed"),
                        ],
                        default="unfinished",
                        max_length=10,
                    ),
                ),
                ("message", models.TextField(blank=True)),
                ("link", models.TextField(blank=True)),
                ("file_name", models.TextField(blank=True)),
                ("content", models.BinaryField(default=bytes)),
            ],
        ),
        migrations.AlterModelOptions(
            name="summary",
            options={"verbose_name_plural": "summaries"},
        ),
        migrations.RemoveConstraint(
            model_name="determination",
            name="one_undried_specimen_in_a_tin",
        ),
        migrations.RemoveIndex(
            model_name="determination",
            name="labtests_de_tin_8b2ee4_idx",
        ),
        migrations.RemoveIndex(
            model_name="determination",
            name="labtests_de_drying_55236f_idx",
        ),
        migrations.RemoveField(
            model_name="determination",
            name="dry_cell",
        ),
        migrations.RemoveField(
            model_name="determination",
            name="drying",
        ),
        migrations.RemoveField(
            model_name="determination",
            name="loaded_at",
        ),
        migrations.RemoveField(
            model_name="determination",
            name="tin",
        ),
        migrations.AddField(
            model_name="borehole",
            name="as_sent",
            field=models.JSONField(blank=True, default=dict, editable=False),
        ),
        migrations.AddField(
            model_name="borehole",
            name="water_rose_to",
            field=labtests.models.fields.AmountField(
                blank=True, null=True, verbose_name="water strike rose to"
            ),
        ),
        migrations.AddField(
            model_name="borehole",
            name="water_strike",
            field=labtests.models.fields.AmountField(blank=True, null=True),
        ),
        migrations.AddField(
            model_name="certificate",
            name="reissue_because",
            field=models.TextField(blank=True),
        ),
        migrations.AddField(
            model_name="certificatefile",
            name="statements",
            field=models.JSONField(default=list),
        ),
        migrations.AddField(
            model_name="columnmapping",
            name="is_answers",
            field=models.BooleanField(default=False),
        ),
        migrations.AddField(
            model_name="columnmapping",
            name="units",
            field=models.JSONField(default=dict),
        ),
        migrations.AddField(
            model_name="container",
            name="cone_sand",
            field=labtests.models.fields.AmountField(
                blank=True, null=True, verbose_name="sand in the cone"
            ),
        ),
        migrations.AddField(
            model_name="container",
            name="depth_at_0",
            field=labtests.models.fields.AmountField(
                blank=True, null=True, verbose_name="depth at 1.000"
            ),
        ),
        migrations.AddField(
            model_name="container",
            name="depth_at_30",
            field=labtests.models.fields.AmountField(
                blank=True, null=True, verbose_name="depth at 1.030"
            ),
        ),
        migrations.AddField(
            model_name="container",
            name="meniscus",
            field=labtests.models.fields.AmountField(
                blank=True, null=True, verbose_name="meniscus correction"
            ),
        ),
        migrations.AddField(
            model_name="container",
            name="sand_density",
            field=labtests.models.fields.AmountField(blank=True, null=True),
        ),
        migrations.AddField(
            model_name="equipment",
            name="calibration_reference",
            field=models.CharField(
                blank=True, max_length=100, verbose_name="calibration certificate"
            ),
        ),
        migrations.AddField(
            model_name="equipment",
            name="serial_number",
            field=models.CharField(blank=True, max_length=100),
        ),
        migrations.AddField(
            model_name="laboratory",
            name="accreditation",
            field=models.CharField(
                blank=True, max_length=100, verbose_name="accreditation in AGS4"
            ),
        ),
        migrations.AddField(
            model_name="laboratory",
            name="backup_folder",
            field=models.CharField(blank=True, max_length=500, verbose_name="folder for backups"),
        ),
        migrations.AddField(
            model_name="laboratory",
            name="certificate_prefix",
            field=models.CharField(default="C", max_length=12, verbose_name="certificates' prefix"),
        ),
        migrations.AddField(
            model_name="laboratory",
            name="cone_factors",
            field=models.TextField(blank=True, verbose_name="one-point cone factors"),
        ),
        migrations.AddField(
            model_name="laboratory",
            name="density_repeatability",
            field=labtests.models.fields.AmountField(
                blank=True, null=True, verbose_name="repeatability of a bulk density"
            ),
        ),
        migrations.AddField(
            model_name="laboratory",
            name="gs_repeatability",
            field=labtests.models.fields.AmountField(
                blank=True, null=True, verbose_name="repeatability of a particle density"
            ),
        ),
        migrations.AddField(
            model_name="laboratory",
            name="omits_readings",
            field=models.BooleanField(default=False, verbose_name="certificates omit the readings"),
        ),
        migrations.AddField(
            model_name="laboratory",
            name="references",
            field=models.JSONField(blank=True, default=dict),
        ),
        migrations.AddField(
            model_name="laboratory",
            name="report_prefix",
            field=models.CharField(default="R", max_length=12, verbose_name="job reports' prefix"),
        ),
        migrations.AddField(
            model_name="laboratory",
            name="statement",
            field=models.TextField(
                blank=True, max_length=400, verbose_name="statement on certificates"
            ),
        ),
        migrations.AddField(
            model_name="laboratory",
            name="uncertainties_confirmed",
            field=models.BooleanField(default=False, verbose_name="certificates print ±"),
        ),
        migrations.AddField(
            model_name="laboratory",
            name="water_content_repeatability",
            field=labtests.models.fields.AmountField(
                blank=True, null=True, verbose_name="repeatability of a water content"
            ),
        ),
        migrations.AddField(
            model_name="project",
            name="abbreviations",
            field=models.JSONField(blank=True, default=dict, editable=False),
        ),
        migrations.AddField(
            model_name="project",
            name="driest",
            field=labtests.models.fields.AmountField(
                blank=True, null=True, verbose_name="lowest w, from the optimum"
            ),
        ),
        migrations.AddField(
            model_name="project",
            name="least_compaction",
            field=labtests.models.fields.AmountField(
                blank=True, null=True, verbose_name="least relative compaction"
            ),
        ),
        migrations.AddField(
            model_name="project",
            name="most_air_voids",
            field=labtests.models.fields.AmountField(blank=True, null=True),
        ),
        migrations.AddField(
            model_name="project",
            name="wettest",
            field=labtests.models.fields.AmountField(
                blank=True, null=True, verbose_name="highest w, from the optimum"
            ),
        ),
        migrations.AddField(
            model_name="reading",
            name="at_oven",
            field=models.BooleanField(default=False),
        ),
        migrations.AddField(
            model_name="reading",
            name="transcribed_by",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to=settings.AUTH_USER_MODEL,
            ),
        ),
        migrations.AddField(
            model_name="sample",
            name="due_on",
            field=models.DateField(blank=True, null=True, verbose_name="due"),
        ),
        migrations.AddField(
            model_name="sample",
            name="is_urgent",
            field=models.BooleanField(default=False, verbose_name="urgent"),
        ),
        migrations.AddField(
            model_name="stratum",
            name="legend",
            field=models.CharField(blank=True, max_length=20, verbose_name="legend code"),
        ),
        migrations.AddField(
            model_name="summary",
            name="is_stale",
            field=models.BooleanField(db_index=True, default=False),
        ),
        migrations.AddField(
            model_name="test",
            name="asked_as",
            field=models.JSONField(blank=True, default=list),
        ),
        migrations.AddField(
            model_name="test",
            name="due_on",
            field=models.DateField(blank=True, null=True, verbose_name="due"),
        ),
        migrations.AddField(
            model_name="test",
            name="edited_by",
            field=models.JSONField(blank=True, default=list),
        ),
        migrations.AddField(
            model_name="test",
            name="first_approved_at",
            field=models.DateTimeField(blank=True, null=True),
        ),
        migrations.AddField(
            model_name="test",
            name="is_ended",
            field=models.BooleanField(default=False, verbose_name="ended"),
        ),
        migrations.AddField(
            model_name="test",
            name="is_urgent",
            field=models.BooleanField(default=False, verbose_name="urgent"),
        ),
        migrations.AddField(
            model_name="test",
            name="is_withdrawn",
            field=models.BooleanField(default=False),
        ),
        migrations.AddField(
            model_name="test",
            name="override",
            field=models.JSONField(blank=True, default=dict),
        ),
        migrations.AddField(
            model_name="test",
            name="reference",
            field=models.ForeignKey(
                blank=True,
                null=True,
                on_delete=django.db.models.deletion.SET_NULL,
                related_name="dependents",
                to="labtests.test",
            ),
        ),
        migrations.AddField(
            model_name="test",
            name="specimen_depth",
            field=labtests.models.fields.AmountField(
                blank=True, null=True, verbose_name="specimen's depth"
            ),
        ),
        migrations.AddField(
            model_name="test",
            name="specimen_ref",
            field=models.CharField(blank=True, max_length=40, verbose_name="specimen"),
        ),
        migrations.AddField(
            model_name="test",
            name="started_at",
            field=models.DateTimeField(blank=True, null=True, verbose_name="start"),
        ),
        migrations.AddField(
            model_name="user",
            name="job_title",
            field=models.CharField(blank=True, max_length=80),
        ),
        migrations.AlterField(
            model_name="certificate",
            name="withdrawn_because",
            field=models.TextField(blank=True),
        ),
        migrations.AlterField(
            model_name="container",
            name="kind",
            field=models.CharField(
                choices=[
                    ("tin", "Tin"),
                    ("ring", "Ring"),
                    ("pycnometer", "Pycnometer"),
                    ("mould", "Mould"),
                    ("sand_cone", "Sand cone"),
                    ("hydrometer", "Hydrometer"),
                ],
                default="tin",
                max_length=10,
            ),
        ),
        migrations.AlterField(
            model_name="container",
            name="tare",
            field=labtests.models.fields.AmountField(blank=True, null=True),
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
                    ("reported", "Reported"),
                    ("void", "Void"),
                ],
                default="testing",
                max_length=10,
            ),
        ),
        migrations.CreateModel(
            name="JobReportFile",
            fields=[
                (
                    "report",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        primary_key=True,
                        related_name="file",
                        serialize=False,
                        to="labtests.jobreport",
                    ),
                ),
                ("pdf", models.BinaryField()),
                ("ags", models.BinaryField()),
                ("workbook", models.BinaryField()),
            ],
        ),
        migrations.AddField(
            model_name="jobreport",
            name="boreholes",
            field=models.ManyToManyField(related_name="+", to="labtests.borehole"),
        ),
        migrations.AddField(
            model_name="jobreport",
            name="certificates",
            field=models.ManyToManyField(related_name="job_reports", to="labtests.certificate"),
        ),
        migrations.AddField(
            model_name="jobreport",
            name="issued_by",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to=settings.AUTH_USER_MODEL,
            ),
        ),
        migrations.AddField(
            model_name="jobreport",
            name="project",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="job_reports",
                to="labtests.project",
            ),
        ),
        migrations.AddField(
            model_name="jobreport",
            name="replaces",
            field=models.OneToOneField(
                null=True,
                on_delete=django.db.models.deletion.SET_NULL,
                related_name="replaced_by",
                to="labtests.jobreport",
            ),
        ),
        migrations.AddField(
            model_name="oventin",
            name="determination",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE,
                related_name="tins",
                to="labtests.determination",
            ),
        ),
        migrations.AddField(
            model_name="recalculation",
            name="by",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE,
                related_name="+",
                to=settings.AUTH_USER_MODEL,
            ),
        ),
        migrations.AddField(
            model_name="recalculation",
            name="project",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.CASCADE,
                related_name="+",
                to="labtests.project",
            ),
        ),
        migrations.AddField(
            model_name="work",
            name="by",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.CASCADE,
                related_name="+",
                to=settings.AUTH_USER_MODEL,
            ),
        ),
        migrations.AddField(
            model_name="work",
            name="project",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.CASCADE,
                related_name="+",
                to="labtests.project",
            ),
        ),
        migrations.AddConstraint(
            model_name="jobreport",
            constraint=models.UniqueConstraint(
                fields=("number", "issue"), name="job_report_issue_unique"
            ),
        ),
        migrations.AddIndex(
            model_name="oventin",
            index=models.Index(
                fields=["number", "loaded_at"], name="labtests_ov_number_a3a263_idx"
            ),
        ),
        migrations.AddIndex(
            model_name="oventin",
            index=models.Index(fields=["drying"], name="labtests_ov_drying_a1fff3_idx"),
        ),
        migrations.AddConstraint(
            model_name="oventin",
            constraint=models.UniqueConstraint(
                fields=("determination", "dry_cell"), name="one_tin_for_a_cell"
            ),
        ),
        migrations.AddConstraint(
            model_name="oventin",
            constraint=models.UniqueConstraint(
                condition=models.Q(("drying", "first"), models.Q(("number", ""), _negated=True)),
                fields=("number",),
                name="one_undried_specimen_a_tin",
            ),
        ),
    ]
