"""Removes the example project, and nothing of the laboratory's own."""

from django.db import transaction
from django.db.models import Model

from labtests import models
from labtests.models import Role, User
from labtests.services import history
from labtests.services.guards import require_role

_IDS_AT_ONCE = 500


@transaction.atomic
def remove_example(*, actor: User) -> None:
    """Delete the example's records. Nothing else deletes readings, certificates or history.

    It goes by lists of IDs, one table at a time. If PostgreSQL was analysed while the example was
    loading, it expects one row in each table, and would repeat a join of them all for every
    reading.
    """
    require_role(actor, Role.MANAGER)
    projects = _ids(models.Project, "is_example", [True])
    people = _ids(User, "origin", [User.Origin.EXAMPLE])
    equipment = _ids(models.Equipment, "is_example", [True])
    boreholes = _ids(models.Borehole, "project", projects)
    samples = _ids(models.Sample, "borehole", boreholes)
    tests = _ids(models.Test, "sample", samples)
    determinations = _ids(models.Determination, "test", tests)
    worksheets = _ids(models.Test, "pk", tests, column="worksheet")

    _delete(models.Change, "project", projects)
    _delete(models.Change, "by", people)
    _delete(models.JobReport, "project", projects)
    _delete(models.Certificate, "sample", samples)
    _delete(models.Reading, "determination", determinations)
    _delete(models.Test, "pk", tests)
    shared_with_real_tests = _ids(models.Test, "worksheet", worksheets, column="worksheet")
    _delete(models.Worksheet, "pk", [pk for pk in worksheets if pk not in shared_with_real_tests])
    for kind in models.EquipmentKind.values:
        models.Worksheet.objects.filter(**{f"{kind}__in": equipment}).update(**{kind: None})
    _delete(models.Sample, "pk", samples)
    _delete(models.Borehole, "pk", boreholes)
    _delete(models.Project, "pk", projects)
    _delete(models.Equipment, "pk", equipment)
    _delete(models.Container, "is_example", [True])
    _delete(User, "pk", people)
    _delete(models.Counter, "series", ["sample EX", "certificate EXAMPLE", "certificate EXAMPLE-R"])
    history.change(actor, None, "Example project", "Removed").save()


def _ids(model: type[Model], field: str, values: list[object], column: str = "pk") -> list[object]:
    """Return the distinct values of `column` in the rows whose `field` is among `values`."""
    found: list[tuple[object]] = []
    for some in _in_parts(values):
        found += model._default_manager.filter(**{f"{field}__in": some}).values_list(column)
    return list({value for (value,) in found if value is not None})


def _delete(model: type[Model], field: str, values: list[object]) -> None:
    for some in _in_parts(values):
        model._default_manager.filter(**{f"{field}__in": some}).delete()


def _in_parts(values: list[object]) -> list[list[object]]:
    return [values[start : start + _IDS_AT_ONCE] for start in range(0, len(values), _IDS_AT_ONCE)]
