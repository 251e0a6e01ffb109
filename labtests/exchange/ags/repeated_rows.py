"""Finds which of a group's rows are one test, where a laboratory repeats a row for each stage."""

from collections.abc import Iterable, Sequence

from labtests.methods.framework.ags_groups import AgsGroup, AgsHeading

from .dictionary import SAMPLE_KEY
from .parsing import AgsRow


def rows_by_test(
    group: AgsGroup, rows: Sequence[AgsRow], orphans: Sequence[AgsRow]
) -> list[list[AgsRow]]:
    """Return the rows of each test. `orphans` are child rows that stand in for a missing row.

    An orphan joins the test at its own depth, since some laboratories number stages as specimens.
    """
    if not group.one_test_if_alike:
        return [[each] for each in (*rows, *orphans)]
    tests: dict[tuple[str, ...], list[AgsRow]] = {}
    for row in rows:
        alike = [row[each].strip() for each in group.one_test_if_alike]
        # Rows that say nothing under those headings cannot be told to be one test.
        apart = () if any(alike) else (row["SPEC_REF"], row["SPEC_DPTH"])
        tests.setdefault((*(row[each] for each in SAMPLE_KEY), *alike, *apart), []).append(row)
    found = list(tests.values())
    at_depth = {_place(each[0]): each for each in reversed(found)}
    for row in orphans:
        if _place(row) not in at_depth:
            found.append(at_depth.setdefault(_place(row), []))
        at_depth[_place(row)].append(row)
    return found


def _place(row: AgsRow) -> tuple[str, ...]:
    return tuple(row[each] for each in (*SAMPLE_KEY, "SPEC_DPTH"))


def without_blanks_and_copies(
    rows: Iterable[AgsRow], headings: Sequence[AgsHeading]
) -> list[AgsRow]:
    """Return the child rows, less those that hold only a key and those that repeat another."""
    names = [each.name for each in headings if not each.is_key]
    filled = (row for row in rows if any(row[name].strip() for name in names))
    return list({tuple(row.fields.items()): row for row in filled}.values())


def distinct(rows: Iterable[dict[str, str]]) -> list[dict[str, str]]:
    return list({tuple(each.items()): each for each in rows}.values())
