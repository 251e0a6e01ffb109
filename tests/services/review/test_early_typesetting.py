import pytest
from django.db import connection

from labtests.reports.pdf import typesetter
from labtests.services.laboratory.settings import update_laboratory
from labtests.services.review import approval
from labtests.services.site.samples import update_sample
from tests.installation import POSTGRESQL
from tests.laboratory import TIN, pdf_text

pytestmark = [
    pytest.mark.real_pdfs,
    pytest.mark.django_db(transaction=True),
    pytest.mark.skipif(bool(POSTGRESQL), reason="only SQLite has one writer at a time"),
]


@pytest.fixture
def set_while_locked(lab, monkeypatch):
    update_laboratory(actor=lab.manager, public_address="https://soil.example.com")
    seen, typeset = [], typesetter.typeset

    def noting(*arguments, **options):
        seen.append(connection.in_atomic_block)
        return typeset(*arguments, **options)

    monkeypatch.setattr(typesetter, "typeset", noting)
    return seen


def test_no_certificate_is_set_while_the_write_lock_is_held(lab, set_while_locked):
    sample = lab.cylinder()
    lab.test(sample, "water_content", TIN, TIN | {"wet": "140"})  # with a warning to answer
    lab.certify(sample)
    update_sample(actor=lab.engineer, sample=sample, description="Grey clay", reason="Described")
    (second,) = lab.reissue(sample)
    assert set_while_locked == [False, False]
    assert f"/verify/{second.token}/".encode() in bytes(second.file.pdf)


def test_one_whose_number_is_taken_meanwhile_is_set_again(lab, set_while_locked, monkeypatch):
    lock = approval.lock_with_dependents

    def after_another(sample_id):
        next(approval.certificate_numbers(lab.project, take=True))
        return lock(sample_id)

    monkeypatch.setattr(approval, "lock_with_dependents", after_another)
    (certificate,) = lab.certify(lab.cylinder())
    assert (certificate.number, set_while_locked) == ("C-00002", [False, True])
    assert "C-00001" not in pdf_text(certificate.file.pdf)
