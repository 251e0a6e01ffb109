"""Made-up records to measure against. This runs inside an installation."""

import json
from random import Random

from django.core.management.color import no_style
from django.db import connection, transaction
from django.db.models import Max

from labtests import models
from labtests.exchange.import_choices import Choices
from labtests.exchange.import_files import ImportFile
from labtests.models import Project
from labtests.services.bench.worksheets import create_worksheet
from labtests.services.importing.writing import import_into
from labtests.services.site.projects import create_project
from tests.exchange.ags.test_ags import group
from tests.laboratory import TIN, Lab, amount

HOLES, SAMPLES_EACH = 20, 100
_SHEET = "Borehole,Depth,Sample,Tare,Wet + tare,Dry + tare,Specimen mass,Diameter,Length"
_SIZES = (0.002, 0.006, 0.02, 0.063, 0.15, 0.3, 0.425, 0.6, 1.18, 2, 3.35, 5, 6.3, 10, 14, 20, 37.5)


def weighings_sheet(holes=HOLES, samples_each=SAMPLES_EACH):
    """Two tins and a density specimen for every sample."""
    random, lines = Random(7), [_SHEET]
    for hole in range(holes):
        for number in range(samples_each):
            w = random.uniform(0.15, 0.3) + 0.3 * (20 < number % 100 < 50)
            key = f"BH{hole + 1},{number * 0.3:.2f},U{number}"
            mass = 86.19 * 2.7 * (1 + w) / (1 + 2.7 * w / random.uniform(0.9, 0.99))
            for specimen in (",,", ",,", f"{mass:.2f},38.0,76.0"):
                wet = random.uniform(100, 120)
                lines.append(f"{key},20.00,{20 + wet:.2f},{20 + wet / (1 + w):.2f},{specimen}")
    return "\n".join(lines).encode()


def _site_file(holes, samples_each):
    """Strata, and reported limits and gradings for a fifth of the samples each."""
    random, places, strata, limits, points = Random(8), [], [], [], []
    for hole in range(holes):
        name = {"LOCA_ID": f"BH{hole + 1}"}
        places.append(
            name | {h: f"{random.uniform(0, 400):.2f}" for h in ("LOCA_NATE", "LOCA_NATN")}
        )
        for unit, top, base in (("Fill", "0", "6"), ("Clay", "6", "15"), ("Till", "15", "30")):
            strata.append(name | {"GEOL_TOP": top, "GEOL_BASE": base, "GEOL_GEOL": unit})
        for number in range(0, samples_each, 5):
            key = name | {
                "SAMP_TOP": f"{number * 0.3:.2f}",
                "SAMP_REF": f"U{number}",
                "SAMP_TYPE": "",
            }
            ll, lean = random.randint(28, 75), random.uniform(0.3, 1.2)
            limits.append(
                key | {"LLPL_LL": str(ll), "LLPL_PL": str(round(ll * random.uniform(0.4, 0.55)))}
            )
            for index, size in enumerate(_SIZES, 1):
                points.append(
                    key
                    | {
                        "GRAT_SIZE": str(size),
                        "GRAT_PERP": f"{100 * (index / len(_SIZES)) ** lean:.0f}",
                    }
                )
    groups = {"LOCA": places, "GEOL": strata, "LLPL": limits, "GRAT": points}
    return "".join(group(name, *rows) for name, rows in groups.items()).encode()


def _import(lab, project, content):
    incoming = ImportFile("example", content, Choices()).read(Project())
    import_into(actor=lab.technician, project=project, incoming=incoming)


def site(lab, code, holes=HOLES, samples_each=SAMPLES_EACH):
    project = create_project(
        actor=lab.engineer, code=code, name="Example site", assumed_gs=amount("2.70")
    )
    for content in (weighings_sheet(holes, samples_each), _site_file(holes, samples_each)):
        _import(lab, project, content)
    return project


