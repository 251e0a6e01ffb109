"""What is stored, with its constraints."""

from .bench import Container, Equipment, Worksheet
from .certificates import Certificate, CertificateFile
from .history import Change
from .imports import ColumnMapping, Upload
from .job_reports import JobReport, JobReportFile
from .laboratory import Counter, Laboratory, Logo
from .oven import Drying, OvenTin
from .people import Role, User
from .projects import Borehole, Project, Stratum
from .readings import Determination, Reading
from .samples import Sample, Summary
from .testing import IN_HAND, Stage, Status, Test
from .work import Backup, Recalculation, Work

__all__ = [
    "IN_HAND",
    "Backup",
    "Borehole",
    "Certificate",
    "CertificateFile",
    "Change",
    "ColumnMapping",
    "Container",
    "Counter",
    "Determination",
    "Drying",
    "Equipment",
    "JobReport",
    "JobReportFile",
    "Laboratory",
    "Logo",
    "OvenTin",
    "Project",
    "Reading",
    "Recalculation",
    "Role",
    "Sample",
    "Stage",
    "Status",
    "Stratum",
    "Summary",
    "Test",
    "Upload",
    "User",
    "Work",
    "Worksheet",
]
