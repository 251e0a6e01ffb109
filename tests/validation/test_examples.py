import pytest

from tests.installation import ROOT
from tests.validation import tables
from tests.validation.examples import EXAMPLES


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda example: example.name)
def test_each_published_example_gives_its_recomputed_answer(lab, example):
    assert tables.our_answers(lab, example) == {
        key: each[1] for key, each in example.answers.items()
    }


def test_the_validation_page_is_current(lab, capsys):
    page = (ROOT / "docs" / "validation.md").read_text(encoding="utf-8")
    for table in (tables.problems, tables.weighings):
        table(lab)
        assert capsys.readouterr().out in page, "run make validation"
