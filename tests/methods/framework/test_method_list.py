import ast
from itertools import product

import pytest

from labtests.exchange.schedule_names import methods_named
from labtests.forms.bench import single_test as forms
from labtests.forms.bench.worksheets import WorksheetForm
from labtests.mechanics.standards import STANDARDS
from labtests.methods import METHODS, bench_methods
from labtests.reports.site.properties import properties
from tests.installation import ROOT

# The example enters tests as a person would, and a migration knows what its version stored.
# The mechanics know nothing of methods, so there "sieving" is an ordinary word.
MAY_NAME_METHODS = {"methods", "example", "migrations", "mechanics"}
ENUMS = {"StrEnum", "models.TextChoices"}


def lines_naming_a_method(source):
    """Return the lines that hold a method's key, unless it is the value of an enum's own member."""
    nodes = list(ast.walk(ast.parse(source)))
    classes = (node for node in nodes if isinstance(node, ast.ClassDef))
    enums = (each for each in classes if {*map(ast.unparse, each.bases)} & ENUMS)
    members = {line.value for each in enums for line in each.body if isinstance(line, ast.Assign)}
    strings = (node for node in nodes if isinstance(node, ast.Constant) and node not in members)
    return [node.lineno for node in strings if node.value in METHODS]


def test_shared_code_names_no_methods_key():
    named = [
        f"{path.relative_to(ROOT)}:{line}"
        for path in (ROOT / "labtests").rglob("*.py")
        if MAY_NAME_METHODS.isdisjoint(path.relative_to(ROOT).parts[:-1])
        for line in lines_naming_a_method(path.read_text(encoding="utf-8"))
    ]
    assert not named


@pytest.mark.parametrize(
    "source",
    [
        'tests.filter(method="density")',
        'key in ["density", "other"]',
        'key in {"density"}',
        'key == "density"',
        'wanted = "density"',
        'METHODS["density"]',
    ],
)
def test_the_search_for_a_methods_key_finds_one(source):
    assert lines_naming_a_method(source) == [1]


@pytest.mark.parametrize("method", bench_methods().values(), ids=bench_methods())
def test_each_method_is_whole(method):
    assert methods_named(method.title) == [method.key]
    assert {*method.columns, *method.headlines} <= properties().keys()
    cited_by = [each.choices for each in method.options if each.name == method.cited_by]
    for family, choice in product(STANDARDS, cited_by[0] if cited_by else [""]):
        assert method.citation_key(family, choice) in method.references
    assert method.ags is None or method.ags.headings


def test_no_option_takes_the_name_of_a_field_that_every_test_has():
    options = {option.name for method in METHODS.values() for option in method.options}
    assert options.isdisjoint({*forms.TestForm.base_fields, *WorksheetForm.base_fields})


@pytest.mark.parametrize(
    ("name", "methods"),
    [
        ("Dry density/moisture content relationship 4.5kg", ["compaction"]),
        ("Compaction (CBR mould)", ["compaction"]),
        ("CBR at each compaction point", []),
        ("In situ density (sand replacement)", ["field_density"]),
        ("Core cutter density", ["field_density"]),
        ("Sedimentation by pipette", ["pipette"]),
        ("Sedimentation", ["hydrometer"]),
        ("Particle density by gas jar", ["particle_density"]),
        ("Mass loss on ignition", ["loss_on_ignition"]),
    ],
)
def test_a_clients_name_for_a_test(name, methods):
    assert methods_named(name) == methods
