"""Issuing a job report of 500 certificates."""

CERTIFICATES = 500
# Each sample has two tins and a cylinder, and a fifth of them limits and a grading too.
SOURCE = f"""
from tests.methods.test_grading_and_limits import sieve_2
from tests.validation.examples import LL_1, PL_1
names = [f"WS{{n}}" for n in range(20)]
holes = [create_borehole(actor=lab.engineer, project=lab.project, name=name) for name in names]
for n in range({CERTIFICATES}):
    sample = lab.cylinder(top=f"{{n // 20}}.50 m", borehole=holes[n % 20], description="Grey clay")
    lab.test(sample, "water_content", *[TIN | {{"wet": 122 + n % 3}}] * 2)
    if n % 5 == 0:
        sieve_2(lab, sample)
        lab.test(sample, "liquid_limit", *LL_1, procedure="casagrande")
        lab.test(sample, "plastic_limit", *PL_1)
    lab.certify(sample)
"""
ISSUE = """
import resource, time
from io import BytesIO
from pypdf import PdfReader
from labtests.models import Project, User
from tests.laboratory import Lab
lab = Lab.__new__(Lab)
lab.project, lab.engineer = Project.objects.get(), User.objects.get(username="engineer")
started = time.monotonic()
pdf = bytes(lab.issue_report().file.pdf)
seconds, memory = time.monotonic() - started, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
print(f"{seconds:.1f} s, against a budget of 60. {len(PdfReader(BytesIO(pdf)).pages)} pages, "
      f"{len(pdf) / 1e6:.1f} MB; peak memory {memory / 1000:.0f} MB.")
"""


def run(installation):
    installation.with_lab(SOURCE)
    print(f"{CERTIFICATES} certificates: {installation.script(ISSUE).strip()}")
