import pytest

from labtests.models import Sample, User
from labtests.services.example import load_example
from labtests.services.guards import Refusal
from labtests.services.laboratory import needs_setup
from labtests.services.projects import update_project


def test_the_example_loads_once_and_its_people_cannot_log_in(db):
    project = load_example()
    count = Sample.objects.count()
    assert load_example() == project
    assert Sample.objects.count() == count > 30
    assert all(sample.lab_number.startswith("EX-") for sample in Sample.objects.all())
    assert not any(user.has_usable_password() for user in User.objects.all())
    assert needs_setup()


def test_it_never_takes_over_a_real_project(lab):
    update_project(actor=lab.engineer, project=lab.project, code="demo")
    with pytest.raises(Refusal, match="your own projects"):
        load_example()
