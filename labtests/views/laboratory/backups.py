"""Serves the page of daily backups, and restores a backup at set-up."""

import logging
import shutil
import tempfile
from pathlib import Path
from typing import Any

from django.conf import settings
from django.contrib import messages
from django.contrib.auth.decorators import login_not_required
from django.http import FileResponse, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from filelock import FileLock

from labtests.background import upkeep
from labtests.background.queue import start
from labtests.background.work_status import work_folder
from labtests.forms.laboratory.backups import BackupFolderForm, RestoreForm
from labtests.maintenance import daily_backups
from labtests.maintenance.backups import load_backup
from labtests.maintenance.upgrading import rederive_stale_summaries
from labtests.models import Backup, Role, Work
from labtests.services.guards import Refusal
from labtests.services.laboratory.settings import needs_setup, update_laboratory
from labtests.views.background_work import outcome_of
from labtests.views.base import Request, for_role, form_page, posted

logger = logging.getLogger(__name__)


@for_role(Role.MANAGER)
def backups(request: Request) -> HttpResponse:
    def back_up() -> HttpResponse:
        (work := upkeep.backup()).link = reverse("backups")
        work = start(work)
        return outcome_of(request, work) if work.has_ended else redirect("backups")

    def save(data: dict[str, Any]) -> str:
        """Save the folder and make a first backup there, to show that the folder works."""
        update_laboratory(actor=request.user, **data)
        return back_up()["Location"]

    if "now" in request.POST:
        return back_up()
    initial = {"backup_folder": request.laboratory.backup_folder}
    return form_page(
        request,
        BackupFolderForm(
            posted(request) if "backup_folder" in request.POST else None, initial=initial
        ),
        save,
        title="Backups",
        crumbs=[("Laboratory", reverse("laboratory"))],
        action="Save and back up to this folder",
        template="laboratory/backups.html",
        work=Work.objects.filter(kind="backup", ended_at=None).first(),
        warning=daily_backups.backup_warning(),
        last=daily_backups.last_backup(),
        folder=daily_backups.backup_folder(),
        kept=[(each, Path(each.path).is_file()) for each in Backup.objects.exclude(path="")],
        days=daily_backups.DAYS_KEPT,
        months=daily_backups.MONTHS_KEPT,
    )


@for_role(Role.MANAGER)
def download(request: Request, pk: int) -> HttpResponseBase:
    path = Path(get_object_or_404(Backup.objects.exclude(path=""), pk=pk).path)
    try:
        response = FileResponse(path.open("rb"), as_attachment=True)
    except OSError as error:
        messages.error(request, f"{path} cannot be read: {error.strerror}.")
        return redirect("backups")
    logger.info("%s downloaded %s", request.user.username, path)
    return response


@login_not_required
def restore(request: HttpRequest) -> HttpResponse:
    """Restore an uploaded backup into an installation that has not been set up.

    This is done in the request and not in the queue, because restoring changes the queue's own
    tables, and nobody else is using the server yet.
    """
    if not needs_setup():
        return redirect("login")

    def save(data: dict[str, Any]) -> str:
        with (
            FileLock(work_folder() / "restore.lock"),
            tempfile.TemporaryDirectory(dir=settings.DATA_DIR) as folder,
        ):
            with (path := Path(folder) / "backup.zip").open("wb") as copy:
                shutil.copyfileobj(data["file"], copy)
            try:
                load_backup(path)
            except Refusal as refusal:
                why = str(refusal).replace(str(path), data["file"].name)
                raise Refusal(by_field={"file": why}) from None
            rederive_stale_summaries()
        messages.success(request, "The backup is restored. Log in as you did before.")
        return reverse("login")

    initial = {"token": request.GET.get("token", "")}
    return form_page(
        request,
        RestoreForm(posted(request), request.FILES or None, initial=initial),
        save,
        title="Restore a backup",
        lead="Restoring brings back the whole laboratory, with its people and their passwords. "
        "A large backup takes several minutes.",
        crumbs=[("Set-up", f"{reverse('setup')}?{request.GET.urlencode()}")],
        action="Restore",
    )
