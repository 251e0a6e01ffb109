"""Defines the filters and tags that every template can use without loading them."""

from collections.abc import Iterable
from html import escape
from typing import Any

from django import template
from django.urls import reverse
from django.utils import timezone
from django.utils.html import format_html
from django.utils.safestring import SafeString

from labtests.background.work_status import progress_of
from labtests.forms.bench.readings import Blank
from labtests.forms.bench.sheets import TestSheet
from labtests.methods import METHODS
from labtests.models import Certificate, Test
from labtests.reports.figures import Label
from labtests.reports.site.table_footnotes import for_reading
from labtests.reports.site.tables import Table
from labtests.selectors.standing import Standing, certificate_standing

_SHORT = 14  # A table cell with fewer characters than this is never wrapped.

_YEAR_GOES_WITHOUT_SAYING = 180  # days

register = template.Library()


@register.filter
def symbol(label: Label) -> SafeString:
    """Return a quantity's symbol as HTML, with a real subscript."""
    if not label.letter:
        return SafeString("")
    if not label.subscript:
        return format_html("<var>{}</var>", label.letter)
    return format_html("<var>{}<sub>{}</sub></var>", label.letter, label.subscript)


@register.filter
def px(coordinate: float, offset: float = 0) -> str:
    """Return a coordinate as text, so that no locale can give it a decimal comma."""
    return f"{coordinate + offset:.1f}"


@register.simple_tag(takes_context=True)
def nav_link(context: template.Context, route: str, text: str) -> SafeString:
    """Return a navigation link, with `aria-current` set if this page is under its address."""
    url = reverse(route)
    path = getattr(context.get("request"), "path", "")  # an error page has none
    is_here = path == url or (url != "/" and path.startswith(url))
    return format_html(
        '<a href="{}" aria-current="{}">{}</a>', url, "page" if is_here else "false", text
    )


@register.filter
def sort_direction(key: str, sorted_by: str) -> str:
    """Return the `aria-sort` value of the column `key`."""
    return {key: "ascending", f"-{key}": "descending"}.get(sorted_by, "none")


@register.filter
def next_sort(key: str, sorted_by: str) -> str:
    """Return the order that a click on this column's heading asks for."""
    return f"-{key}" if sorted_by == key else key


@register.filter
def standing(certificate: Certificate) -> Standing:
    return certificate_standing(certificate)


@register.filter
def method_titles(tests: Iterable[Test]) -> str:
    return ", ".join(METHODS[test.method].title for test in tests)


@register.filter
def method_title(key: str) -> str:
    return METHODS[key].title


@register.simple_tag
def sheet_cells(sheet: TestSheet, blanks: Iterable[Blank], of_many: bool = False) -> SafeString:
    """Return a table cell with an input for each blank.

    The HTML is built here because a template loop over hundreds of blanks is several times slower.
    Pass `of_many` for a line of a stack, whose cells belong to different determinations and so each
    carry their own number.
    """
    cells, noun = [], sheet.result.method.noun.lower()
    for blank in blanks:
        is_one_of_several = len(sheet.numbers) > 1 and not blank.cell.once
        label = f"{blank.label}, {noun} {blank.number}" if is_one_of_several else blank.label
        flags = {
            "readonly": sheet.is_locked,
            "data-needed": blank.is_needed,
            "data-spare": blank.is_spare,
            'inputmode="decimal"': blank.cell.kind,
            f'data-unit="{escape(blank.unit)}"': blank.unit,
            'aria-invalid="true"': blank.error,
            f'placeholder="{escape(blank.offered)}"': blank.offered,
        }
        number = f' data-number="{blank.number}"' if of_many else ""
        cells.append(
            f'<td class="reading{" failed" if blank.error else ""}"{number}>'
            f'<input id="id_{blank.name}" name="{blank.name}" value="{escape(blank.text)}" '
            f'aria-label="{escape(label)}" '
            f"{' '.join(flag for flag, applies in flags.items() if applies)}>"
            f'<input type="hidden" name="seen:{blank.name}" value="{escape(blank.seen)}">'
            f"<del>{escape(' '.join(blank.was))}</del></td>"
        )
    return SafeString("".join(cells))


@register.simple_tag
def due(work: Any) -> SafeString:
    """Return the "Urgent" tag and the due date of anything that has `urgent` and `due`."""
    parts = [SafeString('<span class="tag warning">Urgent</span>')] if work.urgent else []
    if work.due:
        is_late = work.due < timezone.localdate()
        shape = (
            '<span class="tag error">Late: {}</span>'
            if is_late
            else '<small class="unit">Due {}</small>'
        )
        is_near = abs((work.due - timezone.localdate()).days) < _YEAR_GOES_WITHOUT_SAYING
        year = "" if is_near else f" {work.due.year}"
        parts.append(format_html(shape, f"{work.due.day} {work.due:%b}{year}"))
    return SafeString(" ".join(parts))


@register.filter
def place_of(sheet: TestSheet, number: int) -> str:
    """Return a prefix such as "Tin 2:", or "" if the test can have only one determination."""
    return f"{sheet.result.method.noun} {number}:" if sheet.most > 1 else ""


@register.filter
def errors_of(blanks: Iterable[Blank]) -> list[str]:
    return [blank.error for blank in blanks if blank.error]


register.filter(for_reading)


@register.simple_tag
def table_rows(table: Table, skip: int = 0, this_one: str = "") -> SafeString:
    """Return the rows of a report's table as HTML, without the first `skip` columns.

    The row whose first cell reads `this_one` is highlighted. The HTML is built here because a
    template loop is much slower.
    """
    lines = []
    for row in table.rows:
        lines.append(
            '<tr class="this-one" aria-current="true">' if row[0].text == this_one else "<tr>"
        )
        for column, (text, marks, link) in list(zip(table.columns, row, strict=True))[skip:]:
            kind = "short" if len(text) < _SHORT else ""
            if column.is_number:
                kind = "number"
            cell = f'<td class="{kind} {marks}">{escape(text)}</td>'
            lines.append(
                f'<th scope="row"><a href="{link}">{escape(text)}</a></th>' if link else cell
            )
        lines.append("</tr>")
    return SafeString("".join(lines))


register.filter(progress_of)
