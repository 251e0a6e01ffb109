"""What a certificate says of whose soil it is, and from where."""

from datetime import date
from typing import NamedTuple

from labtests.models import Project, Sample


class Statement(NamedTuple):
    """One thing that a certificate says. Stored with it, so keys and values keep their form."""

    key: str
    label: str
    text: str
    value: str | None  # what is compared: free of wording. None where format 1 kept words alone


def day(when: date | None) -> str:
    return f"{when.day} {when:%b %Y}" if when else ""


def project_identity(project: Project) -> list[Statement]:
    facts = (
        _fact("project:title", "Project", f"{project.code}: {project.name}"),
        _fact("project:location", "Location", project.location),
        Statement("project:client", "Client", project.client or "Not stated", project.client),
        _fact("project:contact", "Contact", project.client_contact),
    )
    return [each for each in facts if each.text]


def sample_identity(sample: Sample) -> list[Statement]:
    hole, depths = sample.borehole, [str(each) for each in (sample.top, sample.base) if each]
    marked = sample.get_organic_display() if sample.organic else ""
    facts = (
        Statement("sample:borehole", hole.get_kind_display(), hole.name, f"{hole.kind} {hole}"),
        Statement("sample:depth", "Depth", " to ".join(depths), " ".join(depths)),
        _fact("sample:ref", "Reference", sample.ref),
        _fact("sample:type", "Type", sample.type),
        _fact("sample:client_id", "Client's ID", sample.client_id),
        _fact("sample:description", "Description", sample.description),
        Statement("sample:organic", "Marked as", marked, sample.organic),
        _fact("sample:largest_particle", "Largest particle", sample.largest_particle),
        _fact("sample:condition", "Condition", sample.condition),
        Statement("sample:sampled_on", "Sampled", day(sample.sampled_on), str(sample.sampled_on)),
        Statement(
            "sample:received_on", "Received", day(sample.received_on), str(sample.received_on)
        ),
    )
    return [each for each in facts if each.text]


def identity_of(sample: Sample) -> list[Statement]:
    sampling = _fact("project:sampling", "Sampling", sample.project.sampling)
    return [*project_identity(sample.project), sampling, *sample_identity(sample)]


def _fact(key: str, label: str, value: object) -> Statement:
    text = str(value or "")
    return Statement(key, label, text, text)
