"""Finds which of our methods a client means by a test's name."""

import re

from labtests.methods import bench_methods
from labtests.methods.framework.method import Method

_NOT_SOIL = re.compile("rock|aggregate")


def methods_named(text: str) -> list[str]:
    """Return the keys of the methods that the name asks for. "Atterberg limits" asks for two."""
    name = " ".join(text.lower().split())
    if titled := [key for key, method in bench_methods().items() if method.title.lower() == name]:
        return titled
    if _NOT_SOIL.search(name):
        return []
    return [key for key, method in bench_methods().items() if _is_called(method, name)]


def _is_called(method: Method, name: str) -> bool:
    if not method.schedule_names or not re.search(method.schedule_names, name):
        return False
    return not (method.other_tests and re.search(method.other_tests, name))
