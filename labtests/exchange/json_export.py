"""Exports a project as JSON. Its keys are public: add to them, and never change them."""

import json
from collections import defaultdict
from typing import Any

from labtests.models import Project, Sample
from labtests.selectors.result_rows import CURVE
from labtests.selectors.samples import in_batches, natural_order
from labtests.selectors.standing import (
    NOT_FINAL,
    Standing,
    certificate_standing,
    current_certificates,
)
from labtests.services.derivation.results.deriving import derive_many
from labtests.services.derivation.results.sample_results import SampleResults
from labtests.services.derivation.results.specimens import depth_of
from labtests.services.derivation.results.summary import marked_results, numbers_of

# Programs compare these, so they stay as they are when the pages' words for a standing change.
_STANDING_CODES = {
    Standing.GOOD: "current",
    Standing.AMENDING: "being amended",
    Standing.REISSUE: "awaiting reissue",
}


def project_json(project: Project) -> bytes:
    """Return the project's samples that are not void, by borehole and depth, as a JSON file."""
    certificates = defaultdict(list)
    for each in current_certificates().filter(sample__borehole__project=project):
        standing = _STANDING_CODES[certificate_standing(each)]
        certificates[each.sample_id].append(
            {"number": each.number, "sha256": each.sha256, "standing": standing}
        )
    samples: list[dict[str, Any]] = [
        _sample(results) | {"certificates": certificates[results.sample.pk]}
        for batch in in_batches(
            Sample.objects.filter(borehole__project=project, void_reason=""), "Deriving results"
        )
        for results in derive_many(batch)
    ]
    samples.sort(
        key=lambda each: (natural_order(each["borehole"]), each["top"] is None, each["top"] or 0)
    )
    document = {"project": project.code, "samples": samples}
    return json.dumps(document, ensure_ascii=False, indent=1).encode()


def _sample(results: SampleResults) -> dict[str, Any]:
    sample = results.sample
    return {
        "lab_number": sample.lab_number,
        "borehole": sample.borehole.name,
        "top": sample.top_m,
        "ref": sample.ref,
        "type": sample.type,
        "client_id": sample.client_id,
        **_specimen(results),
        "further_specimens": [_specimen(each) for each in results.further],
        "findings": [
            {"level": f.level, "code": f.code, "message": str(f)} for f in results.findings
        ],
    }


def _specimen(results: SampleResults) -> dict[str, Any]:
    """Return one specimen's results, and the names of those that carry each mark."""
    numbers, words, marked = numbers_of(results), results.combined.words, marked_results(results)
    given = {*results.values, *numbers, *words, *([CURVE] if results.soil.curve else [])}
    tests = [each for each in results.own_tests if each.test.is_live]
    names = dict.fromkeys(each.test.specimen_ref for each in tests if each.test.specimen_ref)
    depth = depth_of(tests)

    def names_with(*marks: str) -> list[str]:
        return sorted({name for mark in marks for name in marked[mark] if name in given})

    return {
        "specimen": ", ".join(names),
        "specimen_depth": float(depth.base) if depth else None,
        "values": {name: float(value) for name, value in results.values.items()},
        "other_values": {n: v for n, v in numbers.items() if n not in results.values},
        "words": words,
        "assumed": names_with("assumed"),
        "unapproved": names_with(*NOT_FINAL),
        "reported": names_with(Standing.REPORTED),
        "derived": names_with("derived"),
        "being_amended": names_with(Standing.AMENDING),
        "awaiting_reissue": names_with(Standing.REISSUE),
    }
