"""A sample's results as the plain data that lists and charts read."""

from typing import Any

from labtests.mechanics.findings import worst_level
from labtests.mechanics.quantities import NATURAL_W, QUANTITIES
from labtests.models import Stage, Status
from labtests.selectors.results import CURVE, DOUBTFUL

from .drying import oven_tins
from .evaluation import TestResult
from .results import SampleResults

PROGRESS = {
    "scheduled": "Scheduled",
    "drying": "Drying",
    "testing": "At the bench",
    "submitted": "In review",
    "withdrawn": "Withdrawn",
    "approved": "Certified",
    "reported": "Reported",
}

STATUSES = PROGRESS | {DOUBTFUL: "With a warning or error"}


def summary_of(results: SampleResults) -> dict[str, Any]:
    """Its keys are the last fields of `ResultRow`."""
    soil, tests = results.soil, results.in_use.values()
    values = {
        q.name: r.values[q.name].value
        for r in tests
        for q in r.method.results
        if q.name in r.values
    }
    values = {name: value for name, value in values.items() if name not in QUANTITIES} | soil.values
    values |= {
        name: value for name, value in results.values.items() if not QUANTITIES[name].is_size
    }
    if "e" not in values:  # an assumed Gs is no result until something rests on it
        values = {name: value for name, value in values.items() if name not in results.assumed}
    if natural := results.phases.natural_w:
        values[NATURAL_W] = natural.value
    elif "w" in values:
        values[NATURAL_W] = values["w"]
    words = {name: word for each in tests for name, word in each.words.items()} | soil.words
    words |= {name: each.symbol for name, each in soil.classes.items() if each.symbol}
    names = {*values, *words, *([CURVE] if soil.curve else [])}

    def marked(some: set[str]) -> str:
        """As one text, since a report reads thousands and few of them differ."""
        return " ".join(sorted(names & some))

    return {
        "values": {name: float(value) for name, value in values.items()},
        "words": words,
        "assumed": marked(results.assumed | results.assumed_by_methods),
        "unapproved": marked(results.resting_on(Status.TESTING, Status.SUBMITTED)),
        "reported": marked(results.resting_on(Status.REPORTED)),
        "curve": [[round(float(x), 5) for x in point] for point in soil.curve.points]
        if soil.curve
        else [],
        "texture": [round(float(soil.texture[i]), 2) for i in (0, 2)] if soil.texture else None,
        "worst": worst_level(results.findings),
        "tests": [_progress(each) for each in results.tests if each.test.status != Status.VOID],
    }


def _progress(result: TestResult) -> str:
    if any(tin.drying for tin in oven_tins(result)):
        return "drying"
    if result.test.is_withdrawn:
        return "withdrawn"
    return "scheduled" if result.progress == Stage.SCHEDULED else result.test.status
