"""Finds what is typed or scanned into the search box."""

from dataclasses import dataclass

from django.db.models import Q

from labtests.models import Borehole, Container, Project
from labtests.models.samples import OUTSIDE, RENUMBERED

from . import standing
from .job_reports import ReportStanding, job_reports
from .samples import samples

MOST_OF_A_KIND = 25


@dataclass(frozen=True)
class Hit:
    """Holds one line of the search results."""

    kind: str
    name: str
    detail: str
    url: str


def matching(words: str, *fields: str) -> Q:
    """Return a filter for the rows that have every word, each in any of the fields."""
    return Q(
        *(
            Q(*((f"{f}__icontains", word) for f in fields), _connector=Q.OR)
            for word in words.split()
        )
    )


def search(words: str) -> list[Hit]:
    """Return the records that match the words, with exact matches first.

    A whole lab number, as from a scanned label, gives that sample alone.
    """
    sample = samples().filter(lab_number=words.upper()).first()
    if not sample and words.upper().startswith(f"{OUTSIDE}-"):  # It may have been renumbered.
        sample = samples().filter(changes__what=RENUMBERED, changes__old=words.upper()).first()
    if sample:
        return [Hit("Sample", str(sample), sample.title, sample.get_absolute_url())]

    projects = Project.objects.filter(matching(words, "code", "name", "client"))
    boreholes = Borehole.objects.filter(matching(words, "name")).select_related("project")
    found_samples = samples().filter(
        matching(words, "lab_number", "ref", "client_id", "borehole__name")
    )
    containers = Container.objects.filter(matching(words, "number"))
    certificates = standing.certificates().filter(matching(words, "number"))
    hits = [
        *(Hit("Project", p.code, p.name, p.get_absolute_url()) for p in projects[:MOST_OF_A_KIND]),
        *(
            Hit(b.get_kind_display(), b.name, b.project.code, b.get_absolute_url())
            for b in boreholes.order_by("-pk")[:MOST_OF_A_KIND]
        ),
        *(
            Hit("Sample", str(s), f"{s.project} · {s.title}", s.get_absolute_url())
            for s in found_samples.order_by("-pk")[:MOST_OF_A_KIND]
        ),
        *(
            Hit(
                c.get_kind_display(),
                c.number,
                f"Tare {c.tare}" if c.tare else "",
                c.get_absolute_url(),
            )
            for c in containers.order_by("number")[:MOST_OF_A_KIND]
        ),
        *(
            Hit(
                "Certificate",
                c.number,
                f"{c.sample}, {standing.certificate_standing(c).words}",
                c.get_absolute_url(),
            )
            for c in certificates.select_related("sample").order_by("-pk")[:MOST_OF_A_KIND]
        ),
        *(
            Hit(
                "Job report",
                str(r),
                f"{r.project}, {ReportStanding(r).words}",
                r.get_absolute_url(),
            )
            for r in job_reports().filter(matching(words, "number"))[:MOST_OF_A_KIND]
        ),
    ]
    return sorted(hits, key=lambda hit: hit.name.casefold() != words.casefold())
