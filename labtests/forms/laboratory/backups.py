"""Reads the folder for daily backups, and the backup to restore at set-up."""

import tempfile
from pathlib import Path

from django import forms

from labtests.forms.base import Form

from .settings import TokenField


class BackupFolderForm(Form):
    backup_folder = forms.CharField(
        label="Folder for backups",
        max_length=500,
        required=False,
        help_text="On the computer that runs SoilWeb. Another disk, or a folder that is copied "
        "elsewhere, outlives this one. Leave it blank for the data folder.",
    )

    def clean_backup_folder(self) -> str:
        text: str = self.cleaned_data["backup_folder"].strip('"')
        if not text:
            return ""
        if not Path(text).is_absolute():
            raise forms.ValidationError("Give the whole path, from the top of its disk.")
        try:
            tempfile.TemporaryFile(dir=text).close()
        except OSError as error:
            raise forms.ValidationError(f"SoilWeb cannot write there: {error.strerror}.") from None
        return text


class RestoreForm(Form):
    file = forms.FileField(
        label="Backup", help_text="Up to 200 MB. Restore a larger one with soilweb restore."
    )
    token = TokenField()
