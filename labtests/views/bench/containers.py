"""Serves the register of containers, and the pages that add, edit and calibrate them."""

from functools import partial
from typing import Any

from django.contrib import messages
from django.db import transaction
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.template.defaultfilters import pluralize
from django.urls import reverse

from labtests.forms.bench.containers import (
    CalibrationForm,
    ContainerForm,
    ContainerRow,
    HydrometerCalibrationForm,
)
from labtests.forms.grid import Grid
from labtests.models import Container, ContainerKind
from labtests.selectors import bench
from labtests.services.bench import containers as services
from labtests.views.base import Crumbs, Request, form_page, locking, page_of, posted

_CALIBRATED = (ContainerKind.PYCNOMETER, ContainerKind.MOULD, ContainerKind.HYDROMETER)


def _crumbs() -> Crumbs:
    return [("Containers", reverse("containers"))]


def containers(request: Request) -> HttpResponse:
    holding = bench.undried_by_tin()
    page = page_of(request, bench.containers())
    rows = [(container, holding.get(container.number)) for container in page]
    context = {
        "page": page,
        "rows": rows,
        "kinds": ContainerKind.choices,
        "has_examples": any(each.is_example for each, _ in rows),
    }
    return render(request, "bench/containers.html", context)


def new_containers(request: Request, kind: str) -> HttpResponse:
    """Add containers of one kind from a grid. If any row is refused, none is saved."""
    if kind not in ContainerKind.values:
        raise Http404
    noun = ContainerKind(kind).label.lower()
    grid = Grid(partial(ContainerRow, kind=kind), posted(request))
    if grid.is_valid():
        with transaction.atomic():
            for number, fields in grid.cleaned.items():
                with grid.showing_refusal(number):
                    services.register_container(actor=request.user, kind=kind, **fields)
            transaction.set_rollback(not grid.is_valid())
    if grid.is_valid():
        count = len(grid.cleaned)
        messages.success(request, f"Added {count} {noun}{pluralize(count)} to the register.")
        return redirect("containers")
    title = f"Add {noun}s"
    context = {"title": title, "crumbs": _crumbs(), "grid": grid, "back": _crumbs()[0][1]}
    return render(request, "grid.html", context | {"action": "Add to the register", "narrow": True})


@locking(lambda pk: Container.objects.filter(pk=pk))
def container(request: Request, pk: int) -> HttpResponse:
    container = get_object_or_404(Container, pk=pk)

    def save(data: dict[str, Any]) -> str:
        services.update_container(actor=request.user, container=container, **data)
        return reverse("containers")

    uses = bench.tin_uses().filter(number=container.number)
    return form_page(
        request,
        ContainerForm(posted(request), kind=container.kind, record=container),
        save,
        title=f"{container.get_kind_display()} {container}",
        lead="A change applies from now on. Tests that already used this container do not change.",
        crumbs=_crumbs(),
        template="bench/container.html",
        container=container,
        is_calibrated=container.kind in _CALIBRATED,
        uses=uses.order_by("-determination_id")[:10],
    )


def calibrate(request: Request, pk: int) -> HttpResponse:
    container = get_object_or_404(Container, pk=pk, kind__in=_CALIBRATED)
    is_hydrometer = container.kind == ContainerKind.HYDROMETER

    def save(data: dict[str, Any]) -> str:
        name = f"{container.get_kind_display()} {container}"
        if is_hydrometer:
            new = services.calibrate_hydrometer(actor=request.user, container=container, **data)
            message = (
                f"{name} has an effective depth of {new.depth_at_0} at a reading of 1.000, "
                f"and {new.depth_at_30} at 1.030."
            )
        else:
            new = services.calibrate_volume(actor=request.user, container=container, **data)
            message = f"{name} holds {new.volume}."
        messages.success(request, message)
        return container.get_absolute_url()

    form = (HydrometerCalibrationForm if is_hydrometer else CalibrationForm)(posted(request))
    crumbs = [*_crumbs(), (str(container), container.get_absolute_url())]
    lead = (
        f"Weigh {container} full of water. "
        f"SoilWeb calculates the volume from that mass and the tare, {container.tare}."
    )
    if is_hydrometer:
        lead = "Measure the hydrometer and its cylinder. SoilWeb calculates the effective depths."
    return form_page(request, form, save, title="Calibrate", lead=lead, crumbs=crumbs)
