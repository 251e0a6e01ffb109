import ast
import sys

from tests.installation import ROOT


def is_within_mechanics(node):
    return node.level or node.module.startswith("labtests.mechanics")


def test_mechanics_needs_the_standard_library_alone():
    imported = set()
    for path in (ROOT / "labtests" / "mechanics").rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                imported |= {alias.name.split(".")[0] for alias in node.names}
            elif isinstance(node, ast.ImportFrom) and not is_within_mechanics(node):
                imported.add(node.module.split(".")[0])
    assert "fractions" in imported
    assert imported <= sys.stdlib_module_names
