"""What a sheet brings: samples, the tests that they need, and weighings."""

import re
from collections import Counter, defaultdict
from datetime import datetime, time
from typing import Any

from django.utils import timezone

from labtests.exchange.choices import Choices
from labtests.exchange.schedules import methods_named
from labtests.mechanics.phases.checks import DENSEST
from labtests.mechanics.units import Amount
from labtests.methods.conditions import Conditions
from labtests.models import Borehole, Laboratory, Project, Sample
from labtests.selectors.samples import loosely
from labtests.services.bench.entries import read_label
from labtests.services.importing.incoming import (
    Asked,
    Incoming,
    IncomingBorehole,
    IncomingSample,
    SampleKey,
    Verdict,
)

from .cells import CellReader, is_blank
from .columns import check_meanings, known_meanings, reading_meanings
from .grids import Value
from .layout import Layout, SheetColumn
from .questions import ask_what_is_unclear
from .weighings import BadCell, disagreements, outcome_of, weighed_in

_LONGEST = {"borehole": 100, "ref": 100, "type": 40, "client_id": 100, "description": 1000}
_TOTAL = re.compile(r"(?:grand |sub)?(?:totals?|sum|mean|average):?", re.IGNORECASE)
# Two whole numbers alone may be what is left of a date.
_DEPTH_RANGE = re.compile(r"(?=.*[.,'])([0-9]+(?:[.,][0-9]+)?'?) ?(?:-|–|to) ?([0-9].*)")
_DITTO = {'"', "''", "”", "″", "〃", "ditto", "do."}


def read_sheet(name: str, layout: Layout, choices: Choices, units: str) -> Incoming:
    ask_what_is_unclear(layout, choices)
    reader = _Reader(Incoming(name, has_exact_keys=False), layout, choices, units)
    for line, cells in layout.rows:
        reader.read_row(line, cells)
    reader.sum_up()
    return reader.incoming


