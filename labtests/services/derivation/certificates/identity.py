"""This module lists what a certificate says about whose soil it is, and where it came from.

A sample's page shows the same facts. Adding or removing one here marks every stored certificate
that it affects for reissue, because the facts are compared with those that were issued.
"""

from labtests.mechanics.measurement.dates import day
from labtests.models import Project, Sample

from .statement_keys import Key, KeyKind, Statement, literal

PLACE = Key(KeyKind.SAMPLE, "borehole")  # the statement of where the sample came from


def project_identity(project: Project) -> list[Statement]:
    facts = (
        literal(_of_project("title"), "Project", f"{project.code}: {project.name}"),
        literal(_of_project("location"), "Site", project.location),
        Statement(_of_project("client"), "Client", project.client or "Not stated", project.client),
        literal(_of_project("contact"), "Contact", project.client_contact),
    )
    return [each for each in facts if each.text]


def sample_identity(sample: Sample) -> list[Statement]:
    hole, depths = sample.borehole, [str(each) for each in (sample.top, sample.base) if each]
    organic = sample.get_organic_display() if sample.organic else ""
    sampled, received = sample.sampled_on, sample.received_on
    facts = (
        Statement(PLACE, hole.get_kind_display(), hole.name, f"{hole.kind} {hole}"),
        Statement(_of_sample("depth"), "Depth", " to ".join(depths), " ".join(depths)),
        literal(_of_sample("ref"), "Reference", sample.ref),
        literal(_of_sample("type"), "Type", sample.type),
        literal(_of_sample("client_id"), "Client's ID", sample.client_id),
        literal(_of_sample("description"), "Description", sample.description),
        Statement(_of_sample("organic"), "Identified as", organic, sample.organic),
        literal(_of_sample("largest_particle"), "Largest particle", sample.largest_particle),
        literal(_of_sample("condition"), "Condition", sample.condition),
        Statement(_of_sample("sampled_on"), "Sampled", day(sampled), str(sampled)),
        Statement(_of_sample("received_on"), "Received", day(received), str(received)),
    )
    return [each for each in facts if each.text]


def identity_of(sample: Sample) -> list[Statement]:
    """Return the facts of the sample and of its project together."""
    sampling = literal(_of_project("sampling"), "Sampling", sample.project.sampling)
    return [*project_identity(sample.project), sampling, *sample_identity(sample)]


def _of_project(name: str) -> Key:
    return Key(KeyKind.PROJECT, name)


def _of_sample(name: str) -> Key:
    return Key(KeyKind.SAMPLE, name)
