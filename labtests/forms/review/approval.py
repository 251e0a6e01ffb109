"""Reads an engineer's approval or return of a sample, and the filters of the history page."""

import re
from collections.abc import Mapping
from typing import Any

from django import forms

from labtests.forms.base import DateInput, Form
from labtests.services.derivation.certificates.retests import Choice, Decision, Decisions
from labtests.services.derivation.certificates.review import Review
from labtests.services.review.answers import LONGEST_ANSWER

_RETEST = re.compile(r"retest-([0-9]{1,18})")


def read_decisions(data: Mapping[str, str]) -> Decisions:
    """Return the choices about retests that a review page has sent."""
    decisions = {}
    for key, value in data.items():
        if (named := _RETEST.fullmatch(key)) and value in list(Choice):
            typed = " ".join(data.get(f"specimen-{named[1]}", "").replace("\0", "").split())
            decisions[int(named[1])] = Decision(Choice(value), typed[:40])
    return decisions


class ApprovalForm(Form):
    """Takes an answer for each warning. The service, not this form, says which are missing."""

    def __init__(self, *args: Any, review: Review, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for warning in review.warnings:
            self.fields[warning.key] = forms.CharField(
                label=warning.placed(warning.message),
                help_text=warning.advice,
                max_length=LONGEST_ANSWER,
                required=False,
            )


class ReturnForm(Form):
    """Takes the tests to return to the bench, and a comment for the technician."""

    tests = forms.TypedMultipleChoiceField(
        label="",
        coerce=int,
        widget=forms.CheckboxSelectMultiple,
        error_messages={"required": "Tick the tests to return."},
    )
    reason = forms.CharField(label="Comment for the technician", max_length=300)

    def __init__(self, *args: Any, titles: dict[int, str], **kwargs: Any) -> None:
        super().__init__(*args, initial={"tests": list(titles)}, **kwargs)
        self.set_choices("tests", list(titles.items()))


class HistoryFilter(Form):
    q = forms.CharField(label="Search for", max_length=100, required=False)
    since = DateInput(label="From", required=False)
    until = DateInput(label="To", required=False)
