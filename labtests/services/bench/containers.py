"""The register of tins, rings and pycnometers."""

from decimal import Decimal
from typing import Any

from django.db import transaction

from labtests.mechanics.measured import Measured
from labtests.mechanics.numbers import fixed
from labtests.mechanics.particle_density import pycnometer_volume, water_density_astm
from labtests.mechanics.units import UNITS, Amount
from labtests.models import Container, User
from labtests.services import history
from labtests.services.guards import Refusal, require_role


@transaction.atomic
def register_container(*, actor: User, **fields: Any) -> Container:
    require_role(actor)
    container = Container(**fields)
    history.save_new(actor, None, f"Container {container}", container, fields)
    return container


@transaction.atomic
def update_container(*, actor: User, container: Container, **fields: Any) -> Container:
    require_role(actor)
    container = Container.objects.select_for_update().get(pk=container.pk)
    history.save_changes(actor, None, f"Container {container}", container, fields)
    return container


@transaction.atomic
def calibrate_pycnometer(
    *, actor: User, container: Container, with_water: Amount, temperature: Amount
) -> Container:
    """Store the volume that its mass full of water gives."""
    require_role(actor)
    container = Container.objects.select_for_update().get(pk=container.pk)
    empty, full = Measured(container.tare.to("g")), Measured(with_water.to("g"))
    if full.value <= empty.value:
        raise Refusal(by_field={"with_water": f"It must be more than the tare, {container.tare}."})
    if not 15 <= temperature.number < 31:
        raise Refusal(by_field={"temperature": "Calibrate between 15 and 30.9 °C."})
    volume = pycnometer_volume(empty, full, water_density_astm(temperature.base))
    fields = {"volume": Amount(Decimal(fixed(volume.value, 4)), UNITS["cm³"])}
    reason = f"Calibrated: {with_water} with water at {temperature}"
    history.save_changes(actor, None, f"Container {container}", container, fields, reason)
    return container
