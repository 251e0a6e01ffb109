"""Whether some soil satisfies a set of linear inequalities, and if not, which of them clash."""

from collections.abc import Sequence
from fractions import Fraction

from labtests.mechanics.quantities import Form


def clash(at_least_zero: Sequence[Form], above_zero: Sequence[Form]) -> set[int] | None:
    """Indices into `at_least_zero` of forms that no vector satisfies together, or None.

    By Motzkin's theorem there is no such vector exactly when the forms have a non-negative
    combination that is zero and uses a strict one. The simplex method looks for it, in exact
    fractions and with Bland's rule, so it always ends.
    """
    columns = [(*form, 0) for form in at_least_zero] + [(*form, 1) for form in above_zero]
    rows = [[*map(Fraction, row), Fraction(0)] for row in zip(*columns, strict=True)]
    rows[-1][-1] = Fraction(1)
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
            (row[-1] / row[entering], basic[i], i)
            for i, row in enumerate(rows)
            if row[entering] > 0
        )
        pivot = [cell / rows[leaving][entering] for cell in rows[leaving]]
        rows = [
            [cell - row[entering] * p for cell, p in zip(row, pivot, strict=True)] for row in rows
        ]
        rows[leaving], basic[leaving] = pivot, entering
