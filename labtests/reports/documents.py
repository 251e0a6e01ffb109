"""The PDF documents."""

from typing import Any

from django.utils import timezone

from labtests.models import Laboratory, Project
from labtests.services.results import SampleResults

from .pdf import render_pdf
from .sample import given, sample_report
from .tests import day


def letterhead(laboratory: Laboratory, project: Project) -> dict[str, Any]:
    return {
        "laboratory": {"name": laboratory.name, "address": laboratory.address},
        "paper": laboratory.paper,
        "example": project.is_example,
        "date": day(timezone.localdate()),
        "project": given(
            ("Project", f"{project.code}: {project.name}"),
            ("Location", project.location),
            ("Client", project.client),
            ("Contact", project.client_contact),
        ),
    }


def draft_report(results: SampleResults) -> bytes:
    data = letterhead(Laboratory.current(), results.sample.project)
    return render_pdf("draft.typ", data | {"report": sample_report(results)})
