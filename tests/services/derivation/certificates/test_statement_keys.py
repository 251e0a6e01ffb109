import json

import pytest

from labtests.services.derivation.certificates.issued_statements import (
    IssuedStatements,
    stored_form,
)
from labtests.services.derivation.certificates.statement_keys import Key, KeyKind
from labtests.services.site.projects import update_project
from tests.maintenance.test_backups import FORMAT_2, rows_of


@pytest.mark.parametrize(
    ("spelt", "key"),
    [
        ("remarks", Key(KeyKind.DOCUMENT, "remarks")),
        ("sample:depth", Key(KeyKind.SAMPLE, "depth")),
        ("figure:w", Key(KeyKind.FIGURE, "w")),
        ("figure:w@", Key(KeyKind.FIGURE, "w", specimen="")),
        ("class:uscs@a:1@b", Key(KeyKind.SOIL_CLASS, "uscs", specimen="a:1@b")),
        ("spread:test:7:w", Key(KeyKind.UNCERTAINTY, "w", test=7)),
        ("test:7:method", Key(KeyKind.TEST, "method", test=7)),
        ("test:7:2:wet", Key(KeyKind.TEST, "wet", test=7, determination=2)),
    ],
)
def test_a_key_is_spelt_as_stored_certificates_have_it(spelt, key):
    rows = [[spelt, "Label", "text", "value"]]
    (statement,) = IssuedStatements.read(rows).statements
    assert (statement.key, stored_form([statement])) == (key, rows)


def test_every_statement_of_format_2_is_read_and_stored_unchanged():
    files = rows_of(FORMAT_2)["labtests_certificatefile"]
    assert files
    for file in files:
        rows = file["statements"]
        rows = json.loads(rows) if isinstance(rows, str) else rows
        again = stored_form(IssuedStatements.read(rows).statements)
        assert again == [[*row[:3], row[3] or ""] for row in rows]  # format 1 left some values null


@pytest.mark.parametrize("units", ["si", "us"])
def test_a_certificates_units_are_known_whether_or_not_it_states_them(lab, units):
    update_project(actor=lab.engineer, project=lab.project, units=units)
    (certificate,) = lab.certify(lab.cylinder())
    rows = certificate.file.statements
    as_in_format_2 = [row for row in rows if row[0] != "units"]
    assert len(as_in_format_2) == len(rows) - 1
    assert {IssuedStatements.read(each).units for each in (rows, as_in_format_2)} == {units}
