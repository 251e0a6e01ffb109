"""Schedules tests, sets their procedure, and voids them."""

from collections.abc import Collection

from django.db import transaction

from labtests.mechanics.findings import listed
from labtests.mechanics.standards import STANDARDS
from labtests.methods import METHODS, bench_methods
from labtests.methods.framework.method import Options
from labtests.methods.framework.series import SERIES
from labtests.models import Project, Reading, Role, Sample, Status, Test, User
from labtests.services import history
from labtests.services.authorship import note_edit, noting_effects
from labtests.services.guards import (
    Refusal,
    lock_sample,
    refuse_if_certified,
    require_not_void,
    require_reason,
    require_role,
)
from labtests.services.numbering import give_own_numbers
from labtests.services.stored_summaries import refresh_summary


def lock_open_test(test: Test) -> Test:
    """Lock the test's sample and return the test as it is now. Refuse a test that is not open."""
    sample = lock_sample(test.sample_id)
    require_not_void(sample)
    current = sample.tests.filter(pk=test.pk).select_related("balance", "oven").first()
    if current is None:
        raise gone(sample)
    current.sample = sample
    require_open(current)
    return current


def gone(sample: Sample) -> Refusal:
    """Return the refusal for a test that is no longer on the sample where the page showed it."""
    return Refusal(
        f"This test is no longer on {sample}. It has been taken off the schedule or moved."
    )


def require_open(test: Test) -> None:
    """Refuse a test that is no longer at the bench, such as a submitted or a void one."""
    if test.status == Status.REPORTED:
        raise Refusal("This test is from another laboratory, so it cannot be changed.")
    if test.status != Status.TESTING:
        raise Refusal(f"This test is {test.status}, so it cannot be changed.")


def usual_options(method: str, project: Project) -> dict[str, str]:
    """Return the options that a new test of this method gets under the project's standards."""
    return METHODS[method].chosen(METHODS[method].usual_options(STANDARDS[project.standard]))


@transaction.atomic
def schedule_test(
    *, actor: User, sample: Sample, method: str, options: Options | None = None
) -> Test:
    require_role(actor)
    if method not in bench_methods():
        raise Refusal(f"There is no test method “{method}”.")
    sample = lock_sample(sample.pk)
    require_not_void(sample)
    chosen = _valid_options(method, {**usual_options(method, sample.project), **(options or {})})
    give_own_numbers(actor, [sample])
    test = Test.objects.create(sample=sample, method=method, options=chosen)
    history.change(actor, sample, METHODS[method].title, "Scheduled").save()
    refresh_summary(sample)
    return test


@transaction.atomic
def describe_test(
    *, actor: User, test: Test, options: Options, deviations: str | None = None
) -> None:
    """Set a test's procedure, and the note of any deviations from it."""
    require_role(actor)
    test = lock_open_test(test)
    method = METHODS[test.method]
    old, new = method.chosen(test.options), _valid_options(test.method, {**test.options, **options})
    if new != old:
        _refuse_to_hide_readings(test, old, new)
        test.options = new
        test.save(update_fields=["options"])
        note_edit(actor, test)
        before, after = method.procedure_in_full(old), method.procedure_in_full(new)
        history.change(actor, test.sample, method.title, "Procedure", old=before, new=after).save()
        refresh_summary(test.sample)
    fields = {} if deviations is None else {"deviations": deviations}
    if history.save_changes(actor, test.sample, method.title, test, fields):
        note_edit(actor, test)


@transaction.atomic
def void_test(*, actor: User, test: Test, reason: str) -> None:
    """Void a test that has readings or was imported. Delete one that was only scheduled."""
    require_role(actor)
    sample = lock_sample(test.sample_id)
    # An imported or withdrawn test cannot be edited, but an engineer may void a wrong one.
    locked = sample.tests.filter(pk=test.pk, status__in=[Status.REPORTED, Status.WITHDRAWN]).first()
    if locked:
        require_role(actor, Role.ENGINEER)
        test = locked
    else:
        test = lock_open_test(test)
    title, reason = METHODS[test.method].title, require_reason(reason)
    refuse_if_certified(test.dependent_certificates.all())
    if test.source or Reading.objects.filter(determination__test=test).exists():
        test.status, test.status_note = Status.VOID, reason
        with noting_effects(actor, Sample.objects.filter(pk=sample.pk)):
            test.save()
        history.change(actor, sample, title, "Voided", reason=reason).save()
    else:
        refuse_if_referred_to(test)
        test.delete()
        history.change(actor, sample, title, "Taken off the schedule", reason=reason).save()
    refresh_summary(sample)


def refuse_if_referred_to(
    test: Test, name: str = "This test", leaving: Collection[Test] = ()
) -> None:
    """Refuse if this test is the reference of another that is neither void nor `leaving` too."""
    dependents = test.dependents.exclude(status=Status.VOID).select_related("sample")
    if numbers := dict.fromkeys(str(each.sample) for each in dependents if each not in leaving):
        raise Refusal(
            f"{name} is the reference for tests on {listed(numbers)}. "
            "First choose another reference for those tests."
        )


def _valid_options(method: str, options: Options) -> dict[str, str]:
    """Return a value for each of the method's options. Refuse any value that is invalid."""
    chosen = METHODS[method].chosen(options)
    try:
        return {each.name: each.valid(chosen[each.name]) for each in METHODS[method].options}
    except ValueError as error:
        raise Refusal(str(error)) from None


def _refuse_to_hide_readings(test: Test, old: Options, new: Options) -> None:
    """Refuse a new procedure that has no cell for a reading that is saved already."""
    method = METHODS[test.method]
    filled = Reading.objects.filter(determination__test=test, is_current=True).exclude(
        amount=None, label=""
    )
    cells = {cell.name: cell for cell in method.cells(new)}

    def has_a_place(reading: Reading) -> bool:
        cell, kind = cells.get(reading.cell), reading.amount.unit.kind if reading.amount else None
        if cell is None or cell.kind is not kind or reading.position > cell.most_readings:
            return False
        return reading.determination.number <= (1 if cell.once else method.most_determinations(new))

    last = method.most_determinations(new)
    if filled.filter(cell=SERIES, determination__number__gt=last).exists():
        raise Refusal(
            f"The new procedure has no place for {method.title_of(last + 1).lower()}. "
            "Clear its series first, or void this test and add another."
        )
    hidden = {each.cell for each in filled.select_related("determination") if not has_a_place(each)}
    if labels := [f"“{cell.label}”" for cell in method.cells(old) if cell.name in hidden]:
        raise Refusal(
            f"The new procedure has no place for the readings saved under {listed(labels)}. "
            "Clear those readings first, or void this test and add another."
        )
