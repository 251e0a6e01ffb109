from datetime import datetime, timedelta
from random import Random

from django.db import transaction
from django.utils import timezone

from labtests.mechanics.units import Amount
from labtests.models import Borehole, Project, Role, Sample, Test, User
from labtests.services.entries import Entry
from labtests.services.guards import Refusal
from labtests.services.projects import create_borehole, create_project
from labtests.services.readings import record_readings
from labtests.services.samples import register_sample
from labtests.services.tests import schedule_test

from .site import HOLES, PEAT, Hole, Soil
from .weighings import Bench, Cells

CODE = "DEMO"


@transaction.atomic
def load_example() -> Project:
    """Load it, unless it is there already."""
    if project := Project.objects.filter(code__iexact=CODE).first():
        if not project.is_example:
            raise Refusal(f"One of your own projects has the code {CODE}. Give it another first.")
        return project
    return _Loader().load()


def _example_user(role: Role) -> User:
    name = role.label.lower()
    # A space cannot be typed into a username, so this one is nobody's.
    user = User(username=f"example {name}", full_name=f"Example {name}", role=role)
    user.origin = User.Origin.EXAMPLE
    user.set_unusable_password()
    user.save()
    return user


class _Loader:
    def __init__(self) -> None:
        self.technician = _example_user(Role.TECHNICIAN)
        self.engineer = _example_user(Role.ENGINEER)
        self.bench = Bench(Random(17892))
        self.weighed_at = timezone.now() - timedelta(days=6)

    def load(self) -> Project:
        project = create_project(
            actor=self.engineer,
            code=CODE,
            name="Riverside footbridge (example)",
            location="A made-up river valley",
            client="Example client",
            assumed_gs=Amount.from_stored("2.70"),
            is_example=True,
        )
        for hole in HOLES:
            borehole = create_borehole(
                actor=self.engineer, project=project, name=hole.name, kind=hole.kind
            )
            for number, depth in enumerate(hole.sample_depths, 1):
                soil, w = _soil_at(hole, depth)
                self._weigh(self._register(borehole, number, depth, soil), soil, w)
        return project

    def _register(self, borehole: Borehole, number: int, depth: float, soil: Soil) -> Sample:
        received = timezone.localdate(self.weighed_at)
        return register_sample(
            actor=self.technician,
            borehole=borehole,
            top=Amount.from_stored(f"{depth:.2f} m"),
            base=Amount.from_stored(f"{depth + 0.3:.2f} m"),
            ref=f"{soil.sample_type}{number}",
            type=soil.sample_type,
            description=soil.description,
            organic=soil.organic,
            assumed_gs=Amount.from_stored("1.55") if soil is PEAT else None,
            sampled_on=received - timedelta(days=3),
            received_on=received,
        )

    def _weigh(self, sample: Sample, soil: Soil, w: float) -> None:
        w *= self.bench.random.gauss(1, 0.03)
        self._test(sample, "water_content", {}, [self.bench.tin(w), self.bench.tin(w)])
        if soil.procedure:
            options = {"procedure": soil.procedure, "water": "trimmings"}
            self._test(sample, "density", options, [self.bench.specimen(soil, w)])

    def _test(
        self, sample: Sample, method: str, options: dict[str, str], rows: list[Cells]
    ) -> Test:
        test = schedule_test(actor=self.technician, sample=sample, method=method, options=options)
        entries = [
            Entry(number, cell, text, position, taken_at=self._when(cell))
            for number, row in enumerate(rows, 1)
            for cell, texts in row.items()
            for position, text in enumerate(texts, 1)
        ]
        record_readings(actor=self.technician, test=test, entries=entries)
        return test

    def _when(self, cell: str) -> datetime:
        return self.weighed_at + timedelta(hours=20 if cell == "dry" else 0)


def _soil_at(hole: Hole, depth: float) -> tuple[Soil, float]:
    """The soil at that depth, and its water content there."""
    top = 0.0
    for soil, base in hole.layers:
        if depth < base:
            return soil, soil.w[0] + (soil.w[1] - soil.w[0]) * (depth - top) / (base - top)
        top = base
    raise ValueError(f"{hole.name} does not reach {depth} m.")
