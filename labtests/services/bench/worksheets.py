"""Creates worksheets, and changes their tests and their equipment."""

from collections.abc import Mapping, Sequence
from typing import Any

from django.db import transaction

from labtests.methods.framework.method import Options
from labtests.models import Sample, Stage, Status, Test, User, Worksheet
from labtests.services.guards import Refusal, lock_all, require_role

from .equipment import use_equipment
from .scheduling import describe_test, lock_open_test

MOST_TESTS = 200
_EQUIPMENT = ("balance", "oven", "oven_temperature")


@transaction.atomic
def create_worksheet(
    *,
    actor: User,
    tests: Sequence[Test],
    repeats: int = 1,
    options: Options | None = None,
    **equipment: Any,
) -> Worksheet:
    """Create a worksheet for tests of one method. Those with no readings yet get `options`."""
    require_role(actor)
    if len({test.method for test in tests}) != 1 or len(tests) > MOST_TESTS:
        raise Refusal(f"Choose from 1 to {MOST_TESTS} tests, all of one method.")
    worksheet = Worksheet.objects.create(
        method=tests[0].method, repeats=repeats, created_by=actor, **equipment
    )
    _put_on(actor, worksheet, tests, options)
    return worksheet


@transaction.atomic
def change_tests(
    *, actor: User, worksheet: Worksheet, add: Sequence[Test] = (), remove: Sequence[Test] = ()
) -> None:
    """Add tests to a worksheet, and take others off it.

    A test that is taken off keeps its readings. If the worksheet's tests all share one procedure,
    an added test with no readings gets that procedure too.
    """
    require_role(actor)
    lock_all(Sample.objects.filter(tests__in=[*add, *remove]))
    if any(test.method != worksheet.method for test in add):
        raise Refusal("All the tests on a worksheet must be of the same method.")
    options = [test.options for test in worksheet.tests.exclude(status=Status.VOID)]
    for test in map(lock_open_test, remove):
        if test.worksheet_id == worksheet.pk:
            test.worksheet = None
            test.save(update_fields=["worksheet"])
    is_shared = options and all(each == options[0] for each in options)
    _put_on(actor, worksheet, add, options[0] if is_shared else None)
    if worksheet.tests.count() > MOST_TESTS:
        raise Refusal(f"A worksheet can hold up to {MOST_TESTS} tests. Add fewer tests.")


def _put_on(
    actor: User, worksheet: Worksheet, tests: Sequence[Test], options: Options | None
) -> None:
    """Put the tests on the worksheet, and give them its equipment and any `options`."""
    for chosen in sorted(tests, key=lambda test: test.sample_id):
        test = lock_open_test(chosen)
        if test.worksheet_id:
            raise Refusal(f"{test.sample} has just been put on worksheet {test.worksheet_id}.")
        test.worksheet = worksheet
        test.save(update_fields=["worksheet"])
        if options and test.stage == Stage.SCHEDULED:
            describe_test(actor=actor, test=test, options=options)
        equip_from(actor, worksheet, test)


def equip_from(actor: User, worksheet: Worksheet, test: Test) -> None:
    """Give a test the balance, the oven and the oven temperature that its worksheet names."""
    _equip(actor, test, {name: getattr(worksheet, name) for name in _EQUIPMENT})


@transaction.atomic
def change_equipment(*, actor: User, worksheet: Worksheet, **equipment: Any) -> None:
    """Change the equipment of a worksheet, and of its tests that are still open.

    Only the fields that change are passed on, so that a test keeps any other equipment that was set
    on its own page.
    """
    require_role(actor)
    changed = {
        name: value for name, value in equipment.items() if getattr(worksheet, name) != value
    }
    for name, value in changed.items():
        setattr(worksheet, name, value)
    worksheet.save()
    open_tests = worksheet.tests.filter(status=Status.TESTING, sample__void_reason="")
    for test in open_tests.order_by("sample_id"):
        _equip(actor, test, changed)


def _equip(actor: User, test: Test, equipment: Mapping[str, Any]) -> None:
    """Give a test this equipment. Where a field is empty, the test keeps what it has."""
    test = lock_open_test(test)
    chosen = {name: equipment.get(name) or getattr(test, name) for name in _EQUIPMENT}
    use_equipment(actor=actor, test=test, **chosen)
