"""Nineteen textbook problems. `exact` holds all that the knowns determine, to nine figures."""

import json
from pathlib import Path

import pytest

PROBLEMS = json.loads(Path(__file__).with_name("phase_problems.json").read_text())
each_problem = pytest.mark.parametrize("problem", PROBLEMS, ids=lambda problem: problem["id"])


def assert_exact(values, problem):
    assert {name: float(value) for name, value in values.items()} == pytest.approx(
        problem["exact"], rel=1e-8, abs=1e-15
    )
