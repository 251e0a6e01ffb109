"""This module reads samples and their stored summaries as plain rows, thousands at a time."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import lru_cache
from typing import Any

import orjson
from django.db.models import QuerySet, TextField
from django.db.models.functions import Cast

from labtests.mechanics.measurement.units import Amount
from labtests.mechanics.quantities import NATURAL_W
from labtests.models import Sample, Status, Stratum

from .recalculations import awaiting_recalculation
from .samples import natural_order

MARKS = ("assumed", "reported", "derived", "unapproved", "amending", "reissue")
DOUBTFUL = "doubtful"  # as a status to filter by: with an unanswered warning or an error
ANSWERED = "answered"  # as a row's `worst`: it has warnings, and each has an answer
CURVE = "curve"  # stands for the grading curve and the texture in a summary's lists of names
RECALCULATING = "recalculating"

Afresh = Callable[
    [Collection[int]], Mapping[int, Any]
]  # derives the summaries of some samples, by ID


@dataclass(slots=True)
class ResultRow:
    """Holds one sample's or specimen's results. Each of `MARKS` names the results that carry it."""

    pk: int
    lab_number: str
    borehole_id: int
    borehole: str
    top: Amount | None
    depth: float | None  # m
    ref: str
    type: str
    is_void: bool
    unit: str  # of the stratum that it lies in
    values: dict[str, float]
    words: dict[str, str]
    assumed: frozenset[str]
    unapproved: frozenset[str]
    reported: frozenset[str]
    derived: frozenset[str]  # those of `reported` that are worked out here, from their figures
    amending: frozenset[str]
    reissue: frozenset[str]
    curve: list[tuple[float, float]]
    texture: tuple[float, float] | None
    worst: str | None  # the level of its gravest finding
    tests: list[str]  # how far each has got
    specimen: str = ""  # its name, if the row is not of the sample as a whole
    has_water_test: bool = False  # whether its sample has one, even without a result
    laboratories: Sequence[str] = ()  # the other laboratories whose results it has
    against: int | None = None  # the test that its field density is measured against

    @property
    def title(self) -> str:
        parts = (self.borehole, str(self.top or ""), self.ref, self.specimen)
        return " · ".join(filter(None, parts))

    @property
    def has_results(self) -> bool:
        return bool(self.values or self.words)

    @property
    def not_final(self) -> frozenset[str]:
        return self.unapproved | self.amending | self.reissue

    def has(self, status: str) -> bool:
        return self.worst in ("error", "warning") if status == DOUBTFUL else status in self.tests

    def with_both_water_contents(self) -> "ResultRow":
        """Return the row as the results CSV has always had it, because programs read that file.

        There, a lone water content fills both columns. It is not taken for the natural one if the
        sample has a water content test.
        """
        if (NATURAL_W in self.values) == ("w" in self.values):
            return self
        given, copied = (NATURAL_W, "w") if NATURAL_W in self.values else ("w", NATURAL_W)
        if copied == NATURAL_W and self.has_water_test:
            return self
        row = replace(self, values=self.values | {copied: self.values[given]})
        for mark in (each for each in MARKS if given in getattr(self, each)):
            setattr(row, mark, getattr(self, mark) | {copied})
        return row

    def keep_only(self, names: Collection[str]) -> None:
        """Drop every result but the named ones."""
        self.values = {name: value for name, value in self.values.items() if name in names}
        self.words = {name: word for name, word in self.words.items() if name in names}
        for mark in MARKS:
            setattr(self, mark, getattr(self, mark).intersection(names))
        if not self.reported:
            self.laboratories = ()
        if CURVE not in names:
            self.curve, self.texture = [], None


@dataclass(frozen=True)
class Filters:
    boreholes: Sequence[int] = ()
    unit: str = ""
    shallowest: Amount | None = None
    deepest: Amount | None = None
    status: str = ""
    delivery: date | None = None  # the day that they were received


@lru_cache(maxsize=1000)
def _names(text: str) -> frozenset[str]:
    return frozenset(text.split())


def _unit_at(depth: float | None, layers: list[tuple[float, float, str]]) -> str:
    for top, base, unit in layers:
        if depth is not None and top <= depth < base:
            return unit
    return ""


def result_rows(
    samples: QuerySet[Sample],
    strata: Iterable[Stratum] = (),
    afresh: Afresh | None = None,
    instead: Mapping[int, Any] | None = None,
) -> list[ResultRow]:
    """Return a row for each specimen of each sample, by borehole and then by depth.

    A summary that awaits recalculation is never used. It is derived `afresh`, or else withheld.
    `instead` has summaries to use in place of the stored ones, by sample ID.
    """
    stale = awaiting_recalculation(samples)
    fresh = {**(afresh(stale) if afresh and stale else {}), **(instead or {})}
    layers = defaultdict(list)
    for each in strata:
        layers[each.borehole_id].append((float(each.top.base), float(each.base.base), each.unit))

    def row(pk: int, hole: int, depth: float | None, void: str, data: Any, *rest: Any) -> ResultRow:
        number, name, top, ref, kind = rest
        if own_depth := data.pop("specimen_depth", ""):
            top = Amount.from_stored(own_depth)
            depth = float(top.base)
        for mark in MARKS:
            data[mark] = _names(data[mark])
        unit = _unit_at(depth, layers[hole])
        made = ResultRow(pk, number, hole, name, top, depth, ref, kind, bool(void), unit, **data)
        if void:
            made.keep_only(())
            made.tests = []
        elif pk in stale and pk not in fresh:
            made.keep_only(())
            made.tests, made.worst, made.against = [RECALCULATING], None, None
        return made

    columns = ("pk", "borehole", "top_m", "void_reason", Cast("summary__data", TextField()))
    texts = ("lab_number", "borehole__name", "top", "ref", "type")
    rows = []
    for pk, hole, depth, void, stored, *rest in samples.values_list(*columns, *texts):
        data = fresh.get(pk) or orjson.loads(stored)
        for each in (data, *data.pop("further", ())):
            rows.append(row(pk, hole, depth, void, each, *rest))
    order = {name: natural_order(name) for name in {each.borehole for each in rows}}
    return sorted(rows, key=lambda r: (order[r.borehole], r.depth is None, r.depth or 0, r.pk))


def filtered_rows(
    samples: QuerySet[Sample], strata: Iterable[Stratum], by: Filters, afresh: Afresh | None = None
) -> list[ResultRow]:
    """Return the rows that pass a report's filters."""
    if by.boreholes:
        samples = samples.filter(borehole__in=by.boreholes)
    if by.delivery:
        samples = samples.filter(received_on=by.delivery)
    if by.shallowest:
        samples = samples.filter(top_m__gte=float(by.shallowest.base))
    if by.deepest:
        samples = samples.filter(top_m__lte=float(by.deepest.base))
    rows = [
        row
        for row in result_rows(samples, strata, afresh)
        if by.unit in ("", row.unit)
        and (not by.status or row.has(by.status) or row.has(RECALCULATING))
    ]
    # Whoever asks for certified results must not be shown a sample's other ones.
    for row in rows:
        if by.status == Status.APPROVED:
            row.keep_only({CURVE, *row.values, *row.words} - row.not_final - row.reported)
        elif by.status == Status.REPORTED:
            row.keep_only(row.reported)
    return rows
