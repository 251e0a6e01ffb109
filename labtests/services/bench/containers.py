"""Keeps the register of containers, whose figures are filled in on a sheet from their numbers.

Sand cones and hydrometers are registered here too, because their figures are used in the same way.
"""

from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from django.db import transaction

from labtests.mechanics.formulas.particle_density import pycnometer_volume, water_density_astm
from labtests.mechanics.formulas.sedimentation import depth_at_mark
from labtests.mechanics.measurement.numbers import fixed
from labtests.mechanics.measurement.uncertainty import Measured
from labtests.mechanics.measurement.units import UNITS, Amount
from labtests.models import Container, ContainerKind, User
from labtests.services import history
from labtests.services.guards import Refusal, require_role

# Each kind and figure has a lowest value, a highest value and their unit. The ranges are wide, so
# that only a slip lies outside them.
_BELIEVABLE: dict[tuple[str, str], tuple[int, int, str]] = {
    (ContainerKind.TIN, "tare"): (0, 20_000, "g"),
    (ContainerKind.RING, "tare"): (5, 10_000, "g"),
    (ContainerKind.RING, "diameter"): (15, 320, "mm"),
    (ContainerKind.RING, "length"): (8, 650, "mm"),
    (ContainerKind.PYCNOMETER, "tare"): (5, 10_000, "g"),
    (ContainerKind.PYCNOMETER, "volume"): (5, 5_000, "cm³"),
    (ContainerKind.MOULD, "tare"): (50, 200_000, "g"),
    (ContainerKind.MOULD, "diameter"): (25, 650, "mm"),
    (ContainerKind.MOULD, "volume"): (50, 200_000, "cm³"),
    (ContainerKind.SAND_CONE, "cone_sand"): (100, 100_000, "g"),
    (ContainerKind.SAND_CONE, "sand_density"): (1, 2, "Mg/m³"),
    (ContainerKind.HYDROMETER, "depth_at_0"): (30, 400, "mm"),
    (ContainerKind.HYDROMETER, "depth_at_30"): (30, 400, "mm"),
}


def _why_unbelievable(kind: str, figure: str, amount: Amount) -> str:
    """Return a message if the amount is outside its believable range, or "" if it is inside.

    A wrong figure in the register would go into every test that uses the container.
    """
    if (kind, figure) not in _BELIEVABLE:
        return ""
    least, most, unit = _BELIEVABLE[kind, figure]
    if least <= amount.to(unit) <= most:
        return ""
    container = ContainerKind(kind).label.lower()
    return (
        f"{amount} is not believable for a {container}. "
        f"Check the unit: the figure should be between {least} and {most} {unit}."
    )


def _refuse_unbelievable(kind: str, fields: Mapping[str, Any]) -> None:
    amounts = {name: value for name, value in fields.items() if isinstance(value, Amount)}
    reasons = {name: _why_unbelievable(kind, name, amount) for name, amount in amounts.items()}
    if any(reasons.values()):
        raise Refusal(by_field={name: why for name, why in reasons.items() if why})


@transaction.atomic
def register_container(*, actor: User, **fields: Any) -> Container:
    require_role(actor)
    container = Container(**fields)
    _refuse_unbelievable(container.kind, fields)
    history.save_new(actor, None, f"Container {container}", container, fields)
    return container


@transaction.atomic
def update_container(*, actor: User, container: Container, **fields: Any) -> Container:
    """Save changes to a container. Only the figures that change are checked for slips."""
    require_role(actor)
    container = Container.objects.select_for_update().get(pk=container.pk)
    changed = {name: new for name, new in fields.items() if new != getattr(container, name)}
    _refuse_unbelievable(container.kind, changed)
    history.save_changes(actor, None, f"Container {container}", container, fields)
    return container


@transaction.atomic
def calibrate_volume(
    *, actor: User, container: Container, with_water: Amount, temperature: Amount
) -> Container:
    """Calculate a container's volume from its mass full of water, and store it."""
    require_role(actor)
    container = Container.objects.select_for_update().get(pk=container.pk)
    assert container.tare
    empty, full = Measured(container.tare.to("g")), Measured(with_water.to("g"))
    if full.value <= empty.value:
        why = f"The mass with water, {with_water}, must be more than the tare, {container.tare}."
        raise Refusal(by_field={"with_water": why})
    if not 15 <= temperature.number < 31:
        why = f"The water is at {temperature}. Calibrate with water between 15 and 30.9 °C."
        raise Refusal(by_field={"temperature": why})
    volume = pycnometer_volume(empty, full, water_density_astm(temperature.base))
    fields = {"volume": Amount(Decimal(fixed(volume.value, 4)), UNITS["cm³"])}
    if why := _why_unbelievable(container.kind, "volume", fields["volume"]):
        raise Refusal(by_field={"with_water": why})
    reason = f"Calibrated: {with_water} with water at {temperature}"
    history.save_changes(actor, None, f"Container {container}", container, fields, reason)
    return container


@transaction.atomic
def calibrate_hydrometer(
    *,
    actor: User,
    container: Container,
    bulb_volume: Amount,
    bulb_length: Amount,
    scale_length: Amount,
    neck_to_0: Amount,
    neck_to_30: Amount,
) -> Container:
    """Calculate a hydrometer's effective depths at the readings 1.000 and 1.030, and store them."""
    require_role(actor)
    container = Container.objects.select_for_update().get(pk=container.pk)
    if neck_to_30.base >= neck_to_0.base:
        why = (
            f"The distance to the 1.030 line, {neck_to_30}, must be less than the distance to the "
            f"1.000 line, {neck_to_0}. Check whether the two are swapped."
        )
        raise Refusal(by_field={"neck_to_30": why})
    bulb = bulb_length.to("mm"), bulb_volume.to("cm³"), scale_length.to("mm")
    depths = [depth_at_mark(mark.to("mm"), *bulb) for mark in (neck_to_0, neck_to_30)]
    if depths[1] <= 0:
        raise Refusal(
            "These measurements put the bulb's centre above the water. Check their units."
        )
    at_0, at_30 = (Amount(Decimal(fixed(each, 1)), UNITS["mm"]) for each in depths)
    reason = (
        f"Calibrated: bulb volume {bulb_volume}; bulb length {bulb_length}; neck to 1.000 line "
        f"{neck_to_0}; neck to 1.030 line {neck_to_30}; cylinder's scale {scale_length}"
    )
    fields = {"depth_at_0": at_0, "depth_at_30": at_30}
    history.save_changes(actor, None, f"Container {container}", container, fields, reason)
    return container
