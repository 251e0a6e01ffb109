"""What is stored, with its constraints."""

from .history import Change
from .laboratory import Counter, Laboratory
from .people import Role, User
from .projects import Borehole, Project
from .samples import Sample, Summary
from .tests import Determination, Reading, Status, Test

__all__ = [
    "Borehole",
    "Change",
    "Counter",
    "Determination",
    "Laboratory",
    "Project",
    "Reading",
    "Role",
    "Sample",
    "Status",
    "Summary",
    "Test",
    "User",
]
