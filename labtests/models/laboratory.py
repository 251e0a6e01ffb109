"""Stores the laboratory's settings, its logo, and the counters that number its records."""

from django.db import models
from django.utils.functional import cached_property

from labtests.mechanics.measurement.units import Amount

from .bench import Equipment
from .fields import AmountField


class Laboratory(models.Model):
    """Holds the settings of this installation's one laboratory."""

    class DecimalMark(models.TextChoices):
        POINT = ".", "Point: 1,250 is 1250"
        COMMA = ",", "Comma: 1,250 is 1.250"

    class DateOrder(models.TextChoices):
        UNSAID = "", "Not set: refuse 03/04/2026"
        DAY_FIRST = "dmy", "Day first: 03/04/2026 is 3 April"
        MONTH_FIRST = "mdy", "Month first: 03/04/2026 is 4 March"

    class Paper(models.TextChoices):
        A4 = "a4", "A4"
        LETTER = "us-letter", "Letter"

    name = models.CharField(max_length=200)
    address = models.TextField(blank=True, max_length=500)
    public_address = models.URLField(blank=True)
    time_zone = models.CharField(max_length=64, default="UTC")
    decimal_mark = models.CharField(max_length=1, choices=DecimalMark, default=DecimalMark.POINT)
    date_order = models.CharField(
        "order of typed dates", max_length=3, choices=DateOrder, blank=True, default=""
    )
    paper = models.CharField(max_length=10, choices=Paper, default=Paper.A4)
    statement = models.TextField("statement on certificates", blank=True, max_length=400)
    accreditation = models.CharField("accreditation in AGS4", max_length=100, blank=True)
    certificate_prefix = models.CharField("certificates' prefix", max_length=12, default="C")
    report_prefix = models.CharField("job reports' prefix", max_length=12, default="R")
    omits_readings = models.BooleanField("certificates omit the readings", default=False)
    may_approve_own_work = models.BooleanField("people may approve their own work", default=False)

    water_content_points = AmountField[Amount]("water contents may differ by", default="2 %")
    water_content_share = AmountField[Amount](
        "water contents may differ by this share of their mean", default="10 %"
    )
    density_spread = AmountField[Amount]("bulk densities may differ by", default="0.10 Mg/m³")
    gs_spread = AmountField[Amount]("particle densities may differ by", default="0.03")

    weighing_uncertainty = AmountField[Amount]("uncertainty of a weighing", default="0.01 g")
    length_uncertainty = AmountField[Amount]("uncertainty of a length", default="0.1 mm")
    volume_uncertainty = AmountField[Amount]("uncertainty of a known volume", default="0.5 %")
    assumed_gs_uncertainty = AmountField[Amount]("uncertainty of an assumed Gs", default="0.05")
    water_content_repeatability = AmountField[Amount | None](
        "repeatability of a water content", null=True, blank=True
    )
    density_repeatability = AmountField[Amount | None](
        "repeatability of a bulk density", null=True, blank=True
    )
    gs_repeatability = AmountField[Amount | None](
        "repeatability of a particle density", null=True, blank=True
    )
    uncertainties_confirmed = models.BooleanField("certificates print ±", default=False)

    # The standards that the laboratory cites in place of a method's own, by `Method.citation_key`.
    references = models.JSONField(default=dict, blank=True)
    cone_factors = models.TextField("one-point cone factors", blank=True)  # blank until confirmed
    backup_folder = models.CharField("folder for backups", max_length=500, blank=True)

    class Meta:
        constraints = [models.CheckConstraint(condition=models.Q(id=1), name="one_laboratory")]

    def __str__(self) -> str:
        return self.name

    @cached_property
    def equipment_kinds(self) -> dict[bool, str]:
        """Return the kinds of equipment that are in use, as text such as `balance oven`.

        The key False gives the laboratory's own equipment, and True gives the example's.
        """
        in_use = Equipment.objects.filter(is_active=True).order_by("kind")
        found = list(in_use.values_list("is_example", "kind").distinct())
        return {
            of_example: " ".join(kind for is_example, kind in found if is_example == of_example)
            for of_example in (False, True)
        }

    @classmethod
    def current(cls) -> "Laboratory":
        """Return the stored settings, or the defaults if nobody has saved any yet."""
        return cls.objects.filter(pk=1).first() or cls(pk=1)


class Counter(models.Model):
    """A Counter holds the last number given in a series.

    Unlike a database sequence, it leaves no gaps.
    """

    series = models.CharField(max_length=40, primary_key=True)
    last = models.PositiveIntegerField(default=0)

    def __str__(self) -> str:
        return f"{self.series}: {self.last}"


class Logo(models.Model):
    png = models.BinaryField()
    width = models.PositiveSmallIntegerField()
    height = models.PositiveSmallIntegerField()

    def __str__(self) -> str:
        return f"{self.width} × {self.height} pixels"
