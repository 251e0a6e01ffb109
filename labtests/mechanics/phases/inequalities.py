"""Finds whether any soil satisfies a set of linear inequalities, and if not, which ones clash."""

from collections.abc import Sequence
from fractions import Fraction

from labtests.mechanics.quantities import Form


def clash(at_least_zero: Sequence[Form], above_zero: Sequence[Form]) -> set[int] | None:
    """Return the indices of the forms in `at_least_zero` that clash, or None if all can hold.

    By Motzkin's theorem, no vector satisfies the forms exactly when they have a non-negative
    combination that is zero and that uses a form of `above_zero`. The simplex method looks for that
    combination, with Bland's rule so that it always ends. The table is kept in whole numbers: each
    entry is the true one multiplied by the last pivot.
    """
    columns = [(*form, 0) for form in at_least_zero] + [(*form, 1) for form in above_zero]
    rows = [[*row, 0] for row in zip(*columns, strict=True)]
    rows[-1][-1] = last_pivot = 1
    unfilled = len(columns)
    basic = [unfilled + i for i in range(len(rows))]

    while True:
        open_rows = [row for row, column in zip(rows, basic, strict=True) if column >= unfilled]
        if not any(row[-1] for row in open_rows):
            used = (column for column, row in zip(basic, rows, strict=True) if row[-1])
            return {column for column in used if column < len(at_least_zero)}
        entering = next((j for j in range(unfilled) if sum(r[j] for r in open_rows) > 0), None)
        if entering is None:
            return None
        _, _, leaving = min(
            (Fraction(row[-1], row[entering]), basic[i], i)
            for i, row in enumerate(rows)
            if row[entering] > 0
        )
        kept, pivot = rows[leaving], rows[leaving][entering]
        rows = [
            [(a * pivot - b * row[entering]) // last_pivot for a, b in zip(row, kept, strict=True)]
            for row in rows
        ]
        rows[leaving], basic[leaving], last_pivot = kept, entering, pivot
