"""A project as JSON. Its keys are public: add to them, and never change them."""

import json
from collections import defaultdict
from typing import Any

from labtests.models import Certificate, Project, Sample
from labtests.selectors.results import MARKS
from labtests.selectors.samples import in_batches, natural_order
from labtests.services.derivation.results import SampleResults, derive_many
from labtests.services.derivation.summary import summary_of


def project_json(project: Project) -> bytes:
    certificates = defaultdict(list)
    current = Certificate.objects.filter(
        sample__borehole__project=project, status=Certificate.Status.CURRENT
    )
    for each in current:
        certificates[each.sample_id].append({"number": each.number, "sha256": each.sha256})
    samples: list[dict[str, Any]] = [
        _sample(results) | {"certificates": certificates[results.sample.pk]}
        for batch in in_batches(Sample.objects.filter(borehole__project=project, void_reason=""))
        for results in derive_many(batch)
    ]
    samples.sort(
        key=lambda each: (natural_order(each["borehole"]), each["top"] is None, each["top"] or 0)
    )
    document = {"project": project.code, "samples": samples}
    return json.dumps(document, ensure_ascii=False, indent=1).encode()


def _sample(results: SampleResults) -> dict[str, Any]:
    sample, summary = results.sample, summary_of(results)
    return {
        "lab_number": sample.lab_number,
        "borehole": sample.borehole.name,
        "top": sample.top_m,
        "ref": sample.ref,
        "type": sample.type,
        "client_id": sample.client_id,
        "values": {name: float(value) for name, value in results.values.items()},
        "other_values": {n: v for n, v in summary["values"].items() if n not in results.values},
        "words": summary["words"],
        **{mark: summary[mark].split() for mark in MARKS},
        "findings": [
            {"level": f.level, "code": f.code, "message": str(f)} for f in results.findings
        ],
    }
