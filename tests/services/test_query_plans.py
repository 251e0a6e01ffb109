"""PostgreSQL's work is counted in rows read, which no machine's speed can change."""

import psycopg
import pytest
from django.db import connection, transaction

from labtests.exchange.import_choices import Choices
from labtests.exchange.import_files import ImportFile
from labtests.models import Reading
from labtests.reports.sample.certificate import render_certificate
from labtests.services.example import load_example, remove_example
from labtests.services.importing.writing import import_into
from tests.installation import POSTGRESQL
from tests.laboratory import TIN

pytestmark = pytest.mark.skipif(
    not POSTGRESQL, reason="needs DATABASE_URL to name a PostgreSQL server"
)


def ask(query):
    with connection.cursor() as cursor:
        cursor.execute(query)
        return cursor.fetchone()[0] if cursor.description else None


def rows_read():
    return ask(
        "SELECT sum(seq_tup_read + coalesce(idx_tup_fetch, 0)) FROM pg_stat_xact_user_tables"
    )


def analyse_from_another_connection():
    name = connection.settings_dict["NAME"]
    with psycopg.connect(POSTGRESQL, dbname=name, autocommit=True) as other:
        other.execute("ANALYZE")


def test_the_example_is_removed_though_the_planner_expects_one_row_a_table(lab):
    load_example(render_certificate)
    analyse_from_another_connection()  # which cannot see the rows of this transaction
    assert ask("SELECT reltuples FROM pg_class WHERE relname = 'labtests_reading'") == 0
    ask("SET LOCAL statement_timeout = '10min'")  # only so that the fault fails and does not hang
    before = rows_read()
    remove_example(actor=lab.manager)
    assert rows_read() - before < 500_000
    assert not Reading.objects.exists()


@pytest.mark.django_db(transaction=True)
def test_a_young_laboratorys_first_big_import_does_not_scan_a_table_for_each_row(lab):
    ask("VACUUM ANALYZE")
    for _ in range(8):  # a plan is kept for good after its fifth use
        lab.test(lab.sample(), "water_content", TIN)
        ask("ANALYZE")
    for _ in range(8):
        lab.test(lab.sample(), "water_content", TIN)
    lines = [f"BH2,{depth},20.00,120.00,100.00" for depth in range(1000)]
    sheet = "\n".join(["Borehole,Depth,Tare,Wet + tare,Dry + tare", *lines]).encode()
    incoming = ImportFile("big.csv", sheet, Choices()).read(lab.project)

    with transaction.atomic():
        before = rows_read()
        import_into(actor=lab.technician, project=lab.project, incoming=incoming)
        ask("SET CONSTRAINTS ALL IMMEDIATE")  # the checks that a commit makes
        assert rows_read() - before < 100_000
    assert ask("SELECT reltuples FROM pg_class WHERE relname = 'labtests_sample'") == 1016
