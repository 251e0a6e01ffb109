"""Defines everything that is stored, with its constraints."""

from .bench import Container, ContainerKind, Equipment, EquipmentKind, Worksheet
from .certificates import Certificate, CertificateFile, CertificateStatus
from .history import Change
from .imports import ColumnMapping, Upload
from .job_reports import JobReport, JobReportFile
from .laboratory import Counter, Laboratory, Logo
from .oven import Drying, OvenTin
from .people import Role, User
from .projects import Borehole, BoreholeKind, Project, Stratum
from .readings import Determination, Reading
from .samples import Sample, Summary
from .testing import DECIDED, IN_HAND, Specimen, Stage, Status, Test
from .work import Backup, Recalculation, Work

__all__ = [
    "DECIDED",
    "IN_HAND",
    "Backup",
    "Borehole",
    "BoreholeKind",
    "Certificate",
    "CertificateFile",
    "CertificateStatus",
    "Change",
    "ColumnMapping",
    "Container",
    "ContainerKind",
    "Counter",
    "Determination",
    "Drying",
    "Equipment",
    "EquipmentKind",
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
    "Specimen",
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