class _Reader:
    def __init__(self, incoming: Incoming, layout: Layout, choices: Choices, units: str) -> None:
        self.incoming, self.layout = incoming, layout
        self.cells = CellReader(layout, choices, units)
        self.columns = [column for column in layout.columns if column.meaning]
        self.readings = reading_meanings()
        self.width = max(column.index for column in layout.columns) + 1
        sample = Sample(borehole=Borehole(project=Project(units=units)))
        self.conditions = Conditions.today(sample, Laboratory.current())
        self.borehole = choices.borehole.strip()
        self.last_key: SampleKey | None = None
        self.samples: dict[object, IncomingSample] = {}
        self.agreed: Counter[str] = Counter()

    def read_row(self, line: int, cells: list[Value]) -> None:
        given = {
            c: cells[c.index]
            for c in self.columns
            if c.index < len(cells) and not is_blank(cells[c.index])
        }
        try:
            if any(cell != "" for cell in cells[self.width :]):
                self.last_key = None
                raise BadCell(
                    "", "It has more cells than there are headings. Is a comma out of place?"
                )
            if any(_TOTAL.fullmatch(str(cell)) for cell in cells[: self.columns[0].index + 3]):
                self.incoming.say(Verdict.PASSED_OVER, "It is a total or an average.", line)
            elif given:
                self._take(line, given)
        except BadCell as error:
            self.incoming.say(Verdict.REFUSED, str(error), line, self._place(error.meaning))

    def _place(self, meaning: str) -> str:
        return "".join(map(str, self.layout.meaning(meaning)[-1:]))

    def _take(self, line: int, given: dict[SheetColumn, Value]) -> None:
        """Nothing of a row is kept unless all of it can be."""
        last_key, self.last_key = self.last_key, None
        texts, amounts = self._read_cells(line, given, of_the_key=True)
        self.borehole = texts.get("borehole", self.borehole)
        if texts.keys() == {"borehole"} and len(given) == 1:  # a line that only names the borehole
            if ":" in self.borehole:
                self.borehole = ""
                self.incoming.say(Verdict.PASSED_OVER, "It is a note.", line)
            return
        key = self.last_key = self._key(texts, amounts, last_key)
        more_texts, more_amounts = self._read_cells(line, given, of_the_key=False)
        texts, amounts = texts | more_texts, amounts | more_amounts

        fields = _sample_fields(key, texts, amounts)
        labels = {name: text for name, text in texts.items() if name in self.readings}
        weighed = weighed_in(amounts, labels, line, texts.get("date"))
        outcome = outcome_of(weighed, self.conditions) if weighed else None
        sample = self._sample(key, fields, line)
        self._schedule(sample, texts.get("tests", ""), line)
        if weighed and outcome:
            sample.weighed.append(weighed)
            for name, sentence in disagreements(amounts, outcome, self.conditions.display):
                self.agreed[name] += not sentence
                if sentence:
                    self.incoming.say(
                        Verdict.FINDING, f"{_title(key)}. {sentence}", line, self._place(name)
                    )
        elif amounts.keys() & check_meanings().keys():
            self.incoming.say(
                Verdict.PASSED_OVER, "A result without its weighings is not imported.", line
            )

    def _read_cells(
        self, line: int, given: dict[SheetColumn, Value], *, of_the_key: bool
    ) -> tuple[dict[str, Any], dict[str, list[Amount]]]:
        texts: dict[str, Any] = {}
        amounts = defaultdict(list)
        for column, value in sorted(given.items(), key=lambda each: each[0].meaning != "borehole"):
            name = column.meaning
            if (name in SampleKey._fields) != of_the_key:
                continue
            if str(value).lower() in _DITTO:
                if name == "borehole":
                    continue
                raise BadCell(name, "It is a ditto mark. Write the value out.")
            try:
                if name == "top" and (span := _DEPTH_RANGE.fullmatch(str(value))):
                    value, amounts["base"] = span[1], [self.cells.amount(span[2], column, line)]
                if known_meanings()[name].unit is not None:
                    amounts[name].append(self.cells.amount(value, column, line))
                else:
                    texts[name] = self._text(name, value, line)
                    self.borehole = texts.get("borehole", self.borehole)
            except ValueError as error:
                if name in check_meanings():  # such as #DIV/0! beside a tin that is still wet
                    continue
                self.borehole = "" if name == "borehole" else self.borehole
                raise BadCell(name, str(error)) from None
        return texts, dict(amounts)

    def _text(self, name: str, value: Value, line: int) -> str | datetime:
        if name == "date":
            day = self.cells.day(value, line)
            if not day.year > 1900 or day > timezone.localdate():
                raise ValueError(f"Nothing can have been weighed on {day}.")
            return min(timezone.now(), timezone.make_aware(datetime.combine(day, time(12))))
        text = self.cells.text(value, line)
        if len(text) > _LONGEST.get(name, 1000):
            raise ValueError(f"It is over {_LONGEST.get(name, 1000)} characters long.")
        return read_label(text) if name in self.readings else text

    def _key(
        self, texts: dict[str, Any], amounts: dict[str, list[Amount]], last: SampleKey | None
    ) -> SampleKey:
        if not self.borehole or len(self.borehole) > _LONGEST["borehole"]:
            raise BadCell("borehole", "It names no borehole.")
        top = amounts["top"][0] if "top" in amounts else None
        if top and top.number < 0:
            raise BadCell("top", "A depth cannot be negative.")
        key = SampleKey(
            self.borehole, top, *(texts.get(name, "") for name in ("ref", "type", "client_id"))
        )
        if top or key.ref or key.client_id:
            is_part_of_last = last and all(
                a in (b, "", None) for a, b in zip(key, last, strict=True)
            )
            return last if last and is_part_of_last else key
        if last and "borehole" not in texts:  # a further tin of the sample above
            return last
        raise BadCell("top", "It has no depth and no sample reference.")

    def _sample(self, key: SampleKey, fields: dict[str, Any], line: int) -> IncomingSample:
        identity = (
            key.top.base if key.top else None,
            *(loosely(str(each)) for each in key._replace(top=None)),
        )
        if identity not in self.samples:
            self.samples[identity] = IncomingSample(line, key)
            if not key.top and self.layout.meaning("top"):
                self.incoming.say(Verdict.FINDING, f"{_title(key)} has no depth.", line)
            self.incoming.samples.append(self.samples[identity])
            self.incoming.boreholes.setdefault(key.borehole, IncomingBorehole(line))
        sample = self.samples[identity]
        for name, value in fields.items():
            if sample.fields.setdefault(name, value) != value:
                said = f"The sample keeps “{sample.fields[name]}” from above, not “{value}”."
                self.incoming.say(Verdict.PASSED_OVER, said, line)
        return sample

    def _schedule(self, sample: IncomingSample, tests: str, line: int) -> None:
        for test in filter(str.strip, re.split(r"[,;+]", tests)):
            methods = methods_named(test)
            sample.scheduled += [Asked(method, test) for method in methods]
            if not methods:
                said = f"SoilWeb has no method for “{test.strip()}”."
                self.incoming.say(Verdict.PASSED_OVER, said, line, self._place("tests"))

    def sum_up(self) -> None:
        layout, incoming = self.layout, self.incoming
        incoming.rows_read = {layout.sheet.name or "Sheet": len(layout.rows)}
        for name, count in self.agreed.items():
            incoming.agreements.append(
                f"{count} of the sheet's own results in {self._place(name)} are reproduced."
            )
        if unused := [column.heading for column in layout.columns if not column.meaning]:
            incoming.say(Verdict.PASSED_OVER, f"These columns: {', '.join(unused)}.")
        if others := [name for name in layout.sheets if name != layout.sheet.name]:
            incoming.say(Verdict.PASSED_OVER, f"These sheets: {', '.join(others)}.")


def _title(key: SampleKey) -> str:
    return " · ".join(str(part) for part in key[:3] if part)


def _sample_fields(
    key: SampleKey, texts: dict[str, Any], amounts: dict[str, list[Amount]]
) -> dict[str, Any]:
    base, gs = (amounts[name][0] if name in amounts else None for name in ("base", "gs"))
    if base and key.top and base.base < key.top.base:
        raise BadCell("base", "The base is above the top.")
    if gs and not 1 < gs.number < DENSEST:
        raise BadCell("gs", f"No soil has a Gs of {gs}.")
    fields = {"base": base, "assumed_gs": gs, "description": texts.get("description")}
    return {name: value for name, value in fields.items() if value}
