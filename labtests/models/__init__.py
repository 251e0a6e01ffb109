"""What is stored, with its constraints."""

from .bench import Container, Equipment, Worksheet
from .history import Change
from .laboratory import Counter, Laboratory
from .people import Role, User
from .projects import Borehole, Project
from .samples import Sample, Summary
from .tests import Determination, Drying, Reading, Stage, Status, Test

__all__ = [
    "Borehole",
    "Change",
    "Container",
    "Counter",
    "Determination",
    "Drying",
    "Equipment",
    "Laboratory",
    "Project",
    "Reading",
    "Role",
    "Sample",
    "Stage",
    "Status",
    "Summary",
    "Test",
    "User",
    "Worksheet",
]
