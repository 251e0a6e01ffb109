"""Loads the example project, with samples at every stage from receipt to certificate."""

from collections.abc import Iterator
from datetime import datetime, timedelta
from decimal import Decimal
from fractions import Fraction
from typing import Any

from django.db import transaction
from django.utils import timezone

from labtests.mechanics.measurement.numbers import fixed
from labtests.mechanics.measurement.units import Amount
from labtests.methods import METHODS
from labtests.methods.framework.series import Scaling, Series
from labtests.models import Borehole, BoreholeKind, Container, Project, Role, Sample, Test, User
from labtests.selectors.samples import samples
from labtests.services.bench.clock import set_clock
from labtests.services.bench.containers import register_container
from labtests.services.bench.entries import Entry
from labtests.services.bench.equipment import add_equipment, use_equipment
from labtests.services.bench.readings import record_readings
from labtests.services.bench.reference_tests import set_reference
from labtests.services.bench.scheduling import schedule_test
from labtests.services.bench.series import record_series
from labtests.services.bench.worksheets import create_worksheet
from labtests.services.derivation.certificates.review import reviews_of
from labtests.services.guards import Refusal
from labtests.services.query_plans import replan_after_bulk_write
from labtests.services.review.approval import approve
from labtests.services.review.certificates import Renderer
from labtests.services.review.submission import reopen_test, submit_ready
from labtests.services.site.boreholes import create_borehole
from labtests.services.site.projects import create_project, set_specification
from labtests.services.site.samples import register_sample
from labtests.services.site.strata import set_strata

from . import earthworks
from .site import HOLES, PEAT, Hole, Soil
from .strength import strength_tests
from .weighings import PYCNOMETERS, RING, Bench, Cells

CODE = "DEMO"

Taken = tuple[Sample, Soil, float]  # a sample, its soil and its true water content


@transaction.atomic
def load_example(render: Renderer) -> Project:
    """Return the example project, loading it first unless it is there already."""
    if project := Project.objects.filter(code__iexact=CODE).first():
        if not project.is_example:
            raise Refusal(
                f"The example needs the project code {CODE}, which one of your own projects has. "
                "Change that project's code, then load the example."
            )
        return project
    project = _Loader().load(render)
    replan_after_bulk_write()
    return project


def _example_user(role: Role) -> User:
    name = role.label.lower()
    # A person's username cannot have a space, so this one cannot clash with any.
    user = User(username=f"example {name}", full_name=f"Example {name}", role=role)
    user.job_title = {Role.ENGINEER: "Geotechnical engineer"}.get(role, "")
    user.origin = User.Origin.EXAMPLE
    user.set_unusable_password()
    user.save()
    return user


