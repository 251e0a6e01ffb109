import ast

import pytest

from labtests.exchange.schedules import methods_named
from labtests.forms import entry as forms
from labtests.forms.bench import WorksheetForm
from labtests.methods import METHODS
from labtests.reports.properties import properties
from tests.installation import ROOT

# The example enters tests as a person would, and a migration knows what its version stored.
MAY_NAME_METHODS = {"methods", "example", "migrations"}


def test_shared_code_names_no_methods_key():
    named = [
        f"{path.name}:{node.lineno}"
        for path in (ROOT / "labtests").rglob("*.py")
        if MAY_NAME_METHODS.isdisjoint(path.relative_to(ROOT).parts[:-1])
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        if isinstance(node, ast.Compare | ast.Subscript | ast.Dict | ast.Tuple | ast.Call)
        for child in ast.iter_child_nodes(node)
        if isinstance(child, ast.Constant) and child.value in METHODS
    ]
    assert not named


@pytest.mark.parametrize("method", METHODS.values(), ids=METHODS)
def test_each_method_is_whole(method):
    assert methods_named(method.title) == [method.key]
    assert {*method.columns, *method.headlines} <= properties().keys()
    assert {"ISO", "ASTM", "BS", "IS"} <= method.references.keys()
    assert method.ags is None or method.ags.headings


def test_no_option_takes_the_name_of_a_field_that_every_test_has():
    options = {option.name for method in METHODS.values() for option in method.options}
    assert options.isdisjoint({*forms.TestForm.base_fields, *WorksheetForm.base_fields})