def for_budgets(repeats):
    lab = Lab()
    models.Backup.objects.create(path="none")  # so that the day's is not made meanwhile
    project = site(lab, "SITE")
    full = lab.cylinder()
    lab.test(full, "water_content", TIN, TIN)
    sheet = [lab.test(lab.sample(), "water_content", TIN, TIN) for _ in range(25)]
    waiting = [lab.cylinder() for _ in range(repeats)]
    for sample in waiting:
        lab.test(sample, "water_content", TIN, TIN)
        lab.submit(sample)
    ids = {
        "project": project.pk,
        "borehole": project.boreholes.earliest("pk").pk,
        "sample": full.pk,
        "worksheet": create_worksheet(actor=lab.technician, tests=sheet, repeats=2).pk,
        "drying": [
            lab.test(lab.cylinder(), "water_content", TIN | {"dry": ""}).pk for _ in range(repeats)
        ],
        "waiting": [sample.pk for sample in waiting],
    }
    print(json.dumps(ids))


def for_load(technicians, engineers, samples):
    lab = Lab()
    models.Backup.objects.create(path="none")
    for count, role in ((technicians, models.Role.TECHNICIAN), (engineers, models.Role.ENGINEER)):
        for number in range(count):
            lab.user(role, f"{role.label.lower()}{number}")
    rows = (f"BH{number // 50},{number % 50},MC" for number in range(samples))
    _import(lab, lab.project, "\n".join(["Borehole,Depth,Tests", *rows]).encode())
    tests = list(models.Test.objects.values_list("pk", "sample", "sample__borehole"))
    others = [create_project(actor=lab.engineer, code=code, name="Example").pk for code in "AB"]
    print(json.dumps([tests, lab.project.pk, *others]))


@transaction.atomic
def fill_to(samples):
    """Copy the site, as finished work, until that many samples are stored."""
    project = models.Project.objects.get(code="SITE")
    to_project = {
        models.Project: "pk",
        models.Borehole: "project",
        models.Sample: "borehole__project",
        models.Summary: "sample__borehole__project",
        models.Test: "sample__borehole__project",
        models.Determination: "test__sample__borehole__project",
        models.Reading: "determination__test__sample__borehole__project",
        models.Change: "project",
    }
    fresh_token = (
        "gen_random_uuid()" if connection.vendor == "postgresql" else "lower(hex(randomblob(16)))"
    )
    with connection.cursor() as cursor:
        while models.Sample.objects.count() < samples:
            shift = {model: model.objects.aggregate(top=Max("pk"))["top"] for model in to_project}
            for model, path in to_project.items():
                copies = {
                    "code": f"'COPY-{shift[models.Project]}'",
                    "lab_number": f"'C' || (id + {shift[models.Sample]})",
                    "token": fresh_token,
                    "status": "CASE status WHEN 'testing' THEN 'approved' ELSE status END",
                    "approved_by_id": str(models.User.objects.get(username="engineer").pk),
                    "approved_under": "'{}'",
                }
                for field in model._meta.concrete_fields:
                    if (target := field.related_model or (field.primary_key and model)) in shift:
                        copies[field.column] = f"{field.column} + {shift[target]}"
                columns = [field.column for field in model._meta.concrete_fields]
                originals = model.objects.filter(**{path: project.pk}).order_by().values("pk").query
                table, key = model._meta.db_table, model._meta.pk.column
                names = ", ".join(f'"{name}"' for name in columns)
                values = ", ".join(copies.get(name, f'"{name}"') for name in columns)
                cursor.execute(
                    f"INSERT INTO {table} ({names}) "
                    f"SELECT {values} FROM {table} WHERE {key} IN ({originals})"
                )
        for statement in connection.ops.sequence_reset_sql(no_style(), list(to_project)):
            cursor.execute(statement)
        if connection.vendor == "postgresql":
            cursor.execute(
                "ANALYZE"
            )  # as autovacuum would have, over the years that this stands for