class _Loader:
    """Enters the example's records as its made-up staff would.

    BH1 ends up certified, BH2 in review and BH3 in the oven, and TP1 has just been received.
    """

    def __init__(self) -> None:
        self.technician, self.engineer, self.manager = (_example_user(role) for role in Role)
        self.bench = Bench()
        self.weighed_at = timezone.now() - timedelta(days=6)

    def load(self, render: Renderer) -> Project:
        self._stock_the_bench()
        project = create_project(
            actor=self.engineer,
            code=CODE,
            name="Riverside footbridge (example)",
            location="A made-up river valley",
            client="Example client",
            client_contact="1 Example Street, Exampletown",
            assumed_gs=Amount.from_stored("2.70"),
            is_example=True,
        )
        first, second, drying, new = (self._sink(project, hole) for hole in HOLES)
        for index, (sample, soil, w) in enumerate([*first, *second]):
            self._finish(sample, soil, w, measures_gs=index % 3 == 2 or soil is PEAT)
            if index % 2 == 0:
                self._classify(sample, soil)
        for sample, soil, w in [*first[1:5], *second[3:]]:
            self._test_strength(sample, soil, w)
        self._review(
            [sample for sample, _, _ in first], [sample for sample, _, _ in second], render
        )
        self._load_the_oven(drying)
        for sample, soil, _ in new:
            for method in ("water_content", *(["density"] if soil.procedure else [])):
                schedule_test(actor=self.technician, sample=sample, method=method)
        self._build_the_embankment(project, render)
        return project

    def _build_the_embankment(self, project: Project, render: Renderer) -> None:
        """Test and certify the borrow pit's samples, and then each layer of the compacted fill."""
        self.weighed_at = timezone.now() - timedelta(days=4)
        limits = {name: Amount.from_stored(text) for name, text in earthworks.SPECIFICATION.items()}
        set_specification(actor=self.engineer, project=project, reason="", **limits)
        pit = [sample for sample, _, _ in self._sink(project, earthworks.PIT)]
        for sample, tests in zip(pit, earthworks.pit_tests(self.bench), strict=True):
            for each in tests:
                self._test(sample, each.method, each.rows, **each.options)
            submit_ready(actor=self.technician, tests=sample.tests.all())
            self._approve(sample, render)
        reference = pit[1].tests.get(method="compaction")
        fill = create_borehole(
            actor=self.engineer, project=project, name="Embankment", kind=BoreholeKind.TRIAL_PIT
        )
        for layer, each in enumerate(earthworks.field_tests(self.bench), 1):
            sample = register_sample(
                actor=self.technician,
                borehole=fill,
                top=_metres(1.5 - 0.3 * layer),
                ref=f"Layer {layer}",
                description="Compacted till",
                received_on=timezone.localdate(self.weighed_at),
            )
            test = self._test(sample, each.method, each.rows, **each.options)
            set_reference(actor=self.technician, test=test, reference_id=reference.pk)
            submit_ready(actor=self.technician, tests=[test])
            self._approve(sample, render)

    def _stock_the_bench(self) -> None:
        """Register the example's containers, its balance and its oven."""
        containers = [{"number": tin, "tare": f"{g:.2f} g"} for tin, g in self.bench.tares.items()]
        containers.append(RING | {"kind": "ring"})
        containers += earthworks.CONTAINERS
        for number, grams in PYCNOMETERS.items():
            containers.append({"number": number, "tare": f"{grams} g", "kind": "pycnometer"})
        for fields in containers:
            if Container.objects.filter(number=fields["number"]).exists():
                raise Refusal(
                    f"The example needs the container number {fields['number']}, "
                    "which one of your own containers has."
                )
            register_container(actor=self.technician, is_example=True, **fields)
        due = timezone.localdate() + timedelta(days=200)
        self.balance, self.oven = (
            add_equipment(
                actor=self.manager,
                kind=kind,
                name=f"Example {kind}",
                calibration_due=due,
                is_example=True,
            )
            for kind in ("balance", "oven")
        )

    def _sink(self, project: Project, hole: Hole) -> list[Taken]:
        """Create a borehole or pit with its strata, and return the samples taken from it."""
        names = ("easting", "northing", "ground_level", "water_depth")
        place = dict(zip(names, map(_metres, hole.place), strict=True))
        borehole = create_borehole(
            actor=self.engineer, project=project, name=hole.name, kind=hole.kind, **place
        )
        set_strata(actor=self.engineer, borehole=borehole, rows=dict(enumerate(_strata(hole))))
        taken = []
        for number, depth in enumerate(hole.sample_depths, 1):
            soil, w = _soil_at(hole, depth)
            sample = self._register(borehole, number, depth, soil)
            taken.append((sample, soil, w * self.bench.random.gauss(1, 0.03)))
        return taken

    def _register(self, borehole: Borehole, number: int, depth: float, soil: Soil) -> Sample:
        received = timezone.localdate(self.weighed_at)
        return register_sample(
            actor=self.technician,
            borehole=borehole,
            top=_metres(depth),
            base=_metres(depth + 0.3),
            ref=f"{soil.sample_type}{number}",
            type=soil.sample_type,
            description=soil.description,
            organic=soil.organic,
            assumed_gs=Amount.from_stored("1.55") if soil is PEAT else None,
            sampled_on=received - timedelta(days=3),
            received_on=received,
        )

    def _finish(self, sample: Sample, soil: Soil, w: float, *, measures_gs: bool) -> None:
        """Enter the sample's water content, and its density and Gs where they are measured."""
        self._test(sample, "water_content", [self.bench.tin(w), self.bench.tin(w)])
        if soil.procedure:
            specimen = self.bench.specimen(soil, w)
            self._test(sample, "density", [specimen], procedure=soil.procedure, water="trimmings")
        if measures_gs:
            self._test(sample, "particle_density", self.bench.pycnometers(soil))

    def _classify(self, sample: Sample, soil: Soil) -> None:
        """Enter the grading and limit tests that suit the sample's soil."""
        bench = self.bench
        if soil.grading:
            curve = bench.grading_of(soil)
            self._test(sample, "sieving", [bench.sieving(curve)])
            if soil.grading[0][0] < 0.002:
                self._test(sample, "hydrometer", bench.hydrometer(curve, soil.gs))
        if soil.limits:
            liquid, plastic = (limit * bench.random.gauss(1, 0.06) for limit in soil.limits)
            trials, way = bench.cone_trials(liquid), "natural"
            if soil.grading and (passing := curve.passing(Fraction("0.425"))):
                trials[0]["passing_425"], way = [fixed(100 * passing, 0)], "washed"
            self._test(sample, "liquid_limit", trials, preparation=way)
            threads = [bench.tin(plastic, wet_soil=9) for _ in range(2)]
            self._test(sample, "plastic_limit", threads, preparation=way)
        elif soil.grading:
            self._test(sample, "plastic_limit", [{"attempts": ["2"]}], procedure="none")

    def _test_strength(self, sample: Sample, soil: Soil, w: float) -> None:
        """Enter the tests with a series that suit the sample's soil."""
        for each in strength_tests(self.bench, soil, w, sample.top_m or 0):
            test = self._test(sample, each.method, each.rows, **each.options)
            method = METHODS[each.method]
            columns = method.series(method.chosen(test.options))[:2]
            scalings = tuple(
                Scaling(c.name, c.units[0], source=n) for n, c in enumerate(columns, 1)
            )
            for number, rows in enumerate(each.series, 1):
                series = Series(scalings, "\n".join(f"{x:g}\t{y:.4f}" for x, y in rows))
                record_series(actor=self.technician, test=test, number=number, series=series)

    def _review(self, certified: list[Sample], waiting: list[Sample], render: Renderer) -> None:
        """Submit every sample, and approve those `certified` and the last three of those `waiting`.

        One odd tin is left for the reviewer to answer, and one certificate is amended.
        """
        self._correct(waiting[2], "Misread the balance", by=Decimal("-2.50"))
        for sample in certified + waiting:
            submit_ready(actor=self.technician, tests=sample.tests.all())
        for sample in [*certified, *waiting[-3:]]:
            self._approve(sample, render)
        test = certified[1].tests.get(method="water_content")
        reopen_test(actor=self.engineer, test=test, reason="A dry mass was copied wrongly")
        self._correct(certified[1], "Typing slip", by=Decimal("0.27"))
        submit_ready(actor=self.technician, tests=[test])
        self._approve(certified[1], render)

    def _correct(self, sample: Sample, reason: str, by: Decimal) -> None:
        """Change the dry weighing of the sample's first tin by that many grams."""
        test = sample.tests.get(method="water_content")
        dry = test.determinations.get(number=1).readings.get(cell="dry", is_current=True)
        entry = Entry(1, "dry", str(Decimal(dry.under("g")) + by), reason=reason)
        record_readings(actor=self.technician, test=test, entries=[entry])

    def _approve(self, sample: Sample, render: Renderer) -> None:
        (review,) = reviews_of([samples().get(pk=sample.pk)], self.engineer)
        answers = {warning.key: "Accepted for this example." for warning in review.warnings}
        approve(
            actor=self.engineer,
            sample=sample,
            fingerprint=review.fingerprint,
            answers=answers,
            render=render,
        )

    def _load_the_oven(self, taken: list[Taken]) -> None:
        """Start a worksheet whose tins were weighed wet 18 hours ago, and are still drying."""
        self.weighed_at = timezone.now() - timedelta(hours=18)
        tests = [
            self._test(sample, "water_content", [self.bench.tin(w) | {"dry": []} for _ in range(2)])
            for sample, _, w in taken
        ]
        create_worksheet(
            actor=self.technician, tests=tests, repeats=2, **self._equipment(tests[0].sample)
        )

    def _equipment(self, sample: Sample, *, dries: bool = True) -> dict[str, Any]:
        temperature = Amount.from_stored("50 °C" if sample.organic else "105 °C")
        oven = {"oven": self.oven, "oven_temperature": temperature}
        return {"balance": self.balance} | (oven if dries else dict.fromkeys(oven))

    def _test(self, sample: Sample, method: str, rows: list[Cells], **options: str) -> Test:
        """Schedule a test, choose its equipment and enter a determination for each row."""
        test = schedule_test(actor=self.technician, sample=sample, method=method, options=options)
        dries = not {"dry", "residue"}.isdisjoint(rows[0])
        use_equipment(actor=self.technician, test=test, **self._equipment(sample, dries=dries))
        entries = [
            Entry(number, cell, text, position, taken_at=self._when(cell))
            for number, row in enumerate(rows, 1)
            for cell, texts in row.items()
            for position, text in enumerate(texts, 1)
        ]
        record_readings(actor=self.technician, test=test, entries=entries)
        if METHODS[method].timing:
            set_clock(actor=self.technician, test=test, started_at=None, is_ended=True)
        return test

    def _when(self, cell: str) -> datetime:
        """Return the time of a cell's reading. A dry weighing comes a day after the others."""
        return self.weighed_at + timedelta(hours=24 if cell == "dry" else 0)


def _metres(length: float) -> Amount:
    return Amount.from_stored(f"{length:.2f} m")


def _strata(hole: Hole) -> Iterator[dict[str, Any]]:
    top = 0.0
    for soil, base in hole.layers:
        assumed = None if soil.procedure else Amount.from_stored("19.5 kN/m³")
        logged = {"top": _metres(top), "base": _metres(base), "assumed_unit_weight": assumed}
        yield logged | {"unit": soil.unit, "description": soil.description}
        top = base


def _soil_at(hole: Hole, depth: float) -> tuple[Soil, float]:
    """Return the soil at that depth, and its water content there."""
    top = 0.0
    for soil, base in hole.layers:
        if depth < base:
            return soil, soil.w[0] + (soil.w[1] - soil.w[0]) * (depth - top) / (base - top)
        top = base
    raise ValueError(f"{hole.name} does not reach {depth} m.")
