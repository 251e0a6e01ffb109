"""Filters and tags that every template has."""

from django import template
from django.urls import reverse
from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString

from labtests.forms.worksheets import GridRow
from labtests.reports.figures import Label
from labtests.services.methods import METHODS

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
def nav_link(context: template.RequestContext, route: str, text: str) -> SafeString:
    url, path = reverse(route), context.request.path
    is_here = path == url or (url != "/" and path.startswith(url))
    return format_html(
        '<a href="{}" aria-current="{}">{}</a>', url, "page" if is_here else "false", text
    )


@register.filter
def method_title(key: str) -> str:
    return METHODS[key].title


@register.simple_tag
def worksheet_cells(row: GridRow) -> SafeString:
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
