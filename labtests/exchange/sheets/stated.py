"""What a sheet states once for the rows under it, such as `Ring mass (g): 85` or `Plastic limit`.

Each becomes a further column, whose cells are put at the end of the rows.
"""

from collections.abc import Iterator

from labtests.exchange.schedules import methods_named

from .columns import kind_of, meaning_of, reading_meanings
from .grids import Rows, Value
from .headings import english
from .marks import starts_as_a_number

_KEY = {"top", "ref", "client_id"}
_SHORTEST_TITLE = 8  # letters: "PL" alone on a line may be a borehole


def with_what_is_stated(headings: list[str], above: Rows, below: Rows) -> tuple[list[str], Rows]:
    """The further headings, and the rows with their cells, less those that only state them."""
    present = {meaning_of(heading) for heading in headings}
    wanted = {"borehole", "gs", "test", *reading_meanings(), *(() if present & _KEY else _KEY)}
    wanted -= present | {"tin", "point"}
    labels: dict[str, str] = {}
    values: dict[str, Value] = {}
    for _, cells in above:
        for name, label, value in _pairs(cells):
            if name in wanted - {"test"} and name not in labels:
                labels[name], values[name] = label, value
    restated = {}
    for line, cells in below:
        if sum(cell != "" for cell in cells) <= 2:
            pairs = list(_pairs(cells) if labels else ()) or list(_section(cells))
            if pairs and all(name in {*labels, *(wanted & {"test"})} for name, _, _ in pairs):
                restated[line] = {name: value for name, _, value in pairs}
                labels = {name: label for name, label, _ in pairs} | labels
    if not labels:
        return [], below
    rows = []
    for line, cells in below:
        if line in restated:
            values |= restated[line]
        else:
            padding: list[Value] = [""] * (len(headings) - len(cells))
            rows.append((line, [*cells, *padding, *(values.get(name, "") for name in labels)]))
    return list(labels.values()), rows


def _pairs(cells: list[Value]) -> Iterator[tuple[str, str, Value]]:
    """A meaning, its label and its value: in one cell with a colon, or in two."""
    filled = [cell for cell in cells if cell != ""]
    for cell, following in zip(filled, [*filled[1:], ""], strict=True):
        label, colon, rest = (part.strip() for part in str(cell).replace("=", ":").partition(":"))
        name, value = meaning_of(label), rest or following
        if name and value != "" and (starts_as_a_number(value) if kind_of(name) else colon):
            yield name, label, value


def _section(cells: list[Value]) -> Iterator[tuple[str, str, Value]]:
    first, *others = (str(cell) for cell in cells if cell != "")
    if not others and len(first) >= _SHORTEST_TITLE and methods_named(english(first)):
        yield "test", "Test", first
