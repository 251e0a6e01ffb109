from django.db import transaction
from django.db.models import Q

from labtests import models
from labtests.models import Role, User
from labtests.services import history
from labtests.services.guards import require_role


@transaction.atomic
def remove_example(*, actor: User) -> None:
    """The only deletion of readings, certificates or history that there is."""
    require_role(actor, Role.MANAGER)
    projects = models.Project.objects.filter(is_example=True)
    people = User.objects.filter(origin=User.Origin.EXAMPLE)
    samples = models.Sample.objects.filter(borehole__project__in=projects)
    equipment = models.Equipment.objects.filter(is_example=True)

    models.Change.objects.filter(Q(project__in=projects) | Q(by__in=people)).delete()
    models.Certificate.objects.filter(sample__in=samples).delete()
    models.Reading.objects.filter(determination__test__sample__in=samples).delete()
    tests = models.Test.objects.filter(sample__in=samples)
    worksheets = list(tests.values_list("worksheet", flat=True))
    tests.delete()
    models.Worksheet.objects.filter(pk__in=worksheets, tests=None).delete()
    for kind in models.Equipment.Kind.values:
        models.Worksheet.objects.filter(**{f"{kind}__in": equipment}).update(**{kind: None})
    samples.delete()
    models.Borehole.objects.filter(project__in=projects).delete()
    for rest in (projects, equipment, models.Container.objects.filter(is_example=True), people):
        rest.delete()
    models.Counter.objects.filter(series__in=["sample EX", "certificate EXAMPLE"]).delete()
    history.change(actor, None, "Example project", "Removed").save()
