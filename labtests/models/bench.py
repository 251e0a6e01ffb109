"""Stores what is used at the bench: containers, balances, ovens and worksheets."""

from django.db import models
from django.urls import reverse
from django.utils import timezone

from labtests.mechanics.measurement.units import Amount

from .fields import AmountField
from .people import User


class ContainerKind(models.TextChoices):
    TIN = "tin"
    RING = "ring"
    PYCNOMETER = "pycnometer"
    MOULD = "mould"
    SAND_CONE = "sand_cone", "Sand cone"
    HYDROMETER = "hydrometer"


class Container(models.Model):
    """A Container is a numbered tin, ring or other vessel, or a hydrometer, in the register.

    Its figures are copied into each test that uses it, so reweighing it changes no old result.
    """

    # For each kind of container: its required figures, and its optional ones.
    FIGURES: dict[str, tuple[tuple[str, ...], tuple[str, ...]]] = {
        ContainerKind.TIN: (("tare",), ()),
        ContainerKind.RING: (("tare",), ("diameter", "length")),
        ContainerKind.PYCNOMETER: (("tare",), ("volume",)),
        ContainerKind.MOULD: (("tare",), ("diameter", "volume")),
        ContainerKind.SAND_CONE: (("cone_sand", "sand_density"), ()),
        ContainerKind.HYDROMETER: ((), ("depth_at_0", "depth_at_30", "meniscus")),
    }

    number = models.CharField(max_length=40, unique=True)
    kind = models.CharField(max_length=10, choices=ContainerKind, default=ContainerKind.TIN)
    tare = AmountField[Amount | None](null=True, blank=True)
    diameter = AmountField[Amount | None](null=True, blank=True)
    length = AmountField[Amount | None](null=True, blank=True)
    volume = AmountField[Amount | None](null=True, blank=True)
    cone_sand = AmountField[Amount | None]("sand in the cone", null=True, blank=True)
    sand_density = AmountField[Amount | None](null=True, blank=True)
    depth_at_0 = AmountField[Amount | None]("depth at 1.000", null=True, blank=True)
    depth_at_30 = AmountField[Amount | None]("depth at 1.030", null=True, blank=True)
    meniscus = AmountField[Amount | None]("meniscus correction", null=True, blank=True)
    is_active = models.BooleanField("in use", default=True)
    is_example = models.BooleanField(default=False, editable=False)

    def __str__(self) -> str:
        return self.number

    def get_absolute_url(self) -> str:
        return reverse("container", args=[self.pk])

    @property
    def other_figures(self) -> str:
        """Return the container's figures other than its tare, as text."""
        names = (name for some in self.FIGURES[self.kind] for name in some if name != "tare")
        return ", ".join(str(getattr(self, name)) for name in names if getattr(self, name))


class EquipmentKind(models.TextChoices):
    BALANCE = "balance"
    OVEN = "oven"


class Equipment(models.Model):
    """Holds one balance or oven, with the date that its calibration is due."""

    kind = models.CharField(max_length=10, choices=EquipmentKind)
    name = models.CharField(max_length=100, unique=True)
    serial_number = models.CharField(max_length=100, blank=True)
    calibration_reference = models.CharField("calibration certificate", max_length=100, blank=True)
    calibration_due = models.DateField()
    uncertainty = AmountField[Amount | None](null=True, blank=True)
    is_active = models.BooleanField("in use", default=True)
    is_example = models.BooleanField(default=False, editable=False)

    class Meta:
        ordering = ["kind", "name"]

    def __str__(self) -> str:
        return self.name

    @property
    def is_overdue(self) -> bool:
        return self.calibration_due < timezone.localdate()


class UsesEquipment(models.Model):
    """Gives a test or a worksheet its balance, its oven and the oven's temperature."""

    balance = models.ForeignKey(Equipment, models.PROTECT, null=True, blank=True, related_name="+")
    oven = models.ForeignKey(Equipment, models.PROTECT, null=True, blank=True, related_name="+")
    oven_temperature = AmountField[Amount | None](null=True, blank=True)

    class Meta:
        abstract = True

    @property
    def equipment(self) -> str:
        """Return the balance and the oven as text, such as `Balance 1; Oven 2 at 105 °C`."""
        at = f"at {self.oven_temperature}" if self.oven_temperature else ""
        oven = f"{self.oven or (at and 'dried')} {at}".strip()
        return "; ".join(str(part) for part in (self.balance, oven) if part)


class Worksheet(UsesEquipment):
    """A Worksheet groups tests of one method, from any projects, that are weighed together."""

    method = models.CharField(max_length=40)
    repeats = models.PositiveSmallIntegerField(default=1)  # rows to offer for each test
    created_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    created_at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return f"Worksheet {self.pk}"

    def get_absolute_url(self) -> str:
        return reverse("worksheet", args=[self.pk])
