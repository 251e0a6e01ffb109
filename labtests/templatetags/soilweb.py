"""Filters and tags that every template has."""

from collections.abc import Iterable
from html import escape

from django import template
from django.urls import reverse
from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString

from labtests.forms.worksheets import WorksheetRow
from labtests.methods import METHODS
from labtests.models import Certificate, Test
from labtests.reports.figures import Label
from labtests.reports.tables import Table
from labtests.selectors.standing import Standing, certificate_standing

_SHORT = 14  # letters that stay on one line

register = template.Library()


@register.filter
def symbol(label: Label) -> SafeString:
    """ρ with a real subscript."""
    if not label.letter:
        return SafeString("")
    if not label.subscript:
        return format_html("<var>{}</var>", label.letter)
    return format_html("<var>{}<sub>{}</sub></var>", label.letter, label.subscript)


@register.filter
def px(coordinate: float, offset: float = 0) -> str:
    """A coordinate as text, so that no locale can give it a decimal comma."""
    return f"{coordinate + offset:.1f}"


@register.simple_tag(takes_context=True)
def nav_link(context: template.Context, route: str, text: str) -> SafeString:
    url = reverse(route)
    path = getattr(context.get("request"), "path", "")  # an error page has none
    is_here = path == url or (url != "/" and path.startswith(url))
    return format_html(
        '<a href="{}" aria-current="{}">{}</a>', url, "page" if is_here else "false", text
    )


@register.filter
def sort_direction(key: str, sorted_by: str) -> str:
    """For a column's `aria-sort`."""
    return {key: "ascending", f"-{key}": "descending"}.get(sorted_by, "none")


@register.filter
def next_sort(key: str, sorted_by: str) -> str:
    """What a click on a column's heading sorts by."""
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
def worksheet_cells(row: WorksheetRow) -> SafeString:
    """A row's inputs. A template loop over hundreds of them is several times slower."""
    cell = (
        '<td class="{}"><input name="{}" value="{}" aria-label="{}" inputmode="{}" {}>'
        '<input type="hidden" name="seen:{}" value="{}"><del>{}</del></td>'
    )
    return format_html_join(
        "",
        cell,
        (
            (
                *("reading failed" if blank.error else "reading", blank.name, blank.text),
                *(blank.label, "decimal" if blank.cell.kind else "text"),
                *(
                    "" if row.takes(blank.cell) else "readonly",
                    blank.name,
                    blank.seen,
                    " ".join(blank.was),
                ),
            )
            for blank in row.blanks
        ),
    )


@register.simple_tag
def table_rows(table: Table, skip: int = 0, this_one: str = "") -> SafeString:
    """A report table's rows, less its first `skip` columns. Built here for speed, as above."""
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
