import pytest
from django.apps import apps

from labtests.methods import bench_methods
from labtests.models import Certificate, Change, Sample, Test, User
from labtests.reports.sample.certificate import render_certificate
from labtests.selectors.bench import waiting_for_a_worksheet
from labtests.services.example import load_example, remove_example
from labtests.services.guards import Refusal
from labtests.services.site.projects import update_project
from tests.exchange.files import ags_errors, ags_remarks_on_codes, ags_rows, export
from tests.laboratory import pdf_text


def test_it_never_takes_over_a_real_project(lab):
    update_project(actor=lab.engineer, project=lab.project, code="demo")
    with pytest.raises(Refusal, match="your own projects"):
        load_example(render_certificate)


@pytest.mark.real_pdfs
def test_it_loads_once_apart_from_real_records_and_can_be_removed_whole(lab):
    def census():
        counted = [m for m in apps.get_app_config("labtests").get_models() if m is not Change]
        return {model.__name__: model.objects.count() for model in counted}

    (real,) = lab.certify(lab.cylinder())
    scheduled = lab.test(lab.sample(), "density")
    before, history = census(), list(Change.objects.all())
    example = load_example(render_certificate)
    assert load_example(render_certificate) == example
    samples = Sample.objects.filter(borehole__project=example)
    assert [each.lab_number for each in samples.order_by("pk")] == [
        f"EX-{n:04}" for n in range(1, 43)
    ]
    assert [user.has_usable_password() for user in User.objects.filter(origin="example")] == [
        False
    ] * 3
    issued = Certificate.objects.filter(sample__borehole__project=example).first()
    assert issued.number == "EXAMPLE-00001"
    assert "EXAMPLE" in pdf_text(issued.file.pdf)

    shown = Test.objects.filter(sample__in=samples).values_list("method", flat=True)
    assert bench_methods().keys() - {*shown} == {"liquid_limit_dried"}
    assert list(waiting_for_a_worksheet()) == [scheduled]

    sent, _ = export("ags", "--unapproved", project=example.code)
    assert (ags_errors(sent), ags_remarks_on_codes(sent)) == ({}, [])
    known = "LLPL_TYPE LLPL_POIN LLPL_CONE LLPL_425 LLPL_PREP GRAT_TYPE GRAG_UC GRAG_CC LNMC_TEMP"
    filled = [*known.split(), "LDEN_TYPE", "LPDN_TYPE"]
    assert [h for h in filled if not any(row[h] for row in ags_rows(sent, h[:4]))] == []

    real_project, lab.project = lab.project, example
    assert lab.issue_report().number == "EXAMPLE-R-00001"
    lab.project = real_project
    remove_example(actor=lab.manager)
    assert census() == before
    assert list(Change.objects.all())[1:] == history
    assert [real.number, lab.certify(lab.cylinder())[0].number] == ["C-00001", "C-00002"]
