"""What format 1 stored, in the form that this version reads."""

from typing import Any

from django.db import migrations
from django.db.models import Min, OuterRef, Q, Subquery

from . import _format_1


def file_answers_by_topic(apps: Any, schema_editor: Any) -> None:
    """Each was filed under a checksum of its warning's words, which the history still has."""
    all_tests, history = (apps.get_model("labtests", name).objects for name in ("Test", "Change"))
    answered = all_tests.exclude(answers={})
    for sample in list(answered.order_by().values_list("sample", flat=True).distinct()):
        tests = list(answered.filter(sample=sample))
        lines = history.filter(sample=sample, what="Warning answered").order_by("-pk")
        filed = set()
        for message in lines.values_list("new", flat=True):
            for test in tests:
                for topic, answer in list(_format_1.answers_to(message, test)):
                    if topic not in filed:  # of several, the latest holds
                        filed.add(topic)
                        test.answers[topic] = answer
        all_tests.bulk_update(tests, ["answers"])


def key_what_certificates_say(apps: Any, schema_editor: Any) -> None:
    files = apps.get_model("labtests", "CertificateFile").objects
    for pk in list(files.values_list("pk", flat=True)):
        file = files.filter(pk=pk)
        file.update(statements=list(_format_1.statements(file.values_list("data", flat=True)[0])))


def make_withdrawn_a_state(apps: Any, schema_editor: Any) -> None:
    """It was an approved test with a note, and a reopening forgot it."""
    tests = apps.get_model("labtests", "Test").objects
    noted = tests.filter(status="approved").exclude(status_note="")
    noted.update(status="withdrawn", is_withdrawn=True)
    reopened = tests.filter(status__in=["testing", "submitted"], certificates__status="withdrawn")
    for test in reopened.distinct():
        if test.certificates.order_by("pk").last().status == "withdrawn":
            tests.filter(pk=test.pk).update(is_withdrawn=True)


def find_who_edited_tests(apps: Any, schema_editor: Any) -> None:
    """For those not yet approved. The history names a test by its method alone."""
    tests, history = (apps.get_model("labtests", name).objects for name in ("Test", "Change"))
    begun = tests.filter(status__in=["testing", "submitted"]).annotate(
        began=Min("determinations__readings__taken_at")
    )
    for test in begun.filter(began__isnull=False):
        title, noun = _format_1.TITLES[test.method]
        edits = history.filter(sample=test.sample_id, what__in=_format_1.EDITS, at__gt=test.began)
        its_own = edits.filter(Q(subject=title) | Q(subject__startswith=f"{title}, {noun} "))
        tests.filter(pk=test.pk).update(edited_by=sorted({*its_own.values_list("by", flat=True)}))


def go_on_printing_uncertainty(apps: Any, schema_editor: Any) -> None:
    """Only a new laboratory has to confirm its figures first."""
    apps.get_model("labtests", "Laboratory").objects.update(uncertainties_confirmed=True)


def end_finished_sedimentations(apps: Any, schema_editor: Any) -> None:
    """One that is still at the bench runs until a technician ends it."""
    tests = apps.get_model("labtests", "Test").objects.filter(method="hydrometer")
    tests.exclude(status="testing", status_note="").update(is_ended=True)


def date_first_approvals(apps: Any, schema_editor: Any) -> None:
    issued = apps.get_model("labtests", "Certificate").objects.filter(tests=OuterRef("pk"))
    first = Subquery(issued.order_by("issued_at").values("issued_at")[:1])
    tests = apps.get_model("labtests", "Test").objects.filter(certificates__isnull=False)
    tests.update(first_approved_at=first)


def mark_summaries_stale(apps: Any, schema_editor: Any) -> None:
    """Deriving them again also makes the oven's records."""
    apps.get_model("labtests", "Summary").objects.update(is_stale=True)


class Migration(migrations.Migration):
    dependencies = [("labtests", "0002_add_to_format_1")]
    operations = [
        migrations.RunPython(step, migrations.RunPython.noop)
        for step in (
            file_answers_by_topic,
            key_what_certificates_say,
            make_withdrawn_a_state,
            find_who_edited_tests,
            go_on_printing_uncertainty,
            end_finished_sedimentations,
            date_first_approvals,
            mark_summaries_stale,
        )
    ]
