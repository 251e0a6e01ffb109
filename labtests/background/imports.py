"""Runs an import's preview, and the import itself, as background work.

The work's arguments are an upload's ID and the query that holds a person's choices.
"""

import json
from typing import Any

from django.http import QueryDict
from django.template.loader import render_to_string

from labtests.exchange.import_choices import Question
from labtests.exchange.import_files import ImportFile
from labtests.forms.site.imports import ChoicesForm
from labtests.models import Upload, User, Work
from labtests.reports.import_preview import previewed
from labtests.services.guards import Refusal
from labtests.services.importing.incoming import Verdict
from labtests.services.importing.plan import Plan
from labtests.services.importing.planning import plan_import
from labtests.services.importing.uploads import remember_answers
from labtests.services.importing.writing import import_into
from labtests.services.laboratory.people import unrecorded_tester

from .work_status import finish

MOST_NOTICES = 500  # of each kind


def _opened(work: Work) -> tuple[Upload, ChoicesForm, ImportFile]:
    """Return the work's upload, the form with its choices, and the file that is ready to read."""
    upload = Upload.objects.filter(pk=work.arguments["upload"]).first()
    if upload is None:
        raise Refusal(
            "SoilWeb no longer has this file. Either it has been imported already, or it was "
            "uploaded over a day ago and must be uploaded again."
        )
    form = ChoicesForm(QueryDict(work.arguments["query"]).dict())
    return upload, form, ImportFile(upload.name, bytes(upload.content), form.choices)


def preview(work: Work) -> None:
    """Read the file and plan its import, and finish with what the preview's page shows, as JSON."""
    upload, form, file = _opened(work)
    project, asked = upload.project, ""
    context: dict[str, Any] = {"project": project}
    heading: dict[str, Any] = {}
    try:
        incoming = file.read(project)
        plan = plan_import(upload.by, project, incoming)
        notices = [(verdict, plan.said(verdict)) for verdict in Verdict]
        context |= {"incoming": incoming, "plan": plan, "first": previewed(plan.first_results)}
        context["notices"] = [
            (name, len(each), each[:MOST_NOTICES]) for name, each in notices if each
        ]
        heading = {"rows": incoming.rows_in_words, "adds": not plan.is_empty}
        heading["asks_for_tester"] = incoming.has_weighings
        heading["refuses"] = bool(plan.said(Verdict.REFUSED))
    except Refusal as refusal:
        asked = refusal.choice if isinstance(refusal, Question) else ""
        context |= {"refusal": refusal, "asked": asked}
    context |= form.shown_for(file, asked, project.units)
    body = render_to_string("exchange/preview_body.html", context)
    finish(work, content=json.dumps(heading | {"body": body}).encode())


def carry_out(work: Work) -> None:
    """Import the file, remember the answers about its columns, and delete the upload."""
    upload, _, file = _opened(work)
    project, incoming = upload.project, file.read(upload.project)
    if incoming.has_weighings:
        named = User.objects.people().filter(pk=work.arguments.get("tester")).first()
        incoming.tester = named or unrecorded_tester()
    columns = file.layout.columns if file.layout else []
    file.layout = None  # free the layout's rows, which take much of the memory

    def conclude(plan: Plan) -> None:
        if columns and (file.choices.columns or file.choices.units):
            remember_answers(
                (each.heading for each in columns),
                {each.heading: each.meaning for each in columns if each.is_settled},
                {each.heading: each.unit for each in columns if each.is_chosen_unit},
            )
        upload.delete()
        added = "".join(f" {kind}: {count:,}." for kind, count in plan.added.items())
        message = f"{upload} is imported.{added}"
        finish(work, message, link=project.get_absolute_url())

    skip = work.arguments["skip_invalid"]
    import_into(
        actor=upload.by, project=project, incoming=incoming, skip_invalid=skip, then=conclude
    )
